#include "bake/update_plan.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "bake/bake_identity.hpp"
#include "bake/decode_settings.hpp"
#include "scene/reach.hpp"
#include "space/tree_of_boxes.hpp"
#include "update/vacant_space.hpp"

namespace pvsbake {
namespace {

/// Floor may count this far from a navmesh, and an edit may change what counts this far from itself. In metres.
constexpr double kFloorMargin = 1;

/// The bounds of the triangles that only one of the two has.
std::vector<Box> differenceOfMeshes(std::vector<Corners> one, std::vector<Corners> other) {
    const auto isLess = [](const Corners& a, const Corners& b) {
        return std::ranges::lexicographical_compare(
            a, b, [](const Vec3& p, const Vec3& q) { return std::ranges::lexicographical_compare(p, q); });
    };
    std::ranges::sort(one, isLess);
    std::ranges::sort(other, isLess);
    std::vector<Corners> differing;
    std::ranges::set_symmetric_difference(one, other, std::back_inserter(differing), isLess);
    std::vector<Box> boxes;
    boxes.reserve(differing.size());
    for (const Corners& corners : differing) boxes.push_back(boundsOf(corners));
    return boxes;
}

/// Throws Error unless the file was baked with these settings. Its navmesh, which is returned, may differ.
std::vector<Corners> navmeshIfAlike(const update::EarlierBake& earlier, const Layout& layout, BakeSettings settings) {
    std::vector<Corners> navmesh = decodeSettings(earlier.file).navmesh;
    if (!navmesh.empty() && !settings.navmesh.empty()) settings.navmesh = navmesh;
    if (const BakeIdentity wanted = identityOf(earlier.identity.scene, settings); wanted != earlier.identity)
        throw Error(fmt::format("it was baked with other settings ({})", settingsDifference(earlier.identity, wanted)));
    if (earlier.file.gap != layout.graph.tolerance.gap) throw Error("the scene's unit or size calls for another gap");
    if (!settings.handMadeCells.empty() && earlier.firstFloating != settings.handMadeCells.size())
        throw Error("it lacks a cell for one of the boxes in --cells");
    return navmesh;
}

}  // namespace

UpdatePlan::UpdatePlan(const update::EarlierBake& bake, const Layout& layout, const BakeSettings& settings,
                       std::span<const ObjectNote> notes)
    : earlier(bake), changes(bake, layout.scene, notes), isKept_(bake.cellCount()) {
    const Scene& scene = layout.scene;
    const double margin = scene.fromMetres(std::max({kFloorMargin, settings.headroom, settings.footprint}));
    update::EditedScene edited{scene.objects,
                               notes,
                               objectReaches(scene),
                               objectTriangleCounts(scene),
                               !doorsOf(scene).empty(),
                               layout.cells.cellSize / 2,
                               {}};
    for (const Box& box : differenceOfMeshes(navmeshIfAlike(earlier, layout, settings), settings.navmesh)) {
        edited.replanned.push_back(layout.cells.eyesOver(grown(box, scene.fromMetres(kFloorMargin))));
        zones_.push_back(grown(box, margin).translated(-layout.origin));
    }
    for (const std::uint32_t object : changes.added) {
        if (notes[object].shapesCells) zones_.push_back(grown(edited.reaches[object], margin));
    }
    for (const std::uint32_t object : changes.gone) {
        if (earlier.notes.objects[object].shapesCells)
            zones_.push_back(grown(toBox(earlier.file.objectBounds[object]), margin).translated(-layout.origin));
    }
    for (Box& reach : edited.reaches) reach.translate(layout.origin);

    kept = keptCellsOf(earlier, changes, edited);
    if (static_cast<double>(kept.size()) < tuning::kLeastKept * earlier.cellCount())
        throw Error("the edit may be seen from nearly all of its cells");
    for (const update::KeptCell& cell : kept) isKept_[cell.number] = true;

    std::vector<Box> wanted = zones_;
    for (std::uint32_t cell = 0; cell < earlier.firstFloating; ++cell) {
        if (isKept_[cell]) continue;
        Box& floors = wanted.emplace_back(toBox(earlier.file.cellBounds[cell]).translated(-layout.origin));
        floors.min()[scene.upAxis] -= layout.cells.eyeHigh + (settings.navmesh.empty() ? 0 : margin);
    }
    wanted_ = treeOfBoxes(wanted);
}

bool UpdatePlan::isWanted(const Box& floor) const { return touchesAny(wanted_, floor); }

Focus UpdatePlan::focusIn(const Layout& layout, const BakeSettings& settings) const {
    Focus focus{earlier.notes.size, {}, {}};
    // What a start leads to may have changed anywhere.
    if (!layout.starts.empty()) return focus;
    focus.isWanted = [this](const Box& floor) { return isWanted(floor); };
    // A sweep leaves the finest graph after its first ring, unless its view is narrow or it looks for cells.
    const double ring = effortFor(settings.quality, focus.size).fineReach;
    for (std::uint32_t cell = 0; cell < earlier.file.fineCells; ++cell) {
        const Box box = toBox(earlier.file.cellBounds[cell]).translated(-layout.origin);
        if (settings.cellToCell || isWanted(grown(box, ring * layout.cells.cellSize))) focus.eyeSpace.push_back(box);
    }
    return focus;
}

std::vector<CellTask> UpdatePlan::planCells(const Layout& layout, const RoomGraph& graph,
                                            const BakeListener& listener) {
    const update::VacantSpace vacant(earlier, isKept_, graph, layout.cells, layout.origin);
    const RegionCutter cutter(graph, layout.cells);
    const std::uint32_t firstAir = earlier.file.fineCells;
    std::vector<CellTask> tasks, overFloors;
    const auto add = [&](CellTask task, std::uint32_t place) {
        for (CellTask& part : cutIntoCells({std::move(task)}, layout, graph, CellSizing::byComparing)) {
            tasks.push_back(std::move(part));
            places.push_back(place);
        }
    };

    for (std::uint32_t cell = 0; cell < layout.handMadeCells.size(); ++cell) {
        if (!isKept_[cell]) add({cutter.handMade(layout.handMadeCells[cell]), true}, cell);
    }
    if (layout.handMadeCells.empty()) {
        std::vector<FloorPiece> floors = floorsInRooms(layout, graph, listener);
        if (layout.starts.empty())
            std::erase_if(floors, [&](const FloorPiece& floor) { return !isWanted(boundsOf(floor.polygon)); });
        overFloors = tasksOverFloors(vacant.floorsAmong(floors, layout.opaque), layout, graph, listener);
    }
    for (CellTask task : overFloors) {
        task.isStoodIn = task.isStoodIn && !vacant.wasDiscounted(task.region);
        add(std::move(task), earlier.firstFloating);
    }

    std::vector<std::optional<Region>> again(earlier.cellCount());
    tbb::parallel_for(earlier.firstFloating, earlier.cellCount(), [&](std::uint32_t cell) {
        if (!isKept_[cell]) again[cell] = vacant.airIn(cell);
    });
    for (std::uint32_t cell = earlier.firstFloating; cell < firstAir; ++cell) {
        if (std::optional<Region>& air = again[cell]) add({.region = std::move(*air), .isInVolume = true}, cell);
    }
    for (const Box& volume : layout.volumes) {
        Box opened;
        for (const Box& zone : zones_) {
            if (zone.intersects(volume)) opened.extend(zone.intersection(volume));
        }
        for (Region& region : opened.isEmpty() ? std::vector<Region>() : cutter.inVolume(opened)) {
            if (std::optional<Region> part = vacant.newPartOf(std::move(region), earlier.firstFloating, firstAir))
                add({.region = std::move(*part), .isInVolume = true}, firstAir);
        }
    }

    for (std::uint32_t cell = firstAir; cell < earlier.cellCount(); ++cell) {
        if (std::optional<Region>& air = again[cell])
            add({.region = std::move(*air), .isFixed = true, .isAir = true}, cell);
    }
    if (layout.airReach == 0) return tasks;
    const detail::BoundsTree zones = treeOfBoxes(zones_);
    if (layout.starts.empty())
        std::erase_if(overFloors, [&](const CellTask& task) { return !touchesAny(zones, task.region.box); });
    for (Region& region : airAround(overFloors, layout, graph)) {
        if (std::optional<Region> part = vacant.newPartOf(std::move(region), firstAir, earlier.cellCount()))
            add({.region = std::move(*part), .isFixed = true, .isAir = true}, earlier.cellCount());
    }
    return tasks;
}

void UpdatePlan::carryOver(std::span<ObjectNote> notes) const {
    for (std::size_t object = 0; object < changes.objectNow.size(); ++object) {
        if (const std::uint32_t now = changes.objectNow[object]; now != update::kGone)
            notes[now].shapesCells = notes[now].shapesCells || earlier.notes.objects[object].shapesCells;
    }
}

}  // namespace pvsbake
