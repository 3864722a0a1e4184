#include "space/back_portals.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "geometry/box_hierarchy.hpp"
#include "space/cover.hpp"
#include "space/rectangles.hpp"

namespace pvsbake {
namespace {

Polygon movedBy(Polygon polygon, const Vec3& step) {
    for (Vec3& corner : polygon) corner += step;
    return polygon;
}

/// Finds the back portals of some of the rooms of one tile. Each one-sided triangle is lifted off its back, to find the
/// rooms that it faces there, and carried through to its front, to find those that sight then comes into.
class BackFinder {
public:
    BackFinder(const RoomGraph& graph, const Scene& scene, const Tile& tile, std::span<const RoomId> rooms)
        : graph_(graph), tile_(tile), rooms_(rooms), tolerance_(graph.tolerance), up_(Vec3::Unit(scene.upAxis)) {
        for (const std::uint32_t index : tile.nearBacks) {
            const Corners corners = scene.corners(scene.triangles[index]);
            if (const std::optional<Cover> cover = Cover::of(corners)) {
                faces_.push_back({*cover, scene.triangles[index].oneSided, scene.triangles[index].hidesOnlyFromAbove});
                bounds_.push_back(grown(boundsOf(corners), tolerance_.gap));
            }
        }
        tree_ = BoxHierarchy(bounds_, 8);
        for (const Face& face : faces_) {
            if (face.isOneSided) carryThrough(face.cover, false);
            if (face.hidesOnlyFromAbove) carryThrough(face.cover, true);
        }
    }

    /// With the rooms that they lead from, in rising order of those and then of the rooms that they lead to.
    [[nodiscard]] std::vector<std::pair<RoomId, BackPortal>> portals() && {
        std::vector<std::pair<RoomId, BackPortal>> found;
        for (auto& [rooms, sheaves] : between_) {
            for (Sheaf& sheaf : sheaves) {
                mergeRectangles(sheaf.boxes, {.usual = 3, .most = 6, .tolerableWaste = 0.05});
                for (const FloatBox& box : sheaf.boxes)
                    found.push_back({rooms.first, {facetOf(sheaf, box), rooms.second}});
            }
        }
        return found;
    }

private:
    static constexpr double kAnyOffset = std::numeric_limits<double>::infinity();

    struct Face {
        Cover cover;
        bool isOneSided, hidesOnlyFromAbove;
    };

    /// Backs between the same two rooms that face much the same way.
    struct Sheaf {
        Vec3 normal;
        double offset = std::numeric_limits<double>::infinity(), spread = 0;
        std::vector<FloatBox> boxes{};
    };

    /// `fromBelow` carries it the other way, from its front, for the eyes that are under its lowest corner.
    void carryThrough(const Cover& face, bool fromBelow) {
        const Polygon whole(face.corners().begin(), face.corners().end());
        const Vec3 normal = fromBelow ? -face.plane().normal : face.plane().normal;
        const Plane eyes = fromBelow ? Plane{-up_, -spreadOf(whole, Plane{up_, 0}).low} : Plane{-normal, kAnyOffset};
        std::size_t parts = 0;
        RoomId last = RoomId::outside;
        // The second lift reaches the air behind a face that lies just behind this one.
        for (const double lift : {tolerance_.lift(), 2 * tolerance_.lift()}) {
            Polygon lifted = movedBy(whole, -lift * normal);
            clip(lifted, tile_.box);
            if (lifted.empty()) continue;
            const RoomId known = parts == 1 ? last : RoomId::outside;
            tile_.bsp.cutUp(tile_.bsp.root, lifted, tolerance_.touch(), [&](std::uint32_t leaf, const Polygon& part) {
                const RoomId from = tile_.room(leaf);
                if (std::exchange(last, from) != from) ++parts;
                if (from != known && std::ranges::binary_search(rooms_, from))
                    carry(movedBy(part, lift * normal), normal, lift, from, eyes);
            });
        }
    }

    /// `part` lies in its triangle, and faces the room `from` at `lift` behind it. `eyes` is as for add().
    void carry(const Polygon& part, const Vec3& normal, double lift, RoomId from, const Plane& eyes) {
        const Vec3 ahead = tolerance_.lift() * normal;
        const Polygon landed = movedBy(part, ahead);
        graph_.findTile(boundsOf(landed), [&](const Tile& tile) {
            Polygon inTile = landed;
            clip(inTile, tile.box);
            if (inTile.empty() || !(areaOf(inTile) > 0)) return false;
            tile.bsp.cutUp(tile.bsp.root, inTile, tolerance_.touch(), [&](std::uint32_t leaf, const Polygon& piece) {
                const RoomId to = tile.room(leaf);
                if (to == from) return;
                for (const Polygon& open : unblocked(movedBy(piece, -ahead), normal, lift)) add(open, eyes, from, to);
            });
            return false;
        });
    }

    /// The parts that meet no front and no two-sided face on their way through. Walls that lie back to back have none.
    [[nodiscard]] std::vector<Polygon> unblocked(const Polygon& part, const Vec3& normal, double lift) const {
        // A block takes out nothing that is half the gap from its triangle, and is thicker than a step.
        constexpr double kBlockShare = 0.28;
        // With more parts than this the rest is left open, which is the safe side.
        constexpr std::size_t kMostParts = 64;
        const double block = kBlockShare * tolerance_.gap, step = tolerance_.lift();
        std::vector<Polygon> left{part}, rest;
        const Box around = grown(boundsOf(part), step);
        tree_.find(around, [&](std::uint32_t number) {
            const auto& [cover, isOneSided, hidesOnlyFromAbove] = faces_[number];
            if (hidesOnlyFromAbove || (isOneSided && cover.plane().normal.dot(normal) >= 0) ||
                !bounds_[number].intersects(around))
                return false;
            for (int steps = lift > step ? -2 : -1; steps <= 1; ++steps) {
                const Vec3 shift = steps * step * normal;
                rest.clear();
                for (const Polygon& polygon : left) {
                    const std::size_t first = rest.size();
                    if (!cover.subtractBlock(movedBy(polygon, shift), block, rest)) {
                        rest.push_back(polygon);
                        continue;
                    }
                    for (Polygon& remnant : std::span(rest).subspan(first)) remnant = movedBy(remnant, -shift);
                }
                left.swap(rest);
            }
            return left.empty() || left.size() > kMostParts;
        });
        return left;
    }

