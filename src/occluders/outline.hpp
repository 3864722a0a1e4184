#pragma once

#include <span>
#include <vector>

#include "geometry/polygon.hpp"

namespace pvsbake::occluders {

/// The points at which `excess` is not positive. The normal points out and need not have unit length.
struct HalfSpace {
    Vec3 normal;
    double offset = 0;

    [[nodiscard]] double excess(const Vec3& point) const { return normal.dot(point) - offset; }
};

/// The corners, in order, of a flat convex figure. Unlike a Polygon it may be a mere line, and converts to a span.
using Outline = std::vector<Vec3>;

/// Cuts `polygon` down to its part inside all of `limits`.
void keepInside(Polygon& polygon, std::span<const HalfSpace> limits);

/// The polygon's area times its counter-clockwise normal.
[[nodiscard]] Vec3 areaVector(std::span<const Vec3> polygon);

/// The convex hull of `points` as seen along the unit vector `normal`, counter-clockwise about it. Points on one line
/// give its two ends.
[[nodiscard]] Outline convexOutline(std::span<const Vec3> points, const Vec3& normal);

/// The six sides of a box.
[[nodiscard]] std::array<HalfSpace, 6> sidesOf(const Box& box);

[[nodiscard]] std::array<Vec3, 8> cornersOf(const Box& box);

}  // namespace pvsbake::occluders
