#pragma once

#include <span>

#include "scene/scene.hpp"

namespace pvsbake::models {

/// The triangles of each level of a model that hide while it is shown, from the finest on.
using Walls = std::vector<std::vector<std::uint32_t>>;

struct SharedFace {
    std::uint32_t triangle;
    bool oneSided;  ///< Whether it is so at any level.
};

/// The finest level's walls that lie wholly in those of every other level, to within `slack`, however these are cut
/// into triangles.
[[nodiscard]] std::vector<SharedFace> findSharedFaces(const Scene& scene, const Walls& walls, double slack);

}  // namespace pvsbake::models