    /// It is open to eyes in front of the plane `eyes`, which passes through it unless it has an offset of its own.
    void add(const Polygon& open, const Plane& eyes, RoomId from, RoomId to) {
        const Vec3& back = eyes.normal;
        constexpr std::size_t kMostSheaves = 8;
        constexpr double kAlike = 0.2;
        std::vector<Sheaf>& sheaves = between_[{from, to}];
        const auto turnFrom = [&](const Sheaf& sheaf) { return (sheaf.normal - back).norm(); };
        auto sheaf = std::ranges::min_element(sheaves, {}, turnFrom);
        if (sheaves.empty() || (sheaves.size() < kMostSheaves && turnFrom(*sheaf) > kAlike))
            sheaf = sheaves.insert(sheaves.end(), {back});
        // An eye that is under the lowest corner is under every point of the face too.
        const bool isExact = eyes.offset != kAnyOffset && turnFrom(*sheaf) == 0;
        sheaf->offset = std::min(sheaf->offset, isExact ? eyes.offset : spreadOf(open, Plane{sheaf->normal, 0}).low);
        sheaf->spread = std::max(sheaf->spread, turnFrom(*sheaf));
        sheaf->boxes.push_back(toFloatBox(grown(boundsOf(open), tolerance_.gap)));
    }

    [[nodiscard]] Facet facetOf(const Sheaf& sheaf, const FloatBox& box) const {
        constexpr double kFloatError = 1e-6;
        const Eigen::Vector3f normal = sheaf.normal.cast<float>();
        const double rounding = kFloatError * (toBox(box).center().norm() + toBox(box).diagonal().norm());
        return {box,
                {normal.x(), normal.y(), normal.z()},
                -floatAbove(tolerance_.gap + rounding - sheaf.offset),
                floatAbove(sheaf.spread + kFloatError),
                0};
    }

    const RoomGraph& graph_;
    const Tile& tile_;
    std::span<const RoomId> rooms_;
    Tolerance tolerance_;
    Vec3 up_;
    std::vector<Face> faces_;
    std::vector<Box> bounds_;
    BoxHierarchy tree_;
    std::map<std::pair<RoomId, RoomId>, std::vector<Sheaf>> between_;
};

/// Marks all that connects to `pending` as reached. Returns the rooms among those that have shut backs, by tile.
std::vector<std::vector<RoomId>> reachFrom(const RoomGraph& graph, std::vector<RoomId> pending,
                                           std::vector<bool>& isReached) {
    std::vector<RoomId> shut;
    while (!pending.empty()) {
        const RoomId room = pending.back();
        pending.pop_back();
        if (room == RoomId::outside || isReached[indexOf(room)]) continue;
        isReached[indexOf(room)] = true;
        if (graph[room].hasShutBacks) shut.push_back(room);
        for (const Portal& portal : graph.portalsOf(graph[room])) pending.push_back(portal.to);
        for (const Entrance& entrance : graph.entrancesOf(graph[room]))
            std::ranges::copy(graph.gates[entrance.gate].exits, std::back_inserter(pending));
    }
    std::ranges::sort(shut);
    std::vector<std::vector<RoomId>> byTile;
    for (const RoomId room : shut) {
        if (byTile.empty() || graph[byTile.back()[0]].tile != graph[room].tile) byTile.emplace_back();
        byTile.back().push_back(room);
    }
    return byTile;
}

}  // namespace

std::vector<bool> openBacks(RoomGraph& graph, const Scene& scene, std::span<const RoomId> eyeRooms) {
    std::vector<bool> isReached(graph.rooms.size());
    for (std::vector<RoomId> pending(eyeRooms.begin(), eyeRooms.end()); !pending.empty();) {
        const std::vector<std::vector<RoomId>> byTile = reachFrom(graph, std::exchange(pending, {}), isReached);
        std::vector<std::vector<std::pair<RoomId, BackPortal>>> found(byTile.size());
        tbb::parallel_for(std::size_t{0}, byTile.size(), [&](std::size_t i) {
            found[i] = BackFinder(graph, scene, graph.tiles[graph[byTile[i][0]].tile], byTile[i]).portals();
        });
        for (std::size_t i = 0; i < byTile.size(); ++i) {
            for (const RoomId room : byTile[i]) graph.rooms[indexOf(room)].hasShutBacks = false;
            for (const auto& [from, portal] : found[i]) {
                Room& room = graph.rooms[indexOf(from)];
                if (room.endBack == 0) room.firstBack = static_cast<std::uint32_t>(graph.backPortals.size());
                graph.backPortals.push_back(portal);
                room.endBack = static_cast<std::uint32_t>(graph.backPortals.size());
                room.isAtBackPortal = graph.rooms[indexOf(portal.to)].isAtBackPortal = true;
                pending.push_back(portal.to);
            }
        }
    }
    for (Tile& tile : graph.tiles) tile.nearBacks = std::vector<std::uint32_t>();
    return isReached;
}

}  // namespace pvsbake
