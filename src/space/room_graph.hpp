#pragma once

// Space as rooms and the portals between them, found from triangle soup. docs/how-it-works.md has the method.

#include <functional>
#include <span>
#include <vector>

#include "geometry/bounds.hpp"
#include "scene/scene.hpp"
#include "space/fallbacks.hpp"
#include "space/tile_bsp.hpp"

namespace pvsbake {

enum class RoomId : std::uint32_t { outside = ~0U };

[[nodiscard]] inline std::uint32_t indexOf(RoomId room) { return static_cast<std::uint32_t>(room); }

/// Holds an opening, with the gap to spare: a rectangle on a face of a tile, or a leak, which is a box between two
/// rooms of one tile.
struct Portal {
    FloatBox box;
    RoomId to;
    float width;  ///< Of the opening where it is widest, roughly, and up to the graph's `wide`.
};

/// Leaks are listed as a seventh face.
constexpr std::size_t kLeakFace = 6;

/// Sides of one object's triangles that face one room in much the same direction.
struct Facet {
    FloatBox box;  ///< With the gap to spare.
    std::array<float, 3> normal;
    float offset;  ///< No point p of the facet has a smaller normal . p.
    float spread;  ///< No triangle's own normal is farther from `normal`.
    std::uint32_t object;
    bool facesAir = true;  ///< It has a front or a floor, not just backs.
    /// The ways that its triangles face: bit 2 * axis if a normal falls along that axis, and the next if one rises. A
    /// ray meets the front of one only by going against one of these.
    std::uint8_t ways = kEveryWay;

    static constexpr std::uint8_t kEveryWay = 0x3F;
};

/// The backs of one-sided faces, through which a cell that is behind them sees into another room. See back_portals.hpp.
struct BackPortal {
    Facet backs;  ///< Of no object.
    RoomId to;    ///< In the same tile, or in one beside it.
};

/// Where sight in a room may meet a gate.
struct Entrance {
    FloatBox box;
    std::uint32_t gate;
    bool isOnlyForEyes;  ///< The room is inside the door, and any other line has met the gate on its way in.
};

/// What an open door changes; see gates.hpp. A door has a gate for each body of air in its box, and one for its swing.
struct Gate {
    std::uint32_t door;
    FloatBox box;
    std::vector<std::uint32_t> leaves = {};  ///< Only for a swing: the objects that may be drawn anywhere in its box.
    std::vector<RoomId> rooms = {};          ///< Those that the open door joins.
    std::vector<RoomId> exits = {};          ///< Those that sight may go on in: the same, and any inside the door.
    // Sight crosses the box as if it were a room with these.
    std::vector<Facet> facets = {};
    std::vector<Entrance> swings = {};                ///< Of other doors.
    std::array<std::vector<Portal>, 6> portals = {};  ///< By face.

    [[nodiscard]] bool isSwing() const { return !leaves.empty(); }
};

/// A connected body of air inside one tile.
struct Room {
    std::uint32_t tile = 0;
    bool hasWalls = false;                         ///< Whether any opaque triangle faces it.
    bool showsFronts = false, showsBacks = false;  ///< Of triangles other than floors, slivers aside.
    bool isSolid = false;    ///< Part of a sealed body that shows only backs and floors: the inside of a solid.
    bool isPocket = false;   ///< Part of a sealed body no larger than a piece of furniture.
    bool isClosed = false;   ///< All that lies in the covers of the tile's triangles. It has no portals.
    bool isCrevice = false;  ///< Too small to stand for a place of its own.
    /// It faces the backs of one-sided faces, and has no portals for them yet. So no eye may be in it.
    bool hasShutBacks = false;
    bool isInOneSided = false;    ///< Part of a body of air of which some room had shut backs.
    bool isAtBackPortal = false;  ///< One leads from it or to it.
    bool isAtGate = false;        ///< It is one of the exits.
    FloatBox walls{};             ///< Bounds of the opaque triangles that face it, with the gap to spare.
    /// Ranges of the graph's facets and portals. The portals are in order of face.
    std::uint32_t firstFacet = 0, endFacet = 0, firstBack = 0, endBack = 0, firstEntrance = 0, endEntrance = 0;
    std::array<std::uint32_t, 8> firstPortal{};
};

struct Tile {
    Box box;
    TileBsp bsp;
    std::uint32_t firstRoom = 0;
    /// If a room has shut backs, the opaque triangles in and around the tile, until openBacks has used them.
    std::vector<std::uint32_t> nearBacks{};

