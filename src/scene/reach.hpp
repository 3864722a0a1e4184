#pragma once

#include "scene/scene.hpp"

namespace pvsbake {

/// For each object, a box that must be hidden for it to be culled: its bounds, grown by its reach if that is finite; or
/// its door's swing. Objects that share one answer have one box.
[[nodiscard]] std::vector<Box> objectReaches(const Scene& scene);

/// Such a box for an object that moves within a distance.
struct MovingBox {
    std::uint32_t object;
    Box box;
};

/// In rising order of their objects.
[[nodiscard]] std::vector<MovingBox> movingBoxesOf(const Scene& scene);

}  // namespace pvsbake
