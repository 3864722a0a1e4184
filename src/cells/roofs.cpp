#include "cells/roofs.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "geometry/disjoint_sets.hpp"
#include "runtime/bounds_tree.hpp"

namespace pvsbake {
namespace {

/// `up` is a metre long.
bool topsAStorey(const Vec3& point, const TriangleTree& opaque, const Vec3& up) {
    constexpr double kEndless = 1e9, kNudge = 0.01, kStorey = 2;
    constexpr int kMostLayers = 8;
    if (opaque.cast(point + 0.5 * up, up, kEndless)) return false;
    double depth = 0;
    for (int layer = 0; layer < kMostLayers; ++layer) {
        const std::optional<TriangleTree::Hit> hit = opaque.cast(point - (depth + kNudge) * up, -up, kEndless);
        if (!hit) return false;
        if (!hit->isBack && hit->distance >= kStorey) return true;
        depth += kNudge + hit->distance;
    }
    return false;
}

}  // namespace

std::vector<bool> findBareRoofs(std::span<const Region* const> regions, const TriangleTree& opaque, int upAxis,
                                double metre) {
    // Eaves and the tops of walls are part of a roof, though no storey is beneath them.
    constexpr double kMostly = 0.8, kStep = 0.5;
    constexpr std::size_t kSamples = 8;
    std::vector<Bounds> steps(regions.size());
    std::vector<double> roofSurplus(regions.size());
    tbb::parallel_for(std::size_t{0}, regions.size(), [&](std::size_t i) {
        const std::vector<FloorPiece>& floors = regions[i]->floors;
        Box bounds;
        double area = 0, passed = 0;
        for (const FloorPiece& floor : floors) area += areaOf(floor.polygon);
        // Samples go by area, since most pieces are slivers over walls.
        const double share = area / kSamples;
        for (std::size_t piece = 0, taken = 0; piece < floors.size(); ++piece) {
            const AnyPolygon& polygon = floors[piece].polygon;
            bounds.extend(boundsOf(polygon));
            passed += areaOf(polygon);
            const std::size_t before = taken;
            while (taken < kSamples && (static_cast<double>(taken) + 0.5) * share < passed) ++taken;
            if (taken == before) continue;
            const bool isRoof = topsAStorey(middleOf(polygon), opaque, metre * Vec3::Unit(upAxis));
            roofSurplus[i] += static_cast<double>(taken - before) * share * ((isRoof ? 1 : 0) - kMostly);
        }
        steps[i] = toBounds(grown(bounds, kStep / 2 * metre));
    });

    const detail::BoundsTree tree(steps);
    DisjointSets walks(regions.size());
    for (std::uint32_t i = 0; i < regions.size(); ++i) {
        tree.findAny(steps[i], [&](std::uint32_t other) {
            walks.join(i, other);
            return false;
        });
    }
    std::vector<double> surplusOfWalk(regions.size());
    for (std::uint32_t i = 0; i < regions.size(); ++i) surplusOfWalk[walks.find(i)] += roofSurplus[i];
    std::vector<bool> isRoof(regions.size());
    for (std::uint32_t i = 0; i < regions.size(); ++i) isRoof[i] = surplusOfWalk[walks.find(i)] > 0;
    return isRoof;
}

}  // namespace pvsbake