    [[nodiscard]] RoomId room(std::uint32_t leaf) const { return RoomId{firstRoom + leaf}; }
};

struct KdNode {
    static constexpr int kTile = -1;

    int axis = kTile;
    double position = 0;
    /// The lower and the upper child. For a tile, its index twice.
    std::array<std::uint32_t, 2> children{};
};

struct RoomGraph {
    Tolerance tolerance;
    double wide = 0;  ///< As in GraphSettings.
    GraphFallbacks fallbacks;
    Box bounds;
    std::vector<KdNode> kdTree;  ///< The root is first.
    std::vector<Tile> tiles;
    /// These three are in the kd-tree's order, which is near enough to the sweep's for the processor's caches.
    std::vector<Room> rooms;
    std::vector<Facet> facets;
    std::vector<Portal> portals;
    std::vector<BackPortal> backPortals;
    std::vector<Gate> gates;
    std::vector<Entrance> entrances;

    [[nodiscard]] const Room& operator[](RoomId room) const { return rooms[indexOf(room)]; }

    [[nodiscard]] std::span<const Facet> facetsOf(const Room& room) const {
        return {facets.data() + room.firstFacet, facets.data() + room.endFacet};
    }
    /// In order of the rooms that they lead to.
    [[nodiscard]] std::span<const BackPortal> backPortalsOf(const Room& room) const {
        return {backPortals.data() + room.firstBack, backPortals.data() + room.endBack};
    }
    [[nodiscard]] std::span<const Entrance> entrancesOf(const Room& room) const {
        return {entrances.data() + room.firstEntrance, entrances.data() + room.endEntrance};
    }
    [[nodiscard]] std::span<const Portal> portalsOf(const Room& room) const {
        return {portals.data() + room.firstPortal.front(), portals.data() + room.firstPortal.back()};
    }
    /// `face` is 2 * axis, plus 1 for the tile's upper face; or kLeakFace.
    [[nodiscard]] std::span<const Portal> portalsOn(const Room& room, std::size_t face) const {
        return {portals.data() + room.firstPortal[face], portals.data() + room.firstPortal[face + 1]};
    }

    /// Calls `visit(tile)` for each tile that touches `box` until it returns true, and says whether it did.
    template <class Visit>
    bool findTile(const Box& box, const Visit& visit, std::uint32_t at = 0) const {
        const KdNode& node = kdTree[at];
        if (node.axis == KdNode::kTile) return visit(tiles[node.children[0]]);
        return (box.min()[node.axis] <= node.position && findTile(box, visit, node.children[0])) ||
               (box.max()[node.axis] >= node.position && findTile(box, visit, node.children[1]));
    }
};

/// Lengths are in scene units.
struct GraphSettings {
    Tolerance tolerance;
    double leastTile = 0;  ///< Near an eye. Tiles farther off stay larger.
    double margin = 0;  ///< Of empty space around the scene and its eyes. It must be above 0 if anything may be there.
    double largestPocket = 0;
    double maxSlopeDegrees = 45;
    bool cullBackfaces = false;
    double wide = 0;        ///< A narrower opening is a crack: sight passes it, but no cell spreads through it.
    bool hasGates = false;  ///< The scene's doors are shut, and are to get gates.
};

/// `eyeSpace` are boxes that hold every eye. Runs in parallel, with the same result on any number of threads.
/// `progress` is given each further share of the work, from any thread.
[[nodiscard]] RoomGraph buildRoomGraph(const Scene& scene, std::span<const Box> eyeSpace, const GraphSettings& settings,
                                       const std::function<void(double)>& progress = {});

/// The rooms that can be reached from `start` through wide portals inside `box`, and the crevices beside them, in
/// rising order.
[[nodiscard]] std::vector<RoomId> roomsConnectedWithin(const RoomGraph& graph, RoomId start, const Box& box,
                                                       bool throughDoors = false);

}  // namespace pvsbake
