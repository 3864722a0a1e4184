#pragma once

#include "space/room_graph.hpp"

namespace pvsbake {

/// Gives every room its portals. `boundaryTriangles` has, for each tile, those that may close its upper faces.
void connectRooms(RoomGraph& graph, const Scene& scene, std::span<const std::vector<std::uint32_t>> boundaryTriangles);

}  // namespace pvsbake
