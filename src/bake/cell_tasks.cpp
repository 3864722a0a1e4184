#include "bake/cell_tasks.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "cells/air_regions.hpp"
#include "cells/floor_pieces.hpp"
#include "cells/reachable_floor.hpp"
#include "cells/roofs.hpp"

namespace pvsbake {
namespace {

std::vector<FloorPiece> floorsReachedFromStarts(const Layout& layout, const RoomGraph& graph,
                                                std::vector<FloorPiece> floors, const BakeListener& listener) {
    for (FloorPiece& floor : cutAmongRooms(graph, layout.floor.passable, InSolids::kept)) {
        floor.isStandable = false;
        floors.push_back(std::move(floor));
    }
    const Scene& scene = layout.scene;
    const Walker walker{scene.upAxis, scene.fromMetres(1), scene.fromMetres(0.5), layout.cells.eyeHigh};
    ReachableFloor reachable = reachableFloor(graph, floors, layout.starts, walker, listener.advance);
    if (!reachable.startsOverNothing.empty()) {
        throw Error(
            fmt::format("there is no walkable floor under --start {:.12g}; give a point where a player stands",
                        fmt::join(toPoint(layout.starts[reachable.startsOverNothing[0]] + layout.origin), ",")));
    }
    std::erase_if(reachable.floors, [](const FloorPiece& floor) { return !floor.isStandable; });
    return std::move(reachable.floors);
}

void beginStep(const BakeListener& listener, std::string_view step) {
    if (listener.begin) listener.begin(step);
}

/// Drops the regions inside solids, unless a start vouches for them, and marks those that nobody would stand in.
std::vector<CellTask> tasksOutsideSolids(std::vector<Region> regions, const Layout& layout) {
    const Scene& scene = layout.scene;
    std::vector<Surroundings> around(regions.size(), Surroundings::air);
    if (!scene.floorsOfEitherWinding && layout.starts.empty()) {
        tbb::parallel_for(std::size_t{0}, regions.size(), [&](std::size_t i) {
            around[i] = surroundingsOf(regions[i].floors, layout.opaque, scene.upAxis, layout.cells.eyeLow,
                                       scene.fromMetres(1));
        });
    }
    // A scene with no other air is wound the wrong way.
    const bool trustsWinding = std::ranges::count(around, Surroundings::air) > 0;
    std::vector<CellTask> tasks;
    for (std::size_t i = 0; i < regions.size(); ++i) {
        if (trustsWinding && around[i] == Surroundings::solid) continue;
        tasks.push_back(
            {.region = std::move(regions[i]), .isStoodIn = !trustsWinding || around[i] == Surroundings::air});
    }
    return tasks;
}

/// A roof keeps its cells, since a player may find a way up. But in the figures it would flatter the rooms beneath.
void discountRoofs(std::vector<CellTask>& tasks, const Layout& layout) {
    std::vector<CellTask*> stoodIn;
    std::vector<const Region*> regions;
    for (CellTask& task : tasks) {
        if (!task.isStoodIn || task.region.floors.empty()) continue;
        stoodIn.push_back(&task);
        regions.push_back(&task.region);
    }
    const std::vector<bool> isRoof =
        findBareRoofs(regions, layout.opaque, layout.scene.upAxis, layout.scene.fromMetres(1));
    if (std::ranges::count(isRoof, false) == 0) return;
    for (std::size_t i = 0; i < stoodIn.size(); ++i) stoodIn[i]->isStoodIn = !isRoof[i];
}

void addFixedTasks(const RegionCutter& cutter, Region region, int levels, bool inLayers, std::vector<CellTask>& tasks) {
    std::vector<Region> parts = levels > 0 ? cutter.subdivide(region) : std::vector<Region>();
    for (Region& part : parts) addFixedTasks(cutter, std::move(part), levels - 1, inLayers, tasks);
    if (!parts.empty()) return;
    if (!inLayers) return tasks.push_back({std::move(region), true});
    for (Region& layer : cutter.layersOf(std::move(region))) tasks.push_back({std::move(layer), true});
}

}  // namespace

std::vector<FloorPiece> floorsInRooms(const Layout& layout, const RoomGraph& graph, const BakeListener& listener) {
    beginStep(listener, "laying floors in rooms");
    const InSolids inSolids = layout.starts.empty() ? InSolids::dropped : InSolids::kept;
    std::vector<FloorPiece> floors = cutAmongRooms(graph, layout.floor.standable, inSolids, listener.advance);
    // A scene with no other floor is wound the wrong way.
    if (floors.empty()) floors = cutAmongRooms(graph, layout.floor.standable, InSolids::kept);
    if (layout.starts.empty()) return floors;
    beginStep(listener, "walking from the start");
    return floorsReachedFromStarts(layout, graph, std::move(floors), listener);
}

std::vector<CellTask> tasksOverFloors(std::vector<FloorPiece> floors, const Layout& layout, const RoomGraph& graph,
                                      const BakeListener& listener) {
    beginStep(listener, "placing cells");
    return tasksOutsideSolids(RegionCutter(graph, layout.cells).overFloors(std::move(floors), listener.advance),
                              layout);
}

std::vector<Region> airAround(const std::vector<CellTask>& tasks, const Layout& layout, const RoomGraph& graph) {
    const std::vector<double> sweeps = sweepsOf(layout, graph, tasks);
    std::vector<AirSource> sources(tasks.size());
    tbb::parallel_for(std::size_t{0}, tasks.size(), [&](std::size_t i) {
        const Region& region = tasks[i].region;
        if (!tasks[i].isStoodIn || region.floors.empty()) return;
        const double view = usualViewOf(region.floors, layout.opaque, layout.cells.upAxis, layout.cells.eyeHigh,
                                        layout.scene.fromMetres(1));
        const double roominess = std::min(view * view / tuning::kSmallRoomSquareMetres, tuning::kMostRoominess);
        sources[i] = {&region,
                      sweeps[i] / std::max(layout.effort.sweepsPerAirBox, roominess * tuning::kLeastSweepsPerAirBox)};
    });
    std::erase_if(sources, [](const AirSource& source) { return source.region == nullptr; });
    Box limits = layout.regions.empty() ? graph.bounds : Box();
    for (const Box& region : layout.regions) limits.extend(region);
    return airRegionsAround(sources, graph, {layout.cells.upAxis, layout.airReach, 2 * layout.cells.cellSize, limits});
}

std::vector<CellTask> cutIntoCells(std::vector<CellTask> tasks, const Layout& layout, const RoomGraph& graph,
                                   CellSizing sizing) {
    if (sizing == CellSizing::byComparing && !layout.cells.grid) return tasks;
    const RegionCutter cutter(graph, layout.cells);
    const int levels = layout.cells.grid ? std::numeric_limits<int>::max() : 2;
    std::vector<CellTask> cells;
    for (CellTask& task : tasks) {
        if (task.isFixed) {
            cells.push_back(std::move(task));
        } else {
            const std::size_t first = cells.size();
            addFixedTasks(cutter, std::move(task.region), levels, sizing == CellSizing::fixedInLayers, cells);
            for (CellTask& cell : std::span(cells).subspan(first)) {
                cell.isStoodIn = task.isStoodIn;
                cell.isInVolume = task.isInVolume;
            }
        }
    }
    return cells;
}

std::vector<CellTask> planCells(const Layout& layout, const RoomGraph& graph, CellSizing sizing,
                                const BakeListener& listener) {
    const RegionCutter cutter(graph, layout.cells);
    std::vector<CellTask> tasks;
    for (const Box& box : layout.handMadeCells) tasks.push_back({cutter.handMade(box), true});
    if (tasks.empty()) tasks = tasksOverFloors(floorsInRooms(layout, graph, listener), layout, graph, listener);
    std::vector<Region> air = layout.airReach > 0 ? airAround(tasks, layout, graph) : std::vector<Region>();
    if (!layout.isFloorChosen) discountRoofs(tasks, layout);
    for (const Box& volume : layout.volumes) {
        for (Region& region : cutter.inVolume(volume))
            tasks.push_back({.region = std::move(region), .isInVolume = true});
    }
    if (tasks.empty()) throw noWalkableFloor(layout);
    tasks = cutIntoCells(std::move(tasks), layout, graph, sizing);
    for (Region& region : air) tasks.push_back({.region = std::move(region), .isFixed = true, .isAir = true});
    return tasks;
}

std::vector<double> sweepsOf(const Layout& layout, const RoomGraph& graph, const std::vector<CellTask>& tasks) {
    const RegionCutter cutter(graph, layout.cells);
    std::vector<double> sweeps;
    sweeps.reserve(tasks.size());
    for (const CellTask& task : tasks) {
        sweeps.push_back(task.isFixed ? 1 : 1 + std::min(cutter.sizeInCells(task.region), 16.0));
    }
    return sweeps;
}

}  // namespace pvsbake
