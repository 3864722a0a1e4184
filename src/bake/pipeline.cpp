#include "bake/pipeline.hpp"

#include <xxhash.h>

#include <set>

#include "advice/scene_advice.hpp"
#include "bake/backs_advice.hpp"
#include "bake/bake_identity.hpp"
#include "bake/cell_tasks.hpp"
#include "bake/crack_advice.hpp"
#include "bake/layout_advice.hpp"
#include "base/cpu_clock.hpp"
#include "base/memory.hpp"
#include "file/piece_section.hpp"
#include "file/surface_table.hpp"
#include "scene/load_scene.hpp"
#include "space/back_portals.hpp"

namespace pvsbake {
namespace {

constexpr int kHeadZstdLevel = 9;

/// What must be taken from the scene before it is moved to the origin.
FileHead headOf(const Scene& scene, const BakeSettings& settings) {
    FileHead head;
    head.plan.bake = identityOf(hashScene(scene), settings);
    head.flags = traitsOf(settings.method).flags | (settings.cullBackfaces ? format::kBackfacesCulled : 0);
    if (!settings.navmesh.empty()) head.navmesh = Packer(kHeadZstdLevel).pack(encodeNavmesh(settings.navmesh));
    head.linksCells = settings.cellToCell;
    return head;
}

std::unique_ptr<ShieldStage> makeShield(const Layout& layout, const BakeSettings& settings, StageTotals& stages) {
    const ShieldSettings chosen = shieldSettingsOf(settings, layout.graph.tolerance.gap);
    if (chosen.occluders == 0) return nullptr;
    auto shield = std::make_unique<ShieldStage>(layout.scene, chosen);
    stages[Stage::rank].cpuSeconds += shield->setUpCost().rankSeconds;
    stages[Stage::shield].cpuSeconds += shield->setUpCost().shieldSeconds;
    return shield;
}

std::uint64_t hashOfTasks(const RoomGraph& graph, const std::vector<CellTask>& tasks) {
    ByteWriter plan;
    plan.u64(graph.rooms.size());
    for (const CellTask& task : tasks) {
        for (const double number : toSixNumbers(toBounds(task.region.box))) plan.f64(number);
    }
    return XXH3_64bits(plan.bytes.data(), plan.bytes.size());
}

std::vector<RoomId> roomsOf(const std::vector<CellTask>& tasks) {
    std::vector<RoomId> rooms;
    for (const CellTask& task : tasks) rooms.insert(rooms.end(), task.region.rooms.begin(), task.region.rooms.end());
    return rooms;
}

/// Taken before the scene is moved.
struct SceneHashes {
    std::vector<std::uint64_t> objects, triangles;
};

/// `advice` names pieces.
std::vector<Advice> onWholeObjects(std::vector<Advice> advice, const Layout& layout) {
    for (Advice& each : std::span(advice).first(layout.owners.empty() ? 0 : advice.size())) {
        std::set<std::uint32_t> named;
        for (const std::uint32_t piece : std::exchange(each.objects, {})) {
            if (named.insert(layout.owners[piece]).second) each.objects.push_back(layout.owners[piece]);
        }
    }
    return advice;
}

/// Only the sweep's files can be updated.
std::vector<ObjectNote> notesOnPieces(const SceneHashes& hashes, const Layout& layout, const BakeSettings& settings) {
    std::vector<ObjectNote> notes;
    notes.reserve(layout.owners.size());
    for (const std::uint32_t owner : layout.owners)
        notes.push_back({layout.cutting[owner].empty() ? hashes.objects[owner] : 0});
    for (std::size_t i = 0; i < layout.scene.triangles.size(); ++i) {
        const Triangle& triangle = layout.scene.triangles[i];
        if (!layout.cutting[layout.owners[triangle.object]].empty()) notes[triangle.object].hash += hashes.triangles[i];
        bool& shapesCells = notes[triangle.object].shapesCells;
        shapesCells = shapesCells || triangle.opaque || triangle.hidesWhenShut ||
                      (settings.navmesh.empty() ? isFloor(layout.scene, triangle, settings.maxSlopeDegrees)
                                                : triangle.mayBeFloor);
    }
    return notes;
}

std::unique_ptr<UpdatePlan> planUpdate(const Forerun& forerun, const Layout& layout, const BakeSettings& settings,
                                       std::span<const ObjectNote> notes) {
    if (forerun.earlier == nullptr) return nullptr;
    try {
        if (settings.method != Method::sweep) throw Error("only --method sweep can update a file");
        return std::make_unique<UpdatePlan>(*forerun.earlier, layout, settings, notes);
    } catch (const Error& reason) {
        if (forerun.onWholeBake) forerun.onWholeBake(reason.what());
        return nullptr;
    }
}

/// Chooses the maps' depths, and notes for the next update what it must know.
void prepareMaps(Groundwork& made, const BakeSettings& settings, std::vector<ObjectNote> objects) {
    EditNotes notes{0, made.layout.size, {}, std::move(objects)};
    if (made.update) {
        const update::EarlierBake& earlier = made.update->earlier;
        notes.updates = earlier.notes.updates + (earlier.identity == made.head.plan.bake ? 0 : 1);
        notes.size = earlier.notes.size;
        notes.depths = earlier.notes.depths;
        made.update->carryOver(notes.objects);
    } else {
        notes.depths = {made.layout.cells.cellSize / 8, made.graph.bounds.sizes().maxCoeff()};
    }
    if (traitsOf(settings.method).mapLevel && settings.occlusionMaps) {
        made.head.depths = made.maps.emplace(notes.depths, settings.gamma).depths();
        made.head.mapLevel = static_cast<std::uint8_t>(*traitsOf(settings.method).mapLevel);
    } else if (settings.method == Method::sweep) {
        made.maps.emplace(notes.depths, 0, tuning::kRoughMapLevel);
    }
    if (settings.method == Method::sweep) made.head.editNotes = encodeEditNotes(notes);
}

void completeHead(Groundwork& made) {
    FileHead& head = made.head;
    head.plan.tasks = hashOfTasks(made.graph, made.tasks);
    const auto hidesOneWay = [](const Triangle& triangle) {
        return (triangle.opaque || triangle.hidesWhenShut) && triangle.oneSided;
    };
    if (std::ranges::any_of(made.layout.scene.triangles, hidesOneWay)) head.flags |= format::kOneSidedFaces;
    head.origin = made.layout.origin;
    head.tolerance = made.layout.graph.tolerance;
    head.roomCount = made.graph.rooms.size();
    head.cullsByDoors = made.layout.graph.hasGates;
    head.leftOut = made.layout.leftOut;
    head.fallbacks = made.graph.fallbacks;
    head.pieceCount = static_cast<std::uint32_t>(made.layout.scene.objects.size());
    head.pieces = encodePieces(made.layout.scene, made.layout.cutting);
    made.layout.withWholeObjects([&](const Scene& scene) { describeObjects(scene, head); });
}

/// The stages, in the order in which they run.
class Pipeline {
public:
    Pipeline(const BakeSettings& settings, const BakeListener& listener, StageTotals& spent, const Forerun& forerun)
        : settings_(settings), listener_(listener), spent_(spent), forerun_(forerun) {}

