#pragma once

// Finds which parts of a scene are levels of detail of one model: by MSFT_lod, or by their names and places. A wrong
// guess only culls less.

#include <map>
#include <set>

#include "scene/hiding.hpp"

namespace pvsbake {

/// An object, a group, or a node with all under it, that may be one level of a model.
struct ModelPart {
    std::string name;
    std::vector<TriangleRange> triangles = {};
    /// Where the file itself ties levels together: a key that they share, and this one's number.
    std::string declaredModel = {};
    unsigned declaredLevel = 0;
    bool mayVanish = false;  ///< The file says that from afar no level is shown.

    void add(TriangleRange range);
};

/// Tells a reader which of a file's names it must list as parts.
class LevelNames {
public:
    /// Call it for every name first.
    void note(std::string_view name);
    /// Whether it names a level of detail, or a model that has some, as "gate" does beside "gate_LOD1".
    [[nodiscard]] bool tells(std::string_view name) const;

private:
    std::set<std::string> models_;
};

/// Fills in Scene::models, and makes coarse levels neither opaque nor floor. The objects' own names count, as well as
/// `parts`. A level that --opaque names, "LOD" and all, hides as any object does, but still shares its answer.
[[nodiscard]] std::optional<Advice> findModels(Scene& scene, std::vector<ModelPart> parts, const NameRules& rules);

}  // namespace pvsbake
