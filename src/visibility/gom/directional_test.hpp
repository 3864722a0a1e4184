#pragma once

#include <span>

#include "scene/scene.hpp"

namespace pvsbake::gom {

/// The paper's directional occlusion test: whether, projected along `along`, the scene's `triangles` cover all of
/// `cell`. At most 8 triangles, each seen from a corner of the cell in that direction. `along` is 1 or -1 on `axis`,
/// and no more on the others. Cracks under `crack` count as covered.
///
/// The paper takes every triangle to be in front of the cell. One that reaches into the cell counts here only where it
/// is in front.
[[nodiscard]] bool occludesAlong(const Scene& scene, std::span<const std::uint32_t> triangles, const Box& cell,
                                 const Vec3& along, int axis, double crack);

}  // namespace pvsbake::gom
