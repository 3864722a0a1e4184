#include "cells/cell_shape.hpp"

#include <algorithm>
#include <map>

namespace pvsbake {
namespace {

/// Copies the parts of the kd-tree and the tiles' BSPs that tell wanted rooms from others inside a box.
class Carver {
public:
    Carver(const RoomGraph& graph, const Box& box, std::function<bool(RoomId)> wanted)
        : graph_(graph), wanted_(std::move(wanted)) {
        walkKd(0, box);
        std::sort(shape.rooms.begin(), shape.rooms.end());
        shape.rooms.erase(std::unique(shape.rooms.begin(), shape.rooms.end()), shape.rooms.end());
    }

    CellShape shape;  ///< Its box is shrunk to what is wanted.

    /// How many planes lie on the ways to a pocket that is not wanted: about what it costs to carve out.
    [[nodiscard]] std::size_t planesAround(RoomId pocket) const {
        const auto known = pockets_.find(pocket);
        return known == pockets_.end() ? 0 : known->second.planes;
    }

private:
    struct Pocket {
        std::size_t planes = 0;
        std::size_t lastMet = 0;  ///< How many planes had been passed by then.
    };

    void chargePath(Pocket& pocket) {
        pocket.planes += static_cast<std::size_t>(path_.end() - std::ranges::upper_bound(path_, pocket.lastMet));
        pocket.lastMet = planesPassed_;
    }

    std::uint32_t walkKd(std::uint32_t at, const Box& box) {
        const KdNode& node = graph_.kdTree[at];
        if (node.axis == KdNode::kTile) {
            const Tile& tile = graph_.tiles[node.children[0]];
            return walkTile(tile, tile.bsp.root, box);
        }
        return branch(Plane::across(node.axis, node.position), box,
                      [&](bool front, const Box& part) { return walkKd(node.children[front ? 1 : 0], part); });
    }

    std::uint32_t walkTile(const Tile& tile, TileBsp::Link at, const Box& box) {
        if (!TileBsp::isLeaf(at)) {
            const TileBsp::Node& node = tile.bsp.nodes[at];
            // Facing one way, equal planes of different tiles compare equal.
            const bool flip = node.plane.normal.sum() < 0;
            return branch(flip ? node.plane.flipped() : node.plane, box, [&](bool front, const Box& part) {
                return walkTile(tile, front != flip ? node.front : node.back, part);
            });
        }
        const RoomId room = tile.room(at & ~TileBsp::kLeaf);
        if (!wanted_(room)) {
            if (graph_[room].isPocket) chargePath(pockets_[room]);
            return CellShape::kOutside;
        }
        shape.rooms.push_back(room);
        shape.box.extend(box);
        return CellShape::kInside;
    }

    /// The bounds of what is in front of `plane`.
    static Box frontOf(const Box& box, const Plane& plane) {
        const double most = spreadOf(box, plane).high;
        Box part = box;
        for (int axis = 0; axis < 3; ++axis) {
            const double slope = plane.normal[axis];
            if (std::abs(slope) * box.sizes()[axis] <= most) continue;
            double& side = slope > 0 ? part.min()[axis] : part.max()[axis];
            side =
                std::abs(slope) == 1 ? plane.offset * slope : (slope > 0 ? box.max() : box.min())[axis] - most / slope;
        }
        return part;
    }

    template <class Walk>
    std::uint32_t branch(const Plane& plane, const Box& box, const Walk& walk) {
        const Spread spread = spreadOf(box, plane);
        const double touch = graph_.tolerance.touch();
        if (spread.low >= -touch || spread.high <= touch) return walk(spread.high >= -spread.low, box);
        path_.push_back(++planesPassed_);
        const std::uint32_t back = walk(false, frontOf(box, plane.flipped())), front = walk(true, frontOf(box, plane));
        path_.pop_back();
        if (back == front) return back;
        const auto [known, isNew] =
            links_.try_emplace({plane.normal.x(), plane.normal.y(), plane.normal.z(), plane.offset, back, front},
                               static_cast<std::uint32_t>(shape.carving.size() + 2));
        if (isNew) shape.carving.push_back({plane, back, front});
        return known->second;
    }

    const RoomGraph& graph_;
    std::function<bool(RoomId)> wanted_;
    std::map<std::tuple<double, double, double, double, std::uint32_t, std::uint32_t>, std::uint32_t> links_;
    std::map<RoomId, Pocket> pockets_;
    std::size_t planesPassed_ = 0;
    std::vector<std::size_t> path_;  ///< The planes from the root to here, numbered as they were passed.
};

}  // namespace

void CellShape::carveFurther(std::span<const TileBsp::Node> other) {
    // The earlier root takes the place of the other's inside.
    const auto count = static_cast<std::uint32_t>(carving.size());
    const auto moved = [&](std::uint32_t link) { return link == kOutside ? link : link + count; };
    for (const auto& [plane, back, front] : other) carving.push_back({plane, moved(back), moved(front)});
}

std::optional<std::vector<TileBsp::Node>> carvingOf(const RoomGraph& graph, const Box& box,
                                                    std::function<bool(RoomId)> wanted) {
    CellShape shape = Carver(graph, box, std::move(wanted)).shape;
    return shape.rooms.empty() ? std::nullopt : std::optional(std::move(shape.carving));
}

std::optional<CellShape> carveCell(const RoomGraph& graph, const Box& box, std::span<const RoomId> rooms) {
    // A cupboard takes six planes and a few on the way, and a statue hundreds.
    constexpr std::size_t kManyPlanes = 64, kDearPocket = 24;
    const auto listed = [&](RoomId room) { return std::binary_search(rooms.begin(), rooms.end(), room); };
    std::optional<Carver> exact(std::in_place, graph, box, listed);
    if (exact->shape.rooms.empty()) return std::nullopt;
    // The planes that shrank the box are no longer needed inside it.
    if (const Box tight = exact->shape.box; !tight.contains(box)) exact.emplace(graph, tight, listed);
    CellShape& shape = exact->shape;
    if (shape.rooms.empty()) return std::nullopt;
    if (shape.carving.size() > kManyPlanes) {
        // An eye inside a one-sided solid would see out of it.
        const auto listedOrDear = [&](RoomId room) {
            return listed(room) || (exact->planesAround(room) > kDearPocket && !graph[room].isInOneSided);
        };
        CellShape plain = Carver(graph, shape.box, listedOrDear).shape;
        plain.tookPockets = true;
        if (shape.carving.size() > plain.carving.size() + kManyPlanes) return plain;
    }
    return std::move(shape);
}

std::vector<RoomId> roomsIn(const RoomGraph& graph, const Box& box) {
    return Carver(graph, box, [](RoomId) { return true; }).shape.rooms;
}

}  // namespace pvsbake
