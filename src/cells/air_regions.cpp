#include "cells/air_regions.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "base/random.hpp"
#include "space/tree_of_boxes.hpp"

namespace pvsbake {
namespace {

class AirCutter {
public:
    AirCutter(std::span<const AirSource> sources, const RoomGraph& graph, const AirSettings& settings)
        : graph_(graph), settings_(settings), reached_(graph.rooms.size()) {
        for (const AirSource& source : sources) {
            Box floors;
            for (const FloorPiece& floor : source.region->floors) floors.extend(boundsOf(floor.polygon));
            reaches_.push_back(toBounds(grown(floors, settings.reach)));
        }
        inReach_ = detail::BoundsTree(reaches_);
        flood(sources);
        std::vector<AirSource> all(sources.begin(), sources.end());
        cut(graph.bounds.intersection(settings.limits), 0, all);
    }

    [[nodiscard]] std::vector<Region> regions() const {
        std::vector<std::vector<Region>> ofBox(boxes_.size());
        tbb::parallel_for(std::size_t{0}, boxes_.size(), [&](std::size_t i) { ofBox[i] = bodiesIn(boxes_[i]); });
        std::vector<Region> all;
        for (std::vector<Region>& bodies : ofBox) std::ranges::move(bodies, std::back_inserter(all));
        return all;
    }

private:
    void flood(std::span<const AirSource> sources) {
        std::vector<RoomId> pending;
        const auto reach = [&](RoomId room) {
            if (!reached_[indexOf(room)]) pending.push_back(room);
            reached_[indexOf(room)] = true;
        };
        // From where eyes fit. A patch of floor may run on into a slab that stands on it.
        std::vector<std::vector<RoomId>> seeds(sources.size());
        tbb::parallel_for(std::size_t{0}, sources.size(), [&](std::size_t i) {
            const Region& region = *sources[i].region;
            std::ranges::set_intersection(region.rooms, roomsIn(graph_, region.box), std::back_inserter(seeds[i]));
        });
        for (const std::vector<RoomId>& rooms : seeds) std::ranges::for_each(rooms, reach);
        while (!pending.empty()) {
            const Room& room = graph_[pending.back()];
            pending.pop_back();
            for (const Portal& portal : graph_.portalsOf(room)) {
                if (portal.to == RoomId::outside || reached_[indexOf(portal.to)]) continue;
                // Through a crack lies the void behind the walls. A cell there would see the whole level through their
                // backs.
                const bool fits = portal.width >= graph_.wide || graph_[portal.to].isCrevice;
                if (fits && touchesAny(inReach_, toBox(portal.box))) reach(portal.to);
            }
        }
    }

    /// `sources` are those whose middles are in `box`, and `at` is a node of the kd-tree that holds them.
    void cut(Box box, std::uint32_t at, std::span<AirSource> sources) {
        double shares = 0;
        Box middles;
        for (const AirSource& source : sources) {
            shares += source.share;
            middles.extend(source.region->box.center());
        }
        while (shares > 1 && middles.sizes().maxCoeff() > settings_.leastWidth / 2) {
            KdNode node = graph_.kdTree[at];
            if (node.axis == KdNode::kTile) {
                middles.sizes().maxCoeff(&node.axis);
                node = {node.axis, middles.center()[node.axis], {at, at}};
            }
            std::array<Box, 2> halves{box, box};
            halves[0].max()[node.axis] = halves[1].min()[node.axis] =
                std::clamp(node.position, box.min()[node.axis], box.max()[node.axis]);
            const auto isLower = [&](const AirSource& source) {
                return source.region->box.center()[node.axis] < node.position;
            };
            const auto lower = static_cast<std::size_t>(std::stable_partition(sources.begin(), sources.end(), isLower) -
                                                        sources.begin());
            if (lower > 0 && lower < sources.size()) {
                cut(halves[0], node.children[0], sources.first(lower));
                cut(halves[1], node.children[1], sources.subspan(lower));
                return;
            }
            const std::size_t side = lower == 0 ? 1 : 0;
            // A thin upright slice is a wall, whose doorways are best left with the rooms beside them.
            if (halves[1 - side].sizes()[node.axis] > (node.axis == settings_.upAxis ? 0 : settings_.leastWidth)) {
                boxes_.push_back(halves[1 - side]);
                box = halves[side];
            }
            at = node.children[side];
        }
        boxes_.push_back(box);
    }

