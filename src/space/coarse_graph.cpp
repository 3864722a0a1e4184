#include "space/coarse_graph.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <utility>

#include "geometry/disjoint_sets.hpp"
#include "space/gates.hpp"
#include "space/rectangles.hpp"

namespace pvsbake {
namespace {

/// Widens `facet` to stand for `other` too.
void absorb(Facet& facet, const Facet& other) {
    constexpr double kFloatError = 1e-6;
    const Vec3 normal = Eigen::Vector3f(facet.normal.data()).cast<double>();
    const double turn = (Eigen::Vector3f(other.normal.data()).cast<double>() - normal).norm();
    const double offset = turn == 0 ? other.offset : spreadOf(toBox(other.box), Plane{normal, 0}).low;
    facet.offset = std::min(facet.offset, -floatAbove(-offset));
    facet.spread = std::max(facet.spread, turn == 0 ? other.spread : floatAbove(other.spread + turn + kFloatError));
    facet.facesAir |= other.facesAir;
    facet.ways |= other.ways;
    extend(facet.box, other.box);
}

/// Replaces the facets of each object by one that stands for them all.
void keepOneFacetEach(std::vector<Facet>& facets) {
    std::ranges::stable_sort(facets, {}, &Facet::object);
    std::size_t kept = 0;
    for (const Facet& facet : facets) {
        if (kept > 0 && facets[kept - 1].object == facet.object) {
            absorb(facets[kept - 1], facet);
        } else {
            facets[kept++] = facet;
        }
    }
    facets.resize(kept);
}

class Coarsener {
public:
    Coarsener(const RoomGraph& fine, double tileSize) : fine_(fine), tileSize_(tileSize) {}

    CoarseGraph build() && {
        RoomGraph& graph = coarse_.graph;
        graph.tolerance = fine_.tolerance;
        graph.wide = fine_.wide;
        graph.bounds = fine_.bounds;
        copyKdTree(0, fine_.bounds);
        coarse_.roomOf.resize(fine_.rooms.size(), RoomId::outside);
        const auto forEachTile = [&](auto step) {
            tbb::parallel_for(std::size_t{0}, parts_.size(), [&](std::size_t tile) { (this->*step)(tile); });
        };

        forEachTile(&Coarsener::findRooms);
        std::uint32_t rooms = 0;
        for (Tile& tile : graph.tiles) tile.firstRoom = std::exchange(rooms, rooms + tile.bsp.roomCount);
        graph.rooms.resize(rooms);
        forEachTile(&Coarsener::numberRooms);
        forEachTile(&Coarsener::furnishRooms);

        std::uint32_t portals = 0, facets = 0, backs = 0;
        for (Part& part : parts_) {
            part.firstPortal = std::exchange(portals, portals + static_cast<std::uint32_t>(part.portals.size()));
            part.firstFacet = std::exchange(facets, facets + static_cast<std::uint32_t>(part.facets.size()));
            part.firstBack = std::exchange(backs, backs + static_cast<std::uint32_t>(part.backs.size()));
        }
        graph.backPortals.resize(backs);
        graph.portals.resize(portals);
        graph.facets.resize(facets);
        forEachTile(&Coarsener::moveIntoGraph);
        copyGates();
        return std::move(coarse_);
    }

private:
    /// One larger tile as it is put together.
    struct Part {
        std::uint32_t firstFine, endFine;  ///< The finer rooms in it.
        std::vector<Portal> portals{};
        std::vector<Facet> facets{};
        std::vector<BackPortal> backs{};
        std::uint32_t firstPortal = 0, firstFacet = 0, firstBack = 0;

        [[nodiscard]] bool holds(RoomId room) const { return indexOf(room) >= firstFine && indexOf(room) < endFine; }
    };

    [[nodiscard]] const Tile& outermostTile(std::uint32_t at, std::size_t side) const {
        while (fine_.kdTree[at].axis != KdNode::kTile) at = fine_.kdTree[at].children[side];
        return fine_.tiles[fine_.kdTree[at].children[0]];
    }

