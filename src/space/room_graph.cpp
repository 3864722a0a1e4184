#include "space/room_graph.hpp"

#include <algorithm>
#include <boost/container/flat_set.hpp>

#include "base/assert.hpp"
#include "base/memory.hpp"
#include "geometry/disjoint_sets.hpp"
#include "scene/extent.hpp"
#include "space/gates.hpp"
#include "space/margin.hpp"
#include "space/portals.hpp"
#include "space/tiling.hpp"

namespace pvsbake {
namespace {

/// The total length of one of the lists in the tree's tiles.
template <class List>
std::size_t countIn(const TileTree& tree, List TileContents::*list) {
    return tree.contents ? ((*tree.contents).*list).size()
                         : countIn(*tree.children[0], list) + countIn(*tree.children[1], list);
}

/// Moves the tree's tiles and rooms into `graph`, numbering them, and returns the node's index.
std::uint32_t flatten(std::unique_ptr<TileTree> tree, RoomGraph& graph, std::vector<TileBorders>& borders) {
    const auto index = static_cast<std::uint32_t>(graph.kdTree.size());
    graph.kdTree.push_back({tree->axis, tree->position});
    if (!tree->contents) {
        const std::uint32_t lower = flatten(std::move(tree->children[0]), graph, borders);
        const std::uint32_t upper = flatten(std::move(tree->children[1]), graph, borders);
        graph.kdTree[index].children = {lower, upper};
        return index;
    }
    TileContents& contents = *tree->contents;
    const auto tile = static_cast<std::uint32_t>(graph.tiles.size());
    graph.kdTree[index].children = {tile, tile};
    contents.tile.firstRoom = static_cast<std::uint32_t>(graph.rooms.size());
    for (Room room : contents.rooms) {
        room.tile = tile;
        room.firstFacet += static_cast<std::uint32_t>(graph.facets.size());
        room.endFacet += static_cast<std::uint32_t>(graph.facets.size());
        graph.rooms.push_back(room);
    }
    graph.facets.insert(graph.facets.end(), contents.facets.begin(), contents.facets.end());
    graph.tiles.push_back(std::move(contents.tile));
    graph.fallbacks.add(contents.fallbacks);
    borders.push_back(std::move(contents.borders));
    return index;
}

void markSealedBodies(RoomGraph& graph, double largestPocket) {
    std::vector<Room>& rooms = graph.rooms;
    DisjointSets sets(rooms.size());
    for (std::uint32_t i = 0; i < rooms.size(); ++i) {
        for (const Portal& portal : graph.portalsOf(rooms[i])) {
            if (portal.to != RoomId::outside) sets.join(i, indexOf(portal.to));
        }
    }
    for (const Gate& gate : graph.gates) {
        for (const RoomId room : gate.rooms) {
            if (!graph[room].isClosed && !graph[gate.rooms[0]].isClosed)
                sets.join(indexOf(room), indexOf(gate.rooms[0]));
        }
    }
    struct Body {
        Eigen::AlignedBox3f walls;
        bool leadsOut = false, showsFronts = false, showsBacks = false, hasShutBacks = false;
    };
    std::vector<Body> bodies(rooms.size());
    for (std::uint32_t i = 0; i < rooms.size(); ++i) {
        const Room& room = rooms[i];
        Body& body = bodies[sets.find(i)];
        for (const Portal& portal : graph.portalsOf(room)) body.leadsOut |= portal.to == RoomId::outside;
        body.showsFronts |= room.showsFronts;
        body.showsBacks |= room.showsBacks;
        body.hasShutBacks |= room.hasShutBacks;
        if (room.hasWalls) body.walls.extend(toBox(room.walls).cast<float>());
    }
    for (std::uint32_t i = 0; i < rooms.size(); ++i) {
        const Body& body = bodies[sets.find(i)];
        rooms[i].isSolid = rooms[i].isClosed || (!body.leadsOut && body.showsBacks && !body.showsFronts);
        rooms[i].isInOneSided = body.hasShutBacks;
        rooms[i].isPocket = !body.leadsOut && (body.walls.isEmpty() || body.walls.sizes().maxCoeff() <= largestPocket);
    }
    // Players walk through the inside of a door.
    for (Room& room : rooms) {
        if (!room.isClosed && std::ranges::any_of(graph.entrancesOf(room), &Entrance::isOnlyForEyes))
            room.isSolid = room.isPocket = false;
    }
}

bool portalsComeInPairs(const RoomGraph& graph) {
    for (std::uint32_t room = 0; room < graph.rooms.size(); ++room) {
        for (std::size_t face = 0; face <= kLeakFace; ++face) {
            for (const Portal& portal : graph.portalsOn(graph.rooms[room], face)) {
                const auto isTwin = [&](const Portal& back) {
                    return back.to == RoomId{room} && back.box == portal.box;
                };
                if (portal.to != RoomId::outside &&
                    std::ranges::none_of(graph.portalsOn(graph[portal.to], face == kLeakFace ? face : face ^ 1U),
                                         isTwin)) {
                    return false;
                }
            }
        }
    }
    return true;
}

}  // namespace

RoomGraph buildRoomGraph(const Scene& scene, std::span<const Box> eyeSpace, const GraphSettings& settings,
                         const std::function<void(double)>& progress) {
    RoomGraph graph;
    graph.tolerance = settings.tolerance;
    graph.wide = settings.wide;
    graph.bounds = coreBoundsOf(scene);
    for (const Box& box : eyeSpace) graph.bounds.extend(box);
    graph.bounds = grown(graph.bounds, 20 * settings.tolerance.gap);

    std::vector<TileBorders> borders;
    std::unique_ptr<TileTree> tree = splitIntoTiles(scene, graph.bounds, eyeSpace, settings, progress);
    if (settings.margin > 0) {
        const Box inner = std::exchange(graph.bounds, grown(graph.bounds, settings.margin));
        tree = addMargin(std::move(tree), inner, graph.bounds, scene, settings);
    }
    graph.rooms.reserve(countIn(*tree, &TileContents::rooms));
    graph.facets.reserve(countIn(*tree, &TileContents::facets));
    flatten(std::move(tree), graph, borders);
    returnFreeMemory();
    connectRooms(graph, scene, borders, settings.leastTile);
    if (settings.hasGates) addGates(graph, scene);
    markSealedBodies(graph, settings.largestPocket);
    PVSBAKE_ASSERT_SLOW(portalsComeInPairs(graph), "each portal has a twin that leads back");
    return graph;
}

std::vector<RoomId> roomsConnectedWithin(const RoomGraph& graph, RoomId start, const Box& box, bool throughDoors) {
    const double touch = graph.tolerance.touch();
    boost::container::flat_set<RoomId> reached{start};
    const auto spread = [&](const auto& passes) {
        for (std::vector<RoomId> pending(reached.begin(), reached.end()); !pending.empty();) {
            const Room& room = graph[pending.back()];
            pending.pop_back();
            for (const Entrance& entrance : throughDoors ? graph.entrancesOf(room) : std::span<const Entrance>()) {
                if (!box.intersects(toBox(entrance.box))) continue;
                for (const RoomId exit : graph.gates[entrance.gate].exits) {
                    if (reached.insert(exit).second) pending.push_back(exit);
                }
            }
            const Box& tile = graph.tiles[room.tile].box;
            for (std::size_t face = 0; face <= kLeakFace; ++face) {
                if (const auto axis = static_cast<int>(face / 2); face != kLeakFace) {
                    const double position = face % 2 == 1 ? tile.max()[axis] : tile.min()[axis];
                    if (position <= box.min()[axis] + touch || position >= box.max()[axis] - touch) continue;
                }
                for (const Portal& portal : graph.portalsOn(room, face)) {
                    if (portal.to == RoomId::outside || !box.intersects(toBox(portal.box))) continue;
                    if (passes(portal) && reached.insert(portal.to).second) pending.push_back(portal.to);
                }
            }
        }
    };
    spread([&](const Portal& portal) { return portal.width >= graph.wide; });
    // A tile may cut a thin wedge off wide air. Nothing large is reached through one.
    spread([&](const Portal& portal) { return graph[portal.to].isCrevice; });
    return {reached.begin(), reached.end()};
}

}  // namespace pvsbake
