#include "visibility/sweep/sweep_graph.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace pvsbake {
namespace {

void rankRooms(const RoomGraph& graph, std::uint32_t at, std::size_t octant, std::uint32_t& next,
               std::vector<std::uint32_t>& ranks) {
    const KdNode& node = graph.kdTree[at];
    if (node.axis == KdNode::kTile) {
        const Tile& tile = graph.tiles[node.children[0]];
        for (std::uint32_t leaf = 0; leaf < tile.bsp.roomCount; ++leaf) ranks[indexOf(tile.room(leaf))] = next++;
        return;
    }
    const std::size_t nearer = octant >> static_cast<unsigned>(node.axis) & 1U;
    rankRooms(graph, node.children[nearer], octant, next, ranks);
    rankRooms(graph, node.children[1 - nearer], octant, next, ranks);
}

std::vector<FacetEntry> facetsToward(const RoomGraph& graph, std::size_t face) {
    std::vector<FacetEntry> entries(graph.facets.size());
    for (std::uint32_t facet = 0; facet < entries.size(); ++facet)
        entries[facet] = {FacetKey(graph.facets[facet]), facet};
    const auto depthOf = [&](const FacetEntry& entry) {
        const FloatBox& box = graph.facets[entry.facet].box;
        return std::pair(face % 2 == 1 ? box[face / 2] : -box[face / 2 + 3], entry.facet);
    };
    for (const Room& room : graph.rooms) {
        std::ranges::sort(entries.begin() + room.firstFacet, entries.begin() + room.endFacet, {}, depthOf);
    }
    return entries;
}

}  // namespace

std::vector<SweepGraph> makeSweepGraphs(const RoomGraph& graph, double leastTile) {
    // Baffles do most of the hiding in a coarse graph, so its tiles can be large. Far off, only large ones matter.
    constexpr double kFirstGrowth = 9, kGrowth = 3, kSlicesPerTile = 14;
    std::vector<SweepGraph> graphs(1);
    graphs[0].graph = &graph;
    graphs[0].tileSize = leastTile;
    graphs[0].facetKeys = std::vector<FacetKey>(graph.facets.begin(), graph.facets.end());

    std::vector<RoomId> roomOf;
    const double extent = graph.bounds.sizes().maxCoeff();
    for (double tile = kFirstGrowth * leastTile; (graphs.size() == 1 ? 2 : 8) * tile < extent; tile *= kGrowth) {
        auto coarse = std::make_unique<const CoarseGraph>(coarsen(*graphs.back().graph, tile));
        for (RoomId& room : roomOf) room = room == RoomId::outside ? room : coarse->roomOf[indexOf(room)];
        if (roomOf.empty()) roomOf = coarse->roomOf;

        const double spacing = std::sqrt(kFirstGrowth * leastTile * tile) / kSlicesPerTile;
        SweepGraph& next = graphs.emplace_back();
        next.graph = &coarse->graph;
        next.tileSize = tile;
        next.coarse = std::move(coarse);
        next.baffles = findBaffles(graph, *next.graph, roomOf, spacing);
        tbb::parallel_for(std::size_t{0}, next.facetsToward.size(),
                          [&](std::size_t face) { next.facetsToward[face] = facetsToward(*next.graph, face); });
    }
    for (SweepGraph& each : graphs) {
        tbb::parallel_for(std::size_t{0}, each.ranks.size(), [&](std::size_t octant) {
            each.ranks[octant].resize(each.graph->rooms.size());
            std::uint32_t next = 0;
            rankRooms(*each.graph, 0, octant, next, each.ranks[octant]);
        });
    }
    return graphs;
}

}  // namespace pvsbake