    std::uint32_t copyKdTree(std::uint32_t at, const Box& box) {
        RoomGraph& graph = coarse_.graph;
        const KdNode& node = fine_.kdTree[at];
        const auto index = static_cast<std::uint32_t>(graph.kdTree.size());
        if (node.axis == KdNode::kTile || box.sizes().maxCoeff() <= tileSize_) {
            const auto tile = static_cast<std::uint32_t>(graph.tiles.size());
            const Tile& last = outermostTile(at, 1);
            graph.kdTree.push_back({KdNode::kTile, 0, {tile, tile}});
            graph.tiles.push_back({box, {}});
            parts_.push_back({outermostTile(at, 0).firstRoom, last.firstRoom + last.bsp.roomCount});
            return index;
        }
        graph.kdTree.push_back(node);
        std::array<Box, 2> halves{box, box};
        halves[0].max()[node.axis] = halves[1].min()[node.axis] = node.position;
        for (std::size_t side = 0; side < 2; ++side) {
            const std::uint32_t child = copyKdTree(node.children[side], halves[side]);
            graph.kdTree[index].children[side] = child;
        }
        return index;
    }

    /// Numbers the tile's rooms from 0.
    void findRooms(std::size_t tile) {
        const Part& part = parts_[tile];
        DisjointSets sets(part.endFine - part.firstFine);
        std::vector<std::uint32_t> leadingOut;
        for (std::uint32_t i = 0; i < sets.size(); ++i) {
            const Room& room = fine_.rooms[part.firstFine + i];
            if (room.isAtBackPortal || room.isAtGate) leadingOut.push_back(i);
            for (const Portal& portal : fine_.portalsOf(room)) {
                if (part.holds(portal.to)) {
                    sets.join(i, indexOf(portal.to) - part.firstFine);
                } else {
                    leadingOut.push_back(i);
                }
            }
        }
        const std::span<RoomId> roomOf = std::span(coarse_.roomOf).subspan(part.firstFine, sets.size());
        std::uint32_t count = 0;
        for (const std::uint32_t i : leadingOut) {
            if (RoomId& room = roomOf[sets.find(i)]; room == RoomId::outside) room = RoomId{count++};
        }
        for (std::uint32_t i = 0; i < sets.size(); ++i) roomOf[i] = roomOf[sets.find(i)];
        coarse_.graph.tiles[tile].bsp.roomCount = count;
    }

    void numberRooms(std::size_t tile) {
        for (std::uint32_t i = parts_[tile].firstFine; i < parts_[tile].endFine; ++i) {
            RoomId& room = coarse_.roomOf[i];
            if (room != RoomId::outside) room = coarse_.graph.tiles[tile].room(indexOf(room));
        }
    }

    void furnishRooms(std::size_t tile) {
        Part& part = parts_[tile];
        const Tile& owner = coarse_.graph.tiles[tile];
        std::vector<std::vector<const Room*>> members(owner.bsp.roomCount);
        for (std::uint32_t i = part.firstFine; i < part.endFine; ++i) {
            const RoomId room = coarse_.roomOf[i];
            if (room != RoomId::outside) members[indexOf(room) - owner.firstRoom].push_back(&fine_.rooms[i]);
        }
        for (std::uint32_t leaf = 0; leaf < members.size(); ++leaf) {
            Room& room = coarse_.graph.rooms[owner.firstRoom + leaf];
            room.tile = static_cast<std::uint32_t>(tile);
            room.isSolid = members[leaf][0]->isSolid;
            room.isPocket = members[leaf][0]->isPocket;
            for (const Room* member : members[leaf]) {
                if (!member->hasWalls) continue;
                if (!std::exchange(room.hasWalls, true)) room.walls = member->walls;
                extend(room.walls, member->walls);
            }
            for (std::size_t face = 0; face < 6; ++face) {
                room.firstPortal[face] = static_cast<std::uint32_t>(part.portals.size());
                addPortals(members[leaf], face, part);
            }
            // Its leaks are all inside it.
            room.firstPortal[kLeakFace] = room.firstPortal.back() = static_cast<std::uint32_t>(part.portals.size());
            room.firstFacet = static_cast<std::uint32_t>(part.facets.size());
            addFacets(members[leaf], part);
            room.endFacet = static_cast<std::uint32_t>(part.facets.size());
            room.isAtBackPortal = std::ranges::any_of(members[leaf], &Room::isAtBackPortal);
            room.firstBack = static_cast<std::uint32_t>(part.backs.size());
            addBackPortals(members[leaf], owner.room(leaf), part);
            room.endBack = static_cast<std::uint32_t>(part.backs.size());
        }
    }

