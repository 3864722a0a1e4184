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
[[nodiscard]] Vec3 areaNormal(const Corners& triangle);
[[nodiscard]] Box boundsOf(const Corners& triangle);
/// `box` with every side moved out by `margin`.
[[nodiscard]] Box grown(const Box& box, double margin);

}  // namespace pvsbake
