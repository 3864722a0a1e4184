#include "bake/crack_advice.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <numeric>
#include <set>

#include "base/text.hpp"
#include "cells/cell_shape.hpp"
#include "space/back_portals.hpp"

namespace pvsbake {
namespace {

constexpr std::size_t kCellsForCracks = 24;
constexpr std::array kGapsToTry{0.002, 0.005, 0.01, 0.02};
/// A gap closes cracks up to this share of its width.
constexpr double kClosedShare = 0.751;
/// Cracks matter if they cost these shares of what is drawn and of the scene.
constexpr double kMuchOfDrawn = 0.3, kMuchOfScene = 0.01;
/// The least gap that brings this share of the saving is advised.
constexpr double kMostOfSaving = 0.95;

/// A trial with another gap takes a room graph, so one is made only if shutting the narrow portals saves the first
/// share, or if the second share of all portals is narrow and a player draws half of the scene.
constexpr double kSignOfCracks = 0.15, kManyNarrow = 0.02;

struct SampleCell {
    CellShape shape;
    Vec3 eye;
};

/// Cells of the least size, spread evenly over the floor.
std::vector<SampleCell> sampleCells(const Layout& layout, const RoomGraph& graph, std::span<const CellTask> tasks) {
    const RegionCutter cutter(graph, layout.cells);
    std::vector<double> floorUpTo;
    for (const CellTask& task : tasks) {
        const double floor = task.isStoodIn && !task.isAir ? cutter.floorAreaOf(task.region) : 0;
        floorUpTo.push_back(floor + (floorUpTo.empty() ? 0 : floorUpTo.back()));
    }
    std::vector<SampleCell> cells;
    for (std::size_t i = 0; i < kCellsForCracks && floorUpTo.back() > 0; ++i) {
        const double floor = floorUpTo.back() * (static_cast<double>(i) + 0.5) / kCellsForCracks;
        Region region =
            tasks[static_cast<std::size_t>(std::ranges::lower_bound(floorUpTo, floor) - floorUpTo.begin())].region;
        for (std::vector<Region> parts; !(parts = cutter.subdivide(region)).empty();)
            region = std::move(
                *std::ranges::max_element(parts, {}, [&](const Region& part) { return cutter.sizeInCells(part); }));
        std::optional<CellShape> cell = carveCell(graph, region.box, region.rooms);
        if (!cell || region.floors.empty()) continue;
        const auto areaOfPiece = [](const FloorPiece& piece) { return areaOf(piece.polygon); };
        Vec3 eye = middleOf(std::ranges::max_element(region.floors, {}, areaOfPiece)->polygon);
        eye[layout.cells.upAxis] += layout.cells.eyeLow + graph.tolerance.gap;
        cells.push_back({std::move(*cell), eye});
    }
    return cells;
}

double meanOf(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Of the narrow portals out of the air around `cell`, the one that looks largest from it. Null if there is none.
const Portal* worstCrackNear(const RoomGraph& graph, const CellShape& cell, double leastWidth) {
    constexpr std::size_t kMostRooms = 2000;
    std::vector<RoomId> rooms = cell.rooms;
    std::set<RoomId> reached(rooms.begin(), rooms.end());
    std::vector<const Portal*> narrow;
    for (std::size_t i = 0; i < rooms.size() && i < kMostRooms; ++i) {
        for (const Portal& portal : graph.portalsOf(graph[rooms[i]])) {
            if (portal.width < leastWidth) {
                narrow.push_back(&portal);
            } else if (portal.to != RoomId::outside && reached.insert(portal.to).second) {
                rooms.push_back(portal.to);
            }
        }
    }
    const auto worst = std::ranges::max_element(narrow, {}, [&](const Portal* portal) {
        const Box box = toBox(portal->box);
        return box.diagonal().norm() / (box.center() - cell.box.center()).cwiseAbs().cwiseMax(cell.box.sizes()).norm();
    });
    return worst == narrow.end() ? nullptr : *worst;
}

std::vector<std::uint32_t> objectsAround(const Scene& scene, const Box& box) {
    std::set<std::uint32_t> objects;
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.opaque && box.intersects(boundsOf(scene.corners(triangle)))) objects.insert(triangle.object);
    }
    return {objects.begin(), objects.end()};
}

/// What the sample cells draw as the level is, and what they would with a wider gap.
class CrackTrial {
public:
    CrackTrial(const Layout& layout, const SweepMethod& method, std::span<const SampleCell> cells, bool shutsDoors)
        : layout_(layout),
          method_(method),
          graph_(*method.graphs()[0].graph),
          cells_(cells),
          triangles_(objectTriangleCounts(layout.scene)),
          all_(std::accumulate(triangles_.begin(), triangles_.end(), 0.0)),
          shut_(shutsDoors ? layout.doors.size() : 0, 1) {}

