#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "scene/find_models.hpp"
#include "scene/hiding.hpp"
#include "scene/limits.hpp"
#include "scene/load_options.hpp"
#include "scene/name_rules.hpp"
#include "scene/obj/material_paths.hpp"
#include "scene/obj/obj_file.hpp"
#include "scene/obj/sources.hpp"
#include "scene/scene.hpp"

namespace pvsbake {

/// A material that faces use, and what became of them.
struct MaterialUse {
    std::string name;            ///< Empty for faces that have none.
    std::filesystem::path file;  ///< Where it is defined; empty if nowhere.
    std::string reason;          ///< For its opacity, such as "d 0.5", "--opaque" or "not defined". May be empty.
    std::uint64_t opaqueTriangles = 0, seeThroughTriangles = 0;
    std::uint64_t oneSidedTriangles = 0;  ///< Among those of both kinds, the ones not seen from behind.
};

struct FaceCounts {
    std::uint64_t read = 0;     ///< With three corners or more.
    std::uint64_t ignored = 0;  ///< Of those, left out by a pattern.
    std::uint64_t zeroArea = 0, bent = 0;
    SkippedCounts skipped;
};

/// The names of some OBJ faces' object and group, where they bear on the bake. Otherwise they are empty.
struct FaceMarks {
    std::string object, group;
};

/// How to draw one triangle.
struct Surface {
    std::uint32_t material = 0;  ///< In LoadedScene::materials.
    std::uint32_t smoothing = kAbsent;
    std::array<CornerAttributes, 3> corners;
    std::uint32_t primitive = 0, triangle = 0;  ///< From glTF: its place in its mesh.
    std::uint32_t marks = kAbsent;              ///< From OBJ: in LoadedScene::marks.
};

struct LoadedScene {
    /// In the files' own coordinates, axes and units. Triangles are in order of their objects, whose names differ.
    Scene scene;
    std::vector<std::string> warnings;
    std::vector<std::filesystem::path> inputs;     ///< Every file read.
    std::vector<std::filesystem::path> libraries;  ///< The MTL files among them.
    std::vector<MissingFile> missing;              ///< MTL files and images.
    std::vector<ObjSource> sources;                ///< For each of the scene's files.
    std::vector<ObjectRule> objectRules;           ///< Likewise; never `automatic`.
    std::vector<MaterialUse> materials;
    FaceCounts faces;
    VertexAttributes attributes;    ///< Only with Detail::drawing.
    std::vector<Surface> surfaces;  ///< Likewise; parallel to the triangles.
    std::vector<FaceMarks> marks;   ///< Likewise.
    std::vector<Advice> advice;
    /// If the scene's shape leaves no real doubt that its unit is another, a message that says so.
    std::string wrongUnit;

    /// A reader tells this of every triangle that it adds. `material` is in `materials`.
    void note(const Ruling& ruling, std::uint32_t material, TriangleRange triangles);
    // These three are from the readers, for finishScene().
    std::vector<DoubtedFaces> doubted;
    std::vector<ModelPart> modelParts;
    std::vector<std::pair<std::uint32_t, TriangleRange>> materialRuns;
};

enum class Detail {
    visibility,  ///< Shapes, objects and opacity.
    drawing      ///< Also texture coordinates, normals and colours.
};

/// What a reader needs to add one file to a scene.
struct FileRequest {
    const LoadOptions& options;
    const Limits& limits;
    Detail detail;
    bool isAlone;  ///< The scene has no other file.
};

/// Reads OBJ and glTF files, and the files that they name, as one scene; docs/obj.md and docs/gltf.md give the rules.
/// Throws Error with the file, place and cause for what cannot be read rightly.
[[nodiscard]] LoadedScene loadScene(const std::vector<std::filesystem::path>& files, const LoadOptions& options,
                                    Detail detail = Detail::visibility, const Limits& limits = {});

/// For a reader of scenes, which fills in the vertices, triangles and objects between these two calls. The second
/// settles levels of detail and doors, sorts the triangles, makes the names differ, and gives the warnings and the
/// advice.
[[nodiscard]] LoadedScene startScene(const LoadOptions& options);
void finishScene(LoadedScene& loaded, NameRules& rules);
/// Keeps the order within each object.
void sortByObject(LoadedScene& loaded);

/// Covers the corners and flags of the triangles, the names and flags of the objects, and the axis, unit and floor
/// rule. It does not depend on how vertices are numbered or shared, or on how a file spells them.
[[nodiscard]] std::uint64_t hashScene(const Scene& scene);
/// For each object, a hash of all that a bake takes from it: not its name, its number or the order of its triangles.
/// That of a door's leaf covers the whole door, and that of a level of detail the whole model.
[[nodiscard]] std::vector<std::uint64_t> hashObjects(const Scene& scene);
/// For each triangle, the same of it. A piece is known by the sum of its triangles' hashes.
[[nodiscard]] std::vector<std::uint64_t> hashTriangles(const Scene& scene);

}  // namespace pvsbake