    std::unique_ptr<Groundwork> run(Scene scene) {
        during(Stage::cells, [&] { survey(std::move(scene)); });
        if (made_->update && made_->update->keepsAll()) {
            advise(adviceOnScene());
        } else {
            during(Stage::cells, [&] { findFloors(); });
            during(Stage::rooms, [&] { findRooms(); });
            during(Stage::cells, [&] { placeCells(); });
            begin("finding occluders");
            made_->shield = makeShield(made_->layout, settings_, spent_);
            prepareToLook();
        }
        during(Stage::write, [&] {
            prepareMaps(*made_, settings_, std::move(notes_));
            completeHead(*made_);
        });
        return std::move(made_);
    }

private:
    void survey(Scene scene) {
        begin("surveying the scene");
        FileHead head = headOf(scene, settings_);
        const bool sweeps = settings_.method == Method::sweep;
        const SceneHashes hashes = sweeps ? SceneHashes{hashObjects(scene), hashTriangles(scene)} : SceneHashes();
        std::vector<ObjectSurface> surfaces = measureSurfaces(scene);
        made_ = std::make_unique<Groundwork>(Groundwork{std::move(head), {std::move(scene), settings_, listener_}});
        if (!surfaces.empty())
            made_->head.surfaces =
                Packer(kHeadZstdLevel).pack(encodeSurfaces(std::move(surfaces), made_->layout.models.idleObjects()));
        if (sweeps) {
            made_->layout.cutLargeObjects();
            notes_ = notesOnPieces(hashes, made_->layout, settings_);
        }
        constexpr std::size_t kWorthCutting = 1000;
        if (made_->layout.scene.objects.size() == 1 && made_->layout.scene.triangles.size() > kWorthCutting &&
            !sweeps && listener_.warn)
            listener_.warn("the whole scene is one object, which only --method sweep cuts; use --objects cluster");
        if (forerun_.earlier != nullptr) begin("finding what changed");
        made_->update = planUpdate(forerun_, made_->layout, settings_, notes_);
    }

