#pragma once

// Lets each model hide only with what all its levels of detail have: the faces that they share, and *stand-ins*, which
// are boxes inside them all. A line from outside that meets a stand-in has met whichever level is shown. An eye inside
// the finest level could see past one, so that is carved out of the cells. A camera that is inside only a coarse level
// is taken to be near enough for the finest to be shown. docs/how-it-works.md has more.

#include "geometry/box_hierarchy.hpp"
#include "models/solid.hpp"

namespace pvsbake {

struct ModelSettings {
    GraphSettings graph;
    double widestProp =
        0;  ///< A model that hides less than a square of this side must have few triangles to hide at all.
    bool hasStandIns = true;
};

class ModelOccluders {
public:
    ModelOccluders() = default;
    /// Leaves opaque only the shared faces of the scene's models, and appends the stand-ins to its triangles. Runs in
    /// parallel, with the same result on any number of threads.
    ModelOccluders(Scene& scene, const ModelSettings& settings);

    /// Takes out of the cell the models that have stand-ins. False if nothing is left.
    [[nodiscard]] bool carveOutOf(CellShape& cell) const;

    /// Those that are part of a model and now hide nothing, in rising order.
    [[nodiscard]] std::span<const std::uint32_t> idleObjects() const { return idleObjects_; }

private:
    std::vector<models::Solid> solids_;
    std::vector<Box> bounds_;  ///< Of each.
    BoxHierarchy tree_;
    std::vector<std::uint32_t> idleObjects_;
};

}  // namespace pvsbake