    [[nodiscard]] std::optional<Advice> advice() const {
        const std::vector<double> now = drawnPast(0);
        if (!hasSignsOfCracks(meanOf(now))) return std::nullopt;
        auto gap = kGapsToTry.rbegin();
        std::vector<double> then = drawnWith(*gap);
        const double saving = meanOf(now) - meanOf(then);
        if (saving < std::max(kMuchOfDrawn * meanOf(now), kMuchOfScene * all_)) return std::nullopt;
        for (; gap + 1 != kGapsToTry.rend() && layout_.scene.fromMetres(gap[1]) > graph_.tolerance.gap; ++gap) {
            std::vector<double> narrower = drawnWith(gap[1]);
            if (meanOf(now) - meanOf(narrower) < kMostOfSaving * saving) break;
            then = std::move(narrower);
        }
        return adviceOn(*gap, now, then);
    }

private:
    [[nodiscard]] double widthClosedBy(double gap) const { return kClosedShare * layout_.scene.fromMetres(gap); }

    /// Cracks inside a tile need not be portals, so shutting the narrow ones may save far less than a wider gap does.
    /// With the doors shut, the sign is that they save little.
    [[nodiscard]] bool hasSignsOfCracks(double drawn) const {
        if (!shut_.empty())
            return drawn > (1 - kMuchOfDrawn) * meanOf(CrackTrial(layout_, method_, cells_, false).drawnPast(0));
        const double width = widthClosedBy(kGapsToTry.back());
        const auto narrow =
            std::ranges::count_if(graph_.portals, [&](const Portal& portal) { return portal.width < width; });
        return (static_cast<double>(narrow) > kManyNarrow * static_cast<double>(graph_.portals.size()) &&
                2 * drawn > all_) ||
               (narrow > 0 && meanOf(drawnPast(width)) < (1 - kSignOfCracks) * drawn);
    }

    /// Portals under `leastWidth` count as shut.
    [[nodiscard]] std::vector<double> drawnPast(double leastWidth) const {
        std::vector<std::vector<RoomId>> rooms;
        for (const SampleCell& cell : cells_) rooms.push_back(cell.shape.rooms);
        return drawnIn(method_, rooms, leastWidth);
    }

    [[nodiscard]] std::vector<double> drawnWith(double gap) const {
        GraphSettings settings = layout_.graph;
        settings.tolerance = {layout_.scene.fromMetres(gap)};
        std::vector<Box> eyeSpace;
        for (const SampleCell& cell : cells_)
            eyeSpace.push_back(grown(cell.shape.box, layout_.sweep.fineReach / 2).intersection(graph_.bounds));
        RoomGraph graph = buildRoomGraph(layout_.scene, eyeSpace, settings);
        std::vector<std::vector<RoomId>> rooms;
        std::vector<RoomId> all;
        for (const SampleCell& cell : cells_) {
            rooms.push_back(roomsConnectedWithin(graph, roomsIn(graph, Box(cell.eye)).at(0), cell.shape.box));
            all.insert(all.end(), rooms.back().begin(), rooms.back().end());
        }
        openBacks(graph, layout_.scene, all);
        return drawnIn(SweepMethod(graph, layout_.sweep), rooms, 0);
    }

