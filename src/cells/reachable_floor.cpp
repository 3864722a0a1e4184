#include "cells/reachable_floor.hpp"

#include <algorithm>

#include "runtime/bounds_tree.hpp"

namespace pvsbake {
namespace {

/// Cuts a floor until its bounds say well enough where it is: small, or level and nearly filled.
void appendPatches(const FloorPiece& floor, double size, int up, std::vector<FloorPiece>& patches) {
    const Box bounds = boundsOf(floor.polygon);
    int axis = 0;
    if (bounds.sizes().maxCoeff(&axis) <= size ||
        (bounds.sizes()[up] < 0.1 * size &&
         areaOf(floor.polygon) > 0.999 * bounds.sizes()[(up + 1) % 3] * bounds.sizes()[(up + 2) % 3])) {
        patches.push_back(floor);
        return;
    }
    std::array<Polygon, 2> halves;
    split(floor.corners(), Plane::across(axis, bounds.center()[axis]), halves[0], halves[1]);
    for (const Polygon& half : halves)
        appendPatches(FloorPiece::of(half, floor.room, floor.isStandable), size, up, patches);
}

class Walk {
public:
    Walk(const RoomGraph& graph, std::span<const FloorPiece> floors, const Walker& walker)
        : graph_(graph), walker_(walker) {
        // Very large floors get larger patches, to bound their number.
        constexpr double kMostPatches = 250'000;
        double area = 0;
        for (const FloorPiece& floor : floors) area += areaOf(floor.polygon);
        const double size = std::max(walker.climb, std::sqrt(area / kMostPatches));
        for (const FloorPiece& floor : floors) appendPatches(floor, size, walker.upAxis, patches_);
        for (const FloorPiece& patch : patches_) bounds_.push_back(toBounds(boundsOf(patch.polygon)));
        tree_ = detail::BoundsTree(bounds_);
        reached_.resize(patches_.size());
    }

    /// Walks everywhere from the highest floor under `start`. False if there is none.
    bool startAt(const Vec3& start, const std::function<void(double)>& progress) {
        const int up = walker_.upAxis;
        Box under = grown(Box(start), graph_.tolerance.gap);
        under.min()[up] = graph_.bounds.min()[up];
        std::optional<std::pair<double, std::uint32_t>> highest;
        tree_.findAny(toBounds(under), [&](std::uint32_t patch) {
            Polygon part = patches_[patch].corners();
            clip(part, under);
            if (!part.empty()) highest = std::max(highest, std::optional(std::pair(boundsOf(part).max()[up], patch)));
            return false;
        });
        if (!highest) return false;
        reach(highest->second);
        constexpr std::size_t kStepsPerReport = 1024;
        for (std::size_t steps = 1; !pending_.empty(); ++steps) {
            if (progress && steps % kStepsPerReport == 0)
                progress(kStepsPerReport / static_cast<double>(patches_.size()));
            const std::uint32_t patch = pending_.back();
            pending_.pop_back();
            stepFrom(patch);
        }
        return true;
    }

    std::vector<FloorPiece> reachedFloors() && {
        std::vector<FloorPiece> floors;
        for (std::size_t i = 0; i < patches_.size(); ++i) {
            if (reached_[i]) floors.push_back(std::move(patches_[i]));
        }
        return floors;
    }

private:
    void reach(std::uint32_t patch) {
        reached_[patch] = true;
        pending_.push_back(patch);
    }

    void stepFrom(std::uint32_t from) {
        const int up = walker_.upAxis;
        const Box here = toBox(bounds_[from]);
        Box around = grown(here, walker_.stride);
        around.min()[up] = graph_.bounds.min()[up];
        around.max()[up] = here.max()[up] + walker_.climb;
        tree_.findAny(toBounds(around), [&](std::uint32_t to) {
            if (reached_[to]) return false;
            const Box there = toBox(bounds_[to]);
            Box way = around.intersection(grown(there, walker_.stride));
            way.min()[up] = std::min(here.min()[up], there.min()[up]);
            way.max()[up] = std::max(here.max()[up], there.max()[up]) + walker_.headroom;
            if (patches_[from].room == patches_[to].room ||
                std::ranges::binary_search(roomsConnectedWithin(graph_, patches_[from].room, way, true),
                                           patches_[to].room)) {
                reach(to);
            }
            return false;
        });
    }

    const RoomGraph& graph_;
    Walker walker_;
    std::vector<FloorPiece> patches_;
    std::vector<Bounds> bounds_;
    detail::BoundsTree tree_;
    std::vector<bool> reached_;
    std::vector<std::uint32_t> pending_;
};

}  // namespace

ReachableFloor reachableFloor(const RoomGraph& graph, std::span<const FloorPiece> floors, std::span<const Vec3> starts,
                              const Walker& walker, const std::function<void(double)>& progress) {
    Walk walk(graph, floors, walker);
    ReachableFloor result;
    for (std::size_t i = 0; i < starts.size(); ++i) {
        if (!walk.startAt(starts[i], progress)) result.startsOverNothing.push_back(i);
    }
    result.floors = std::move(walk).reachedFloors();
    return result;
}

}  // namespace pvsbake
