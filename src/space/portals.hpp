#pragma once

#include "space/room_graph.hpp"
#include "space/tile_air.hpp"

namespace pvsbake {

/// What a tile's portals are made from, besides its BSP.
struct TileBorders {
    std::vector<std::uint32_t> triangles;  ///< The opaque ones that may close one of its upper faces.
    std::vector<Leak> leaks;
};

/// Gives every room its portals. `borders` has an entry for each tile.
void connectRooms(RoomGraph& graph, const Scene& scene, std::span<const TileBorders> borders, double leastTile);

}  // namespace pvsbake