    void addPortals(std::span<const Room* const> members, std::size_t face, Part& part) const {
        // More than between the least tiles, so that a skyline keeps its shape.
        constexpr RectangleBudget kBudget{.usual = 6, .most = 8, .tolerableWaste = 0.03};
        std::vector<Portal> portals;
        for (const Room* member : members) {
            for (const Portal& portal : fine_.portalsOn(*member, face)) {
                if (part.holds(portal.to)) continue;
                const bool leaves = portal.to == RoomId::outside;
                portals.push_back(
                    {portal.box, leaves ? RoomId::outside : coarse_.roomOf[indexOf(portal.to)], portal.width});
            }
        }
        std::ranges::stable_sort(portals, {}, &Portal::to);
        std::vector<FloatBox> rectangles;
        for (std::size_t i = 0; i < portals.size();) {
            const RoomId to = portals[i].to;
            rectangles.clear();
            for (; i < portals.size() && portals[i].to == to; ++i) rectangles.push_back(portals[i].box);
            mergeRectangles(rectangles, kBudget);
            for (const FloatBox& rectangle : rectangles)
                part.portals.push_back({rectangle, to, floatAbove(fine_.wide)});
        }
    }

    void addFacets(std::span<const Room* const> members, Part& part) const {
        std::vector<Facet> facets;
        for (const Room* member : members) std::ranges::copy(fine_.facetsOf(*member), std::back_inserter(facets));
        keepOneFacetEach(facets);
        std::ranges::copy(facets, std::back_inserter(part.facets));
    }

    /// One for each room that they lead to, and each of the six ways that they mostly face.
    void addBackPortals(std::span<const Room* const> members, RoomId own, Part& part) const {
        std::map<std::pair<RoomId, int>, Facet> merged;
        for (const Room* member : members) {
            for (const auto& [backs, to] : fine_.backPortalsOf(*member)) {
                int axis = 0;
                const Eigen::Vector3f normal(backs.normal.data());
                normal.cwiseAbs().maxCoeff(&axis);
                const std::pair key(coarse_.roomOf[indexOf(to)], 2 * axis + (normal[axis] > 0 ? 1 : 0));
                if (key.first == own) continue;
                if (const auto [entry, isNew] = merged.try_emplace(key, backs); !isNew) absorb(entry->second, backs);
            }
        }
        for (const auto& [key, backs] : merged) part.backs.push_back({backs, key.first});
    }

    void copyGates() {
        coarse_.graph.gates = fine_.gates;
        for (Gate& gate : coarse_.graph.gates) {
            gate.rooms.clear();
            for (RoomId& room : gate.exits) room = coarse_.roomOf[indexOf(room)];
            for (std::vector<Portal>& portals : gate.portals) {
                for (Portal& portal : portals) portal.to = coarse_.roomOf[indexOf(portal.to)];
            }
        }
        std::vector<std::pair<RoomId, Entrance>> entrances;
        for (std::size_t room = 0; room < fine_.rooms.size(); ++room) {
            for (const Entrance& entrance : fine_.entrancesOf(fine_.rooms[room])) {
                if (!entrance.isOnlyForEyes && coarse_.roomOf[room] != RoomId::outside)
                    entrances.emplace_back(coarse_.roomOf[room], entrance);
            }
        }
        fileEntrances(coarse_.graph, std::move(entrances));
    }

    void moveIntoGraph(std::size_t tile) {
        RoomGraph& graph = coarse_.graph;
        Part& part = parts_[tile];
        std::ranges::copy(std::exchange(part.portals, {}), graph.portals.begin() + part.firstPortal);
        std::ranges::copy(std::exchange(part.facets, {}), graph.facets.begin() + part.firstFacet);
        std::ranges::copy(std::exchange(part.backs, {}), graph.backPortals.begin() + part.firstBack);
        for (Room& room :
             std::span(graph.rooms).subspan(graph.tiles[tile].firstRoom, graph.tiles[tile].bsp.roomCount)) {
            for (std::uint32_t& first : room.firstPortal) first += part.firstPortal;
            room.firstFacet += part.firstFacet;
            room.endFacet += part.firstFacet;
            room.firstBack += part.firstBack;
            room.endBack += part.firstBack;
        }
    }

    const RoomGraph& fine_;
    double tileSize_;
    CoarseGraph coarse_;
    std::vector<Part> parts_;
};

}  // namespace

CoarseGraph coarsen(const RoomGraph& fine, double tileSize) { return Coarsener(fine, tileSize).build(); }

}  // namespace pvsbake
