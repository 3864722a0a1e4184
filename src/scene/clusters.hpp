#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scene/scene.hpp"

namespace pvsbake {

/// Sorts `triangles` into compact clusters, and returns the cluster of each. A cluster has at most 256 triangles, and
/// at most 16 if their centres span more than 8 m. The numbers have no gaps, and no meaningful order.
[[nodiscard]] std::vector<std::uint32_t> findClusters(const Scene& scene, std::span<const Triangle> triangles);

}  // namespace pvsbake