    [[nodiscard]] std::vector<Region> bodiesIn(const Box& whole) const {
        Box box;
        inReach_.findAny(toBounds(whole), [&](std::uint32_t source) {
            box.extend(toBox(reaches_[source]).intersection(whole));
            return false;
        });
        std::vector<Region> bodies;
        if (box.isEmpty() || box.sizes().minCoeff() <= graph_.tolerance.gap) return bodies;
        const std::vector<RoomId> rooms = roomsIn(graph_, box);
        std::vector<bool> taken(rooms.size());
        for (std::size_t i = 0; i < rooms.size(); ++i) {
            if (taken[i] || !reached_[indexOf(rooms[i])]) continue;
            bodies.push_back({box, {}, roomsConnectedWithin(graph_, rooms[i], box)});
            for (const RoomId room : bodies.back().rooms) {
                const auto found = std::ranges::lower_bound(rooms, room);
                if (found != rooms.end() && *found == room)
                    taken[static_cast<std::size_t>(found - rooms.begin())] = true;
            }
        }
        mergeLesser(bodies);
        return bodies;
    }

    /// A box may cut off any number of corners of the air around it. They share one cell.
    static void mergeLesser(std::vector<Region>& bodies) {
        constexpr std::size_t kMostBodies = 3;
        if (bodies.size() <= kMostBodies) return;
        std::ranges::stable_sort(bodies, std::greater(), [](const Region& body) { return body.rooms.size(); });
        std::vector<RoomId>& rest = bodies[kMostBodies - 1].rooms;
        for (const Region& body : std::span(bodies).subspan(kMostBodies))
            rest.insert(rest.end(), body.rooms.begin(), body.rooms.end());
        std::ranges::sort(rest);
        rest.erase(std::unique(rest.begin(), rest.end()), rest.end());
        bodies.resize(kMostBodies);
    }

    const RoomGraph& graph_;
    const AirSettings& settings_;
    std::vector<Bounds> reaches_;  ///< For each source.
    detail::BoundsTree inReach_;
    std::vector<bool> reached_;  ///< For each room.
    std::vector<Box> boxes_;
};

constexpr std::uint32_t kFirstCarvingLink = 2;

/// For each node, how many random points of the cell pass it.
std::vector<std::uint32_t> trafficOf(const CellShape& shape) {
    constexpr int kPoints = 4096;
    std::vector<std::uint32_t> traffic(shape.carving.size()), path;
    Random random(1);
    for (int i = 0; i < kPoints; ++i) {
        Vec3 point;
        for (int axis = 0; axis < 3; ++axis) point[axis] = random.uniform(shape.box.min()[axis], shape.box.max()[axis]);
        path.clear();
        auto link = static_cast<std::uint32_t>(shape.carving.size() - 1 + kFirstCarvingLink);
        while (link >= kFirstCarvingLink) {
            const TileBsp::Node& node = shape.carving[path.emplace_back(link - kFirstCarvingLink)];
            link = node.plane.distance(point) >= 0 ? node.front : node.back;
        }
        for (const std::uint32_t node : path) traffic[node] += link == CellShape::kInside ? 1 : 0;
    }
    return traffic;
}

}  // namespace

std::vector<Region> airRegionsAround(std::span<const AirSource> sources, const RoomGraph& graph,
                                     const AirSettings& settings) {
    return sources.empty() ? std::vector<Region>() : AirCutter(sources, graph, settings).regions();
}

bool simplifyCarving(CellShape& shape, std::size_t mostPlanes) {
    if (shape.carving.size() <= mostPlanes) return true;
    const std::vector<std::uint32_t> traffic = trafficOf(shape);
    std::vector<std::uint32_t> ranked = traffic;
    std::ranges::sort(ranked, std::greater());
    const std::uint32_t least = std::max(ranked[mostPlanes], 1U);

    std::vector<TileBsp::Node> kept;
    std::vector<std::optional<std::uint32_t>> linkOf(traffic.size());
    const std::function<std::uint32_t(std::uint32_t)> copy = [&](std::uint32_t link) {
        if (link < kFirstCarvingLink) return link;
        const std::uint32_t at = link - kFirstCarvingLink;
        if (traffic[at] < least) return CellShape::kOutside;
        if (linkOf[at]) return *linkOf[at];
        const TileBsp::Node node{shape.carving[at].plane, copy(shape.carving[at].back), copy(shape.carving[at].front)};
        if (node.back == node.front) return linkOf[at].emplace(node.back);
        kept.push_back(node);
        return linkOf[at].emplace(static_cast<std::uint32_t>(kept.size() - 1 + kFirstCarvingLink));
    };
    const std::uint32_t root = copy(static_cast<std::uint32_t>(traffic.size() - 1 + kFirstCarvingLink));
    if (root == CellShape::kOutside) return false;
    kept.resize(root + 1 - kFirstCarvingLink);
    shape.carving = std::move(kept);
    return true;
}

}  // namespace pvsbake
