#pragma once

// Figures of a scene's shape, from which its axis, unit and winding are guessed. Lengths are in its own units.

#include "scene/scene.hpp"

namespace pvsbake {

struct SceneShape {
    Box bounds;
    Box core;  ///< Bounds most of the triangles, and so not a sky box.
    double area = 0;
    // Areas, for each axis as the one that might be up.
    Vec3 level = Vec3::Zero();             ///< Square to the axis.
    Vec3 upright = Vec3::Zero();           ///< Parallel to it.
    Vec3 facing = Vec3::Zero();            ///< As seen along it.
    double shortEdge = 0, medianEdge = 0;  ///< The 10th and 50th percentile of the triangles' longest edges.
    /// The shares of the corners' coordinates that are whole multiples of 8 and of 5.
    double onEights = 0, onFives = 0;
};

[[nodiscard]] SceneShape shapeOf(const Scene& scene);

/// Where a vertical line meets a surface.
struct Layer {
    double height;
    bool facesUp;
};

using Column = std::vector<Layer>;

/// The layers, lowest first, on those of a grid of vertical lines that meet any. Empty if that would take long.
[[nodiscard]] std::vector<Column> drillColumns(const Scene& scene, const Box& bounds, int up);

/// The greatest clear height in a column from a face that looks up to one that looks down, or 0.
[[nodiscard]] double tallestRoomIn(const Column& column);

/// It reorders `values`, of which there is at least one.
[[nodiscard]] double quantile(std::vector<double>& values, double share);

}  // namespace pvsbake
