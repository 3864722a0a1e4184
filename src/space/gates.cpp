#include "space/gates.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <set>

#include "geometry/disjoint_sets.hpp"
#include "scene/doors.hpp"
#include "space/tile_air.hpp"

namespace pvsbake {
namespace {

/// The gates of one door, numbered from 0.
struct DoorGates {
    std::vector<Gate> gates;
    std::vector<std::pair<RoomId, Entrance>> entrances;
};

/// Finds the air in the box around one door as if it were a tile with no door in it. Each body of that air is a gate.
/// So an open door does not lead under the floor that it stands on, or into the wall that holds it.
class GateFinder {
public:
    /// `walls` are the opaque triangles near the box, other than those of any door.
    GateFinder(const RoomGraph& graph, const Scene& scene, const Door& door, std::span<const std::uint32_t> walls)
        : graph_(graph),
          door_(door),
          box_(grown(door.shut, graph.tolerance.gap).intersection(graph.bounds)),
          obstacles_(scene, walls, graph.tolerance),
          air_(findAir(box_, obstacles_, graph.wide)),
          sets_(air_.bsp.roomCount),
          bodies_(air_.bsp.roomCount) {
        for (const Leak& leak : air_.leaks) sets_.join(leak.rooms[0], leak.rooms[1]);
        for (int axis = 0; axis < 3; ++axis) {
            for (const bool upper : {false, true}) findRoomsOnFace(axis, upper);
        }
        markBodiesInDoor(air_.bsp.root);
        for (const std::uint32_t wall : walls) {
            const auto [a, b, c] = scene.corners(scene.triangles[wall]);
            if (scene.triangles[wall].oneSided) leadThroughBack({a, b, c});
            if (scene.triangles[wall].hidesOnlyFromAbove) leadThroughBack({a, c, b});
        }
    }

    [[nodiscard]] DoorGates gates(std::uint32_t door) const {
        const std::vector<RoomId> inside = roomsInside();
        DoorGates found;
        for (std::uint32_t number = 0; number < bodies_.size(); ++number) {
            const Body& body = bodies_[number];
            if (body.rooms.empty() && !body.isInDoor) continue;
            const auto gate = static_cast<std::uint32_t>(found.gates.size());
            found.gates.push_back(gateOf(door, number, inside));
            for (const RoomId room : body.rooms) found.entrances.push_back({room, {boxOf(box_), gate, false}});
            for (const RoomId room : inside) {
                if (body.isInDoor) found.entrances.push_back({room, {boxOf(box_), gate, true}});
            }
        }
        addSwing(door, found);
        return found;
    }

private:
    struct Body {
        std::set<RoomId> rooms;           ///< Of the graph, that meet it at an open point of the box's faces.
        std::set<std::uint32_t> leadsTo;  ///< Bodies that it sees into through the back of a one-sided face.
        std::array<std::map<RoomId, Box>, 6> openings;  ///< Where they do, by face.
        bool isInDoor = false;                          ///< It has part of the door's own bounds.
    };

    [[nodiscard]] FloatBox boxOf(const Box& box) const { return toFloatBox(grown(box, graph_.tolerance.gap)); }

    [[nodiscard]] Gate gateOf(std::uint32_t door, std::uint32_t body, std::span<const RoomId> inside) const {
        Gate gate{.door = door, .box = boxOf(box_), .rooms = {bodies_[body].rooms.begin(), bodies_[body].rooms.end()}};
        std::set<RoomId> exits(inside.begin(), inside.end());
        for (const std::uint32_t next : bodiesSeenFrom(body)) {
            exits.insert(bodies_[next].rooms.begin(), bodies_[next].rooms.end());
            for (std::size_t face = 0; face < gate.portals.size(); ++face) {
                for (const auto& [room, opening] : bodies_[next].openings[face])
                    gate.portals[face].push_back({boxOf(opening), room, std::numeric_limits<float>::infinity()});
            }
        }
        gate.exits.assign(exits.begin(), exits.end());
        for (const RoomId room : exits) {
            for (Facet facet : graph_.facetsOf(graph_[room])) {
                const Box within = toBox(facet.box).intersection(toBox(gate.box));
                if (within.isEmpty()) continue;
                facet.box = toFloatBox(within);
                gate.facets.push_back(facet);
            }
        }
        return gate;
    }

    template <class Visit>
    void forEachBody(const Polygon& polygon, const Visit& visit) {
        air_.bsp.cutUp(air_.bsp.root, polygon, 0, [&](std::uint32_t leaf, const Polygon& part) {
            if (leaf != air_.closedRoom) visit(sets_.find(leaf), part);
        });
    }

