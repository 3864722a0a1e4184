#pragma once

#include "space/room_graph.hpp"

namespace pvsbake {

/// A room graph with larger tiles, for looking from far off. A room in it is finer rooms that are connected inside one
/// of its tiles, so every line that passes through the finer graph passes through this one.
///
/// Its tiles have no planes, so it cannot say which room holds a point. Rooms that are sealed inside a tile are left
/// out.
struct CoarseGraph {
    RoomGraph graph;
    std::vector<RoomId> roomOf;  ///< For each finer room. RoomId::outside for one that is left out.
};

/// Joins the tiles under each node of the kd-tree that is no longer than `tileSize`. Runs in parallel, with the same
/// result on any number of threads.
[[nodiscard]] CoarseGraph coarsen(const RoomGraph& fine, double tileSize);

}  // namespace pvsbake
