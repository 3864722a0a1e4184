#pragma once

#include <Eigen/Geometry>
#include <array>

namespace pvsbake {

using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;
/// Closed on every side. Empty when made with no arguments.
using Box = Eigen::AlignedBox3d;

using Corners = std::array<Vec3, 3>;

/// Points to the counter-clockwise side. Its length is twice the triangle's area.
[[nodiscard]] inline Vec3 areaNormal(const Corners& triangle) {
    return (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]);
}

[[nodiscard]] inline Box boundsOf(const Corners& triangle) {
    return {triangle[0].cwiseMin(triangle[1]).cwiseMin(triangle[2]),
            triangle[0].cwiseMax(triangle[1]).cwiseMax(triangle[2])};
}

/// `box` with every side moved out by `margin`.
[[nodiscard]] inline Box grown(const Box& box, double margin) {
    return {box.min() - Vec3::Constant(margin), box.max() + Vec3::Constant(margin)};
}

/// As Box::intersects, for loops in which the answer cannot be foreseen: it has no branch.
[[nodiscard, gnu::always_inline]] inline bool boxesTouch(const Box& a, const Box& b) {
    return (a.min().cwiseMax(b.min()) - a.max().cwiseMin(b.max())).maxCoeff() <= 0;
}

}  // namespace pvsbake
