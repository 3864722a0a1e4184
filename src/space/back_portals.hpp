#pragma once

// Rooms are found as if every face hid from both sides. A back portal then lets sight through the one-sided faces
// between two rooms, for cells that are behind them.

#include "space/room_graph.hpp"

namespace pvsbake {

/// Gives back portals to every room that sight from `eyeRooms` could get to. The insides of closed solids are not among
/// those, so they cost nothing. Call it once. Runs in parallel, with the same result on any number of threads.
/// Returns, for each room, whether it is among them.
std::vector<bool> openBacks(RoomGraph& graph, const Scene& scene, std::span<const RoomId> eyeRooms);

}  // namespace pvsbake
