#pragma once

#include <optional>

#include "occluders/metric.hpp"

namespace pvsbake::occluders {

/// The two planes on which A1 and A2 are measured. They are square to the line from the cell's centre to the piece's;
/// the first touches the piece's far side and the second lies delta beyond.
struct ProjectionPlanes {
    Vec3 origin;                  ///< The cell's centre, relative to the piece's.
    Eigen::Matrix3d axes;         ///< Columns: two directions in the planes, then the line.
    std::array<double, 2> depth;  ///< Along the line, from `origin`.
    /// A piece that reaches back past the cell can have a projection with no end, so areas are measured in a very
    /// large square about the line. This is half its side over its depth.
    double spread;

    /// The square on plane 0 or 1, relative to the piece's centre.
    [[nodiscard]] Polygon window(std::size_t plane) const;
};

/// Nothing if the piece scores 0 because it overlaps the cell or does not lie ahead of it.
[[nodiscard]] std::optional<ProjectionPlanes> projectionPlanes(const View& view, const ConvexPiece& piece);

/// A2/A1, or 0 where A1 is too small to tell from rounding.
[[nodiscard]] double areaRatio(const ConvexPiece& piece, double first, double second);

}  // namespace pvsbake::occluders
