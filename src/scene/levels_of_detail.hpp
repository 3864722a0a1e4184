#pragma once

// A model's levels of detail never show together, and neighbouring models switch at different distances. So the levels
// share one answer, and src/models lets them hide only with what they all have.

#include "scene/scene.hpp"

namespace pvsbake {

/// Objects that are drawn or culled together, since they have parts of one model.
struct SharingSet {
    std::vector<std::uint32_t> objects;  ///< Two or more, in rising order.
    /// For each. Whatever the set hides is hidden while all the objects of any one level are drawn. So they are all 0
    /// unless each object is part of just one level of one model.
    std::vector<std::uint32_t> levels;
};

/// In order of their first objects. No object is in two.
[[nodiscard]] std::vector<SharingSet> sharingSetsOf(const Scene& scene);

/// Widens lists of objects to whole sets.
class Sharing {
public:
    Sharing() = default;
    explicit Sharing(const Scene& scene);

    /// `objects` are in rising order, and stay so.
    void complete(std::vector<std::uint32_t>& objects) const;

private:
    std::vector<std::uint32_t> next_;  ///< For each object, the next around its set. Empty if there are no sets.
};

/// Makes each model's coarsest level the opaque one, in place of its finest. Doors stay as they are.
void showCoarsestLevels(Scene& scene);

}  // namespace pvsbake
