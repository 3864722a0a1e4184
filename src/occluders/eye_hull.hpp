#pragma once

#include "space/room_graph.hpp"

namespace pvsbake::occluders {

/// The corners of a convex body that holds the part of `cell` in `rooms`, to within leeway::kEyeInset along each axis.
/// Where a slanted wall runs through the box, the body stops at the wall, which can then hide things.
[[nodiscard]] std::vector<Vec3> eyeHull(const RoomGraph& graph, const Box& cell, std::span<const RoomId> rooms);

}  // namespace pvsbake::occluders