    [[nodiscard]] std::vector<double> drawnIn(const SweepMethod& method, std::span<const std::vector<RoomId>> rooms,
                                              double leastWidth) const {
        std::vector<double> drawn(cells_.size());
        tbb::parallel_for(std::size_t{0}, cells_.size(), [&](std::size_t i) {
            std::vector<std::uint8_t> seen(triangles_.size()), gatesMet(method.graphs()[0].graph->gates.size());
            SweepJob job{{cells_[i].shape.box, rooms[i], seen}, {}, static_cast<float>(leastWidth)};
            job.shutDoors = shut_;
            job.gatesMet = gatesMet;
            Sweeper(method).sweep(job);
            for (std::size_t object = 0; object < seen.size(); ++object)
                drawn[i] += seen[object] != 0 ? triangles_[object] : 0;
        });
        return drawn;
    }

    /// A place, and the objects at it.
    using Culprit = std::pair<Box, std::vector<std::uint32_t>>;

    [[nodiscard]] Culprit crackNear(const SampleCell& cell, double gap) const {
        const Portal* const crack = worstCrackNear(graph_, cell.shape, widthClosedBy(gap));
        const Box place = crack != nullptr ? toBox(crack->box) : cell.shape.box;
        return {place, objectsAround(layout_.scene, grown(place, layout_.scene.fromMetres(gap)))};
    }

    [[nodiscard]] Culprit doorNear(const SampleCell& cell) const {
        const auto distanceOf = [&](const Door& door) { return door.shut.exteriorDistance(cell.eye); };
        const Door& nearest = *std::ranges::min_element(layout_.doors, {}, distanceOf);
        return {nearest.shut, nearest.objects};
    }

    [[nodiscard]] Advice adviceOn(double gap, std::span<const double> now, std::span<const double> then) const {
        const Scene& scene = layout_.scene;
        std::size_t worst = 0;
        for (std::size_t i = 0; i < cells_.size(); ++i) worst = now[i] - then[i] > now[worst] - then[worst] ? i : worst;
        const auto [place, objects] = shut_.empty() ? crackNear(cells_[worst], gap) : doorNear(cells_[worst]);
        Advice advice{shut_.empty() ? "cracks" : "door-clearance", {}, objects};
        advice.message = fmt::format(
            "{} under {:.2g} mm wide, as near {:.2f} at {}, make a player draw about {} triangles instead of {}{}; "
            "close them, or give --gap {}",
            shut_.empty() ? "cracks" : "clearances around doors", 1000 * kClosedShare * gap,
            fmt::join(toPoint(place.center() + layout_.origin), ","),
            advice.objects.empty() ? "eye height" : listedObjects(scene, advice.objects),
            withCommas(static_cast<std::uint64_t>(meanOf(now))), withCommas(static_cast<std::uint64_t>(meanOf(then))),
            shut_.empty() ? "" : " while the doors are shut", gap);
        return advice;
    }

    const Layout& layout_;
    const SweepMethod& method_;
    const RoomGraph& graph_;
    std::span<const SampleCell> cells_;
    std::vector<std::uint32_t> triangles_;
    double all_;
    std::vector<std::uint8_t> shut_;  ///< Empty if the doors are open.
};

}  // namespace

std::vector<Advice> adviceOnCracks(const Layout& layout, const SweepMethod& method, std::span<const CellTask> tasks) {
    const RoomGraph& graph = *method.graphs()[0].graph;
    if (layout.scene.fromMetres(kGapsToTry.back()) <= graph.tolerance.gap) return {};
    const std::vector<SampleCell> cells = sampleCells(layout, graph, tasks);
    if (cells.empty()) return {};
    std::optional<Advice> advice = CrackTrial(layout, method, cells, false).advice();
    if (!advice && !layout.doors.empty()) advice = CrackTrial(layout, method, cells, true).advice();
    return advice ? std::vector{*advice} : std::vector<Advice>();
}

}  // namespace pvsbake