    void findRoomsOnFace(int axis, bool upper) {
        Box face = box_;
        face.min()[axis] = face.max()[axis] = (upper ? box_.max() : box_.min())[axis];
        graph_.findTile(face, [&](const Tile& tile) {
            forEachBody(rectangleOf(face.intersection(tile.box), axis), [&](std::uint32_t body, const Polygon& part) {
                tile.bsp.cutUp(tile.bsp.root, part, 0, [&](std::uint32_t leaf, const Polygon& piece) {
                    if (obstacles_
                            .openParts(piece, Vec3::Unit(axis), graph_.tolerance.betweenTiles(), Shaping::flatCovers)
                            .empty())
                        return;
                    bodies_[body].rooms.insert(tile.room(leaf));
                    bodies_[body]
                        .openings.at(2 * static_cast<std::size_t>(axis) + (upper ? 1 : 0))[tile.room(leaf)]
                        .extend(boundsOf(piece));
                });
            });
            return false;
        });
    }

    /// It may mark too many, which only adds to what an eye inside the door sees.
    void markBodiesInDoor(TileBsp::Link at) {
        if (TileBsp::isLeaf(at)) {
            const std::uint32_t leaf = at & ~TileBsp::kLeaf;
            if (leaf != air_.closedRoom) bodies_[sets_.find(leaf)].isInDoor = true;
            return;
        }
        const TileBsp::Node& node = air_.bsp.nodes[at];
        const Spread spread = spreadOf(door_.shut, node.plane);
        const double touch = graph_.tolerance.touch();
        if (spread.low < -touch || spread.high <= touch) markBodiesInDoor(node.back);
        if (spread.high > touch || spread.low >= -touch) markBodiesInDoor(node.front);
    }

    void leadThroughBack(const Corners& corners) {
        const Vec3 normal = areaNormal(corners).normalized();
        std::array<std::set<std::uint32_t>, 2> sides;
        for (std::size_t side = 0; side < 2; ++side) {
            for (const double lift : {graph_.tolerance.lift(), graph_.tolerance.liftThrough()}) {
                Polygon lifted(corners.begin(), corners.end());
                for (Vec3& corner : lifted) corner += (side == 0 ? -lift : lift) * normal;
                clip(lifted, box_);
                if (!lifted.empty())
                    forEachBody(lifted, [&](std::uint32_t body, const Polygon&) { sides[side].insert(body); });
            }
        }
        for (const std::uint32_t behind : sides[0]) bodies_[behind].leadsTo.insert(sides[1].begin(), sides[1].end());
    }

    [[nodiscard]] std::vector<std::uint32_t> bodiesSeenFrom(std::uint32_t first) const {
        std::vector<std::uint32_t> seen{first};
        for (std::size_t i = 0; i < seen.size(); ++i) {
            for (const std::uint32_t next : bodies_[seen[i]].leadsTo) {
                if (std::ranges::find(seen, next) == seen.end()) seen.push_back(next);
            }
        }
        return seen;
    }

    /// The rooms that the shut door has cut off from the faces of the box, such as its own inside.
    [[nodiscard]] std::vector<RoomId> roomsInside() const {
        const Box around = grown(box_, 3 * graph_.tolerance.gap);
        std::vector<RoomId> rooms;
        graph_.findTile(box_, [&](const Tile& tile) {
            for (std::uint32_t leaf = 0; leaf < tile.bsp.roomCount; ++leaf) {
                const Room& room = graph_[tile.room(leaf)];
                const auto meets = [&](const Body& body) { return body.rooms.contains(tile.room(leaf)); };
                // Its walls were rounded outward to floats.
                const bool isWithin =
                    room.hasWalls ? toBox(toFloatBox(around)).contains(toBox(room.walls)) : around.contains(tile.box);
                if (room.isClosed || (isWithin && std::ranges::none_of(bodies_, meets)))
                    rooms.push_back(tile.room(leaf));
            }
            return false;
        });
        return rooms;
    }

    void addSwing(std::uint32_t door, DoorGates& found) const {
        const auto gate = static_cast<std::uint32_t>(found.gates.size());
        const Box swing = door_.swing();
        found.gates.push_back({door, boxOf(swing), door_.objects});
        graph_.findTile(swing, [&](const Tile& tile) {
            for (std::uint32_t leaf = 0; leaf < tile.bsp.roomCount; ++leaf)
                found.entrances.push_back({tile.room(leaf), {boxOf(swing.intersection(tile.box)), gate, false}});
            return false;
        });
    }

