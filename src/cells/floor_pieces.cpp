#include "cells/floor_pieces.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "base/memory.hpp"
#include "base/weighted.hpp"

namespace pvsbake {
namespace {

void appendPieces(const RoomGraph& graph, const Corners& floor, InSolids inSolids, std::vector<FloorPiece>& pieces) {
    const Tolerance tolerance = graph.tolerance;
    const Vec3 lift = tolerance.lift() * areaNormal(floor).normalized();
    const Polygon lifted{floor[0] + lift, floor[1] + lift, floor[2] + lift};
    graph.findTile(boundsOf(lifted), [&](const Tile& tile) {
        Polygon inTile = lifted;
        clip(inTile, tile.box);
        if (inTile.empty()) return false;
        const auto first = std::ssize(pieces);
        tile.bsp.cutUp(tile.bsp.root, inTile, tolerance.touch(), [&](std::uint32_t leaf, const Polygon& part) {
            pieces.push_back(FloorPiece::of(part, tile.room(leaf)));
        });
        const auto inSameRoom = [&](const FloorPiece& piece) { return piece.room == pieces.back().room; };
        if (std::ssize(pieces) > first + 1 && std::all_of(pieces.begin() + first, pieces.end(), inSameRoom)) {
            pieces.erase(pieces.begin() + first + 1, pieces.end());
            pieces.back().polygon.assign(inTile.begin(), inTile.end());
        }
        const auto isUseless = [&](const FloorPiece& piece) {
            return graph[piece.room].isClosed || (graph[piece.room].isSolid && inSolids == InSolids::dropped) ||
                   areaOf(piece.polygon) < tolerance.gap * boundsOf(piece.polygon).diagonal().norm();
        };
        pieces.erase(std::remove_if(pieces.begin() + first, pieces.end(), isUseless), pieces.end());
        for (auto piece = pieces.begin() + first; piece != pieces.end(); ++piece) {
            for (Vec3& corner : piece->polygon) corner -= lift;
        }
        return false;
    });
}

/// Askew, so as not to run along the walls of a level that is built on a grid.
constexpr std::array<std::array<double, 2>, 4> kLines{{{0.98, 0.2}, {0.55, 0.83}, {-0.2, 0.98}, {-0.83, 0.55}}};
constexpr double kFarthestMetres = 50;

Surroundings surroundingsAt(const Vec3& eye, const TriangleTree& opaque, int up, double metre) {
    constexpr double kWidestPillarMetres = 2;
    int others = 0, narrowLines = 0;
    for (const auto& [first, second] : kLines) {
        const Vec3 along = metre * (first * Vec3::Unit((up + 1) % 3) + second * Vec3::Unit((up + 2) % 3));
        double width = 0;
        for (const double sign : {-1.0, 1.0}) {
            const std::optional<TriangleTree::Hit> hit = opaque.cast(eye, sign * along, kFarthestMetres);
            if (!(hit && hit->isBack) && ++others > 2) return Surroundings::air;
            width += hit ? hit->distance : kFarthestMetres;
        }
        narrowLines += width <= kWidestPillarMetres ? 1 : 0;
    }
    return narrowLines >= 3 ? Surroundings::solid : Surroundings::backs;
}

}  // namespace

std::vector<FloorPiece> cutAmongRooms(const RoomGraph& graph, std::span<const Corners> floors, InSolids inSolids,
                                      const std::function<void(double)>& progress) {
    constexpr std::size_t kBatch = 256;
    std::vector<std::vector<FloorPiece>> batches((floors.size() + kBatch - 1) / kBatch);
    tbb::parallel_for(std::size_t{0}, batches.size(), [&](std::size_t batch) {
        for (std::size_t i = batch * kBatch; i < std::min(floors.size(), (batch + 1) * kBatch); ++i)
            appendPieces(graph, floors[i], inSolids, batches[batch]);
        batches[batch].shrink_to_fit();
        if (progress) progress(1 / static_cast<double>(batches.size()));
    });
    std::size_t count = 0;
    for (const std::vector<FloorPiece>& batch : batches) count += batch.size();
    std::vector<FloorPiece> pieces;
    pieces.reserve(count);
    for (std::vector<FloorPiece>& batch : batches) {
        std::ranges::move(batch, std::back_inserter(pieces));
        batch = std::vector<FloorPiece>();
    }
    returnFreeMemory();
    return pieces;
}

Surroundings surroundingsOf(std::span<const FloorPiece> floors, const TriangleTree& opaque, int upAxis, double height,
                            double metre) {
    constexpr int kSamples = 6;
    double area = 0;
    for (const FloorPiece& floor : floors) area += areaOf(floor.polygon);
    Surroundings least = floors.empty() ? Surroundings::air : Surroundings::solid;
    double untilNext = area / kSamples / 2;
    for (const FloorPiece& floor : floors) {
        if ((untilNext -= areaOf(floor.polygon)) > 0) continue;
        untilNext = std::fmod(untilNext, area / kSamples) + area / kSamples;
        const Vec3 eye = middleOf(floor.polygon) + height * Vec3::Unit(upAxis);
        least = std::min(least, surroundingsAt(eye, opaque, upAxis, metre));
        if (least == Surroundings::air) break;
    }
    return least;
}

double usualViewOf(std::span<const FloorPiece> floors, const TriangleTree& opaque, int upAxis, double height,
                   double metre) {
    const auto largest =
        std::ranges::max_element(floors, {}, [](const FloorPiece& floor) { return areaOf(floor.polygon); });
    const Vec3 eye = middleOf(largest->polygon) + height * Vec3::Unit(upAxis);
    WeightedValues views;
    for (const auto& [first, second] : kLines) {
        const Vec3 along = metre * (first * Vec3::Unit((upAxis + 1) % 3) + second * Vec3::Unit((upAxis + 2) % 3));
        for (const double sign : {-1.0, 1.0}) {
            const std::optional<TriangleTree::Hit> hit = opaque.cast(eye, sign * along, kFarthestMetres);
            views.add(hit ? hit->distance : kFarthestMetres, 1);
        }
    }
    return views.quantile(0.5);
}

}  // namespace pvsbake
