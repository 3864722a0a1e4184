#include "analysis/why/rebake.hpp"

#include <set>

#include "analysis/baked/cell_reader.hpp"
#include "analysis/baked/cell_slices.hpp"
#include "bake/methods.hpp"
#include "space/back_portals.hpp"
#include "visibility/shield/shield_stage.hpp"

namespace pvsbake::explain {
namespace {

std::string_view stageName(Stage stage) { return kStageNames.at(static_cast<std::size_t>(stage)); }

/// The file keeps a cell's shape but not its rooms, so slices of that shape are cut up among the rooms again.
std::vector<RoomId> roomsOfCell(const detail::Contents& file, CellId cell, const RoomGraph& graph, const Vec3& origin) {
    constexpr int kSlices = 16;
    const double touch = graph.tolerance.touch();
    std::set<RoomId> rooms;
    const auto addRoomsOf = [&](const Polygon& piece) {
        graph.findTile(boundsOf(piece), [&](const Tile& tile) {
            Polygon part = piece;
            clip(part, tile.box);
            if (part.empty()) return false;
            tile.bsp.cutUp(tile.bsp.root, part, touch, [&](std::uint32_t leaf, const Polygon& inRoom) {
                // Stored planes are floats, which leaves slivers on the wrong side.
                if (areaOf(inRoom) > 2 * touch * boundsOf(inRoom).diagonal().norm()) rooms.insert(tile.room(leaf));
            });
            return false;
        });
    };
    for (int axis = 0; axis < 3; ++axis) {
        for (int slice = 0; slice < kSlices; ++slice) {
            // Uneven shares, lest a slice lie in a wall of a level that is built on a grid.
            const double share = 0.0013 + 0.9971 * slice / (kSlices - 1);
            for (Polygon& piece : sliceOfCell(file, static_cast<std::uint32_t>(cell), axis, share)) {
                for (Vec3& corner : piece) corner -= origin;
                addRoomsOf(piece);
            }
        }
    }
    return {rooms.begin(), rooms.end()};
}

/// A shut door is then a wall, and an open one glass.
Scene withDoorsAsTheyStand(Scene scene) {
    for (Object& object : scene.objects) object.door.clear();
    for (Triangle& triangle : scene.triangles) triangle.hidesWhenShut = false;
    return scene;
}

Layout layoutAgain(const Scene& scene, const BakeSettings& settings) {
    Layout layout(withDoorsAsTheyStand(scene), settings, {});
    layout.findFloors(settings, {});
    return layout;
}

}  // namespace

std::optional<std::string_view> onlyCullingStage(const BakeSettings& settings) {
    if (settings.method == Method::shield) return stageName(Stage::shield);
    if (shieldSettingsOf(settings, 0).occluders == 0) return stageName(traitsOf(settings.method).stage);
    return std::nullopt;
}

Rebake::Rebake(const Scene& scene, const detail::Contents& file, const BakeSettings& settings, CellId cell)
    : layout(layoutAgain(scene, settings)),
      graph(buildRoomGraph(layout.scene, layout.eyeSpace, layout.graph)),
      box(toBox(file.cellBounds[static_cast<std::size_t>(cell)]).translated(-layout.origin)),
      rooms(roomsOfCell(file, cell, graph, layout.origin)),
      file_(file),
      settings_(settings),
      cell_(cell) {
    openBacks(graph, layout.scene, rooms);
}

void Rebake::blame(std::uint32_t object, Explanation& explanation) const {
    const MethodTraits& traits = traitsOf(settings_.method);
    const std::unique_ptr<VisibilityMethod> method = makeMethod(settings_, layout, graph);
    std::vector<std::uint8_t> seen(layout.scene.objects.size());
    // Some methods find their PVS from their map, so it is asked for as in the bake.
    std::optional<BarrierDepths> depths;
    if (traits.mapLevel && file_.occlusionMaps) depths.emplace(*traits.mapLevel);
    method->makeWorker()->look({box, rooms, seen, depths ? &*depths : nullptr});
    if (seen[object] == 0) {
        explanation.stage = stageName(traits.stage);
        return;
    }
    std::vector<std::uint32_t> kept;
    for (std::uint32_t other = 0; other < seen.size(); ++other) {
        if (seen[other] != 0) kept.push_back(other);
    }
    if (shieldRemoves(object, std::move(kept))) {
        explanation.stage = stageName(Stage::shield);
    } else if (traits.sizing == CellSizing::byComparing && !settings_.uniformCells &&
               static_cast<std::size_t>(cell_) >= settings_.handMadeCells.size()) {
        explanation.stage = stageName(traits.stage);
        explanation.byLargerCell = true;
    }
}

bool Rebake::shieldRemoves(std::uint32_t object, std::vector<std::uint32_t> keptByMethod) const {
    ShieldSettings chosen = shieldSettingsOf(settings_, graph.tolerance.gap);
    // The bake's allowance went on a list that is not stored, so here it must not run out sooner.
    chosen.leastWork = ShieldSettings::withoutSweep().leastWork;
    const ShieldStage shield(layout.scene, chosen);
    ShieldStage::Worker worker(shield);
    const auto removesFrom = [&](std::vector<std::uint32_t> visible) {
        shield.trim(worker, grown(box, 2 * graph.tolerance.touch()), visible);
        return !std::ranges::binary_search(visible, object);
    };
    // That list lay between what the method keeps and what the file does.
    std::vector<std::uint32_t> stored = CellReader(file_).objects(static_cast<std::uint32_t>(cell_));
    stored.insert(std::ranges::lower_bound(stored, object), object);
    return removesFrom(std::move(keptByMethod)) || removesFrom(std::move(stored));
}

}  // namespace pvsbake::explain