    void findFloors() {
        std::optional<Focus> focus;
        if (made_->update) focus = made_->update->focusIn(made_->layout, settings_);
        made_->layout.findFloors(settings_, listener_, focus ? &*focus : nullptr);
        advise(adviceOnScene());
    }

    void findRooms() {
        begin("finding rooms");
        Layout& layout = made_->layout;
        made_->graph =
            buildRoomGraph(layout.scene, std::exchange(layout.eyeSpace, {}), layout.graph, listener_.advance);
    }

    void placeCells() {
        Layout& layout = made_->layout;
        if (made_->update) {
            made_->tasks = made_->update->planCells(layout, made_->graph, listener_);
        } else {
            made_->tasks = planCells(layout, made_->graph, traitsOf(settings_.method).sizing, listener_);
            advise(onWholeObjects(adviceOnBacks(layout, made_->tasks), layout));
        }
        layout.opaque = {};
        layout.floor = {};
    }

    void prepareToLook() {
        begin("preparing to look");
        if (settings_.method == Method::sweep)
            during(Stage::rooms, [&] { openBacks(made_->graph, made_->layout.scene, roomsOf(made_->tasks)); });
        during(traitsOf(settings_.method).stage, [&] {
            made_->method = makeMethod(settings_, made_->layout, made_->graph);
            const auto* const sweep = dynamic_cast<const SweepMethod*>(made_->method.get());
            if (sweep != nullptr && !made_->update)
                advise(onWholeObjects(adviceOnCracks(made_->layout, *sweep, made_->tasks), made_->layout));
        });
    }

    /// An update knows too little of the floor and the cells to give advice on them.
    [[nodiscard]] std::vector<Advice> adviceOnScene() const {
        const Layout& layout = made_->layout;
        if (made_->update && made_->update->earlier.identity == made_->head.plan.bake)
            return made_->update->earlier.advice();
        std::vector<Advice> advice = forerun_.advice;
        const auto adviceOn = [&](const Scene& scene) {
            return made_->update ? adviceOnOutliers(scene, layout.extent) : adviceOnLayout(scene, layout, settings_);
        };
        std::ranges::move(layout.withWholeObjects(adviceOn), std::back_inserter(advice));
        return advice;
    }

    void advise(const std::vector<Advice>& more) {
        made_->head.advice.insert(made_->head.advice.end(), more.begin(), more.end());
        if (listener_.advise && !more.empty()) listener_.advise(more);
    }

    void begin(std::string_view task) const {
        if (listener_.begin) listener_.begin(task);
    }

    template <class Work>
    void during(Stage stage, const Work& work) {
        timed(spent_[stage].cpuSeconds, processCpuSeconds, [&] {
            work();
            returnFreeMemory();
        });
    }

    const BakeSettings& settings_;
    const BakeListener& listener_;
    StageTotals& spent_;
    const Forerun& forerun_;
    std::unique_ptr<Groundwork> made_;
    std::vector<ObjectNote> notes_;
};

}  // namespace

std::unique_ptr<Groundwork> layGroundwork(Scene scene, const BakeSettings& settings, const BakeListener& listener,
                                          StageTotals& spent, const Forerun& forerun) {
    return Pipeline(settings, listener, spent, forerun).run(std::move(scene));
}

}  // namespace pvsbake