    const RoomGraph& graph_;
    const Door& door_;
    Box box_;
    Obstacles obstacles_;
    TileAir air_;
    DisjointSets sets_;
    std::vector<Body> bodies_;  ///< Kept for the room of `air_` that names a set.
};

std::vector<std::vector<std::uint32_t>> wallsNear(std::span<const Door> doors, const Scene& scene, double gap) {
    std::vector<Box> boxes;
    for (const Door& door : doors) boxes.push_back(grown(door.shut, 3 * gap));
    const BoxHierarchy tree(boxes, 1);
    std::vector<std::vector<std::uint32_t>> walls(doors.size());
    for (std::uint32_t index = 0; index < scene.triangles.size(); ++index) {
        const Triangle& triangle = scene.triangles[index];
        if (!triangle.opaque || triangle.hidesWhenShut) continue;
        const Box bounds = boundsOf(scene.corners(triangle));
        tree.find(bounds, [&](std::uint32_t door) {
            if (boxes[door].intersects(bounds)) walls[door].push_back(index);
            return false;
        });
    }
    return walls;
}

void findSwingsIn(Gate& gate, const RoomGraph& graph) {
    std::set<std::uint32_t> swings;
    for (const RoomId room : gate.exits) {
        for (const Entrance& entrance : graph.entrancesOf(graph[room])) {
            const Gate& other = graph.gates[entrance.gate];
            const Box both = toBox(other.box).intersection(toBox(gate.box));
            if (other.isSwing() && other.door != gate.door && !both.isEmpty() && swings.insert(entrance.gate).second)
                gate.swings.push_back({toFloatBox(both), entrance.gate, false});
        }
    }
}

}  // namespace

void addGates(RoomGraph& graph, const Scene& scene) {
    const std::vector<Door> doors = doorsOf(scene);
    if (doors.empty()) return;
    const std::vector<std::vector<std::uint32_t>> walls = wallsNear(doors, scene, graph.tolerance.gap);
    std::vector<DoorGates> found(doors.size());
    tbb::parallel_for(std::uint32_t{0}, static_cast<std::uint32_t>(doors.size()), [&](std::uint32_t door) {
        // One that is wholly outside is an outlier, which hides nothing.
        if (doors[door].shut.intersects(graph.bounds))
            found[door] = GateFinder(graph, scene, doors[door], walls[door]).gates(door);
    });
    std::vector<std::pair<RoomId, Entrance>> entrances;
    for (DoorGates& own : found) {
        for (auto [room, entrance] : own.entrances) {
            entrance.gate += static_cast<std::uint32_t>(graph.gates.size());
            entrances.emplace_back(room, entrance);
        }
        std::ranges::move(own.gates, std::back_inserter(graph.gates));
    }
    // Where two doors touch, sight may leave the gate of one inside the other.
    std::vector<bool> isJoined(graph.rooms.size());
    for (const Gate& gate : graph.gates) {
        for (const RoomId room : gate.rooms) isJoined[indexOf(room)] = true;
    }
    for (auto& [room, entrance] : entrances) entrance.isOnlyForEyes &= !isJoined[indexOf(room)];
    fileEntrances(graph, std::move(entrances));
    for (Gate& gate : graph.gates) findSwingsIn(gate, graph);
}

void fileEntrances(RoomGraph& graph, std::vector<std::pair<RoomId, Entrance>> entrances) {
    std::ranges::stable_sort(entrances, {},
                             [](const auto& entry) { return std::pair(entry.first, entry.second.gate); });
    for (const auto& [id, entrance] : entrances) {
        Room& room = graph.rooms[indexOf(id)];
        if (room.endEntrance == 0) {
            room.firstEntrance = static_cast<std::uint32_t>(graph.entrances.size());
        } else if (Entrance& last = graph.entrances.back(); last.gate == entrance.gate) {
            extend(last.box, entrance.box);
            last.isOnlyForEyes &= entrance.isOnlyForEyes;
            continue;
        }
        graph.entrances.push_back(entrance);
        room.endEntrance = static_cast<std::uint32_t>(graph.entrances.size());
    }
    for (const Gate& gate : graph.gates) {
        for (const RoomId room : gate.exits) graph.rooms[indexOf(room)].isAtGate = true;
    }
}

}  // namespace pvsbake
