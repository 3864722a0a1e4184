#include "bake/bake.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <mutex>
#include <numeric>
#include <utility>

#include "bake/cell_to_cell.hpp"
#include "bake/file_writer.hpp"
#include "base/cpu_clock.hpp"
#include "base/random.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake {
namespace {

void begin(const BakeListener& listener, std::string_view task) {
    if (listener.begin) listener.begin(task);
}

/// About how many sweeps each task takes, if it splits.
std::vector<double> effortsOf(const Layout& layout, const RoomGraph& graph, const std::vector<CellTask>& tasks) {
    const RegionCutter cutter(graph, layout.cells);
    std::vector<double> efforts;
    efforts.reserve(tasks.size());
    for (const CellTask& task : tasks) {
        efforts.push_back(task.isFixed ? 1 : 1 + std::min(cutter.sizeInCells(task.region), 16.0));
    }
    return efforts;
}

/// Tasks are taken in a random order, so that those done are a fair sample for estimating the time left.
std::vector<BakedCell> bakeCells(const BakeContext& context, std::vector<CellTask> tasks,
                                 const std::vector<double>& efforts, const BakeListener& listener, BakeReport& report) {
    std::vector<std::size_t> order(tasks.size());
    std::iota(order.begin(), order.end(), 0U);
    Random random(1);
    for (std::size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[random.below(i)]);

    std::vector<std::vector<BakedCell>> byTask(tasks.size());
    std::atomic<std::size_t> taken = 0;
    std::mutex reporting;
    tbb::parallel_for(0, tbb::this_task_arena::max_concurrency(), [&](int) {
        CellBaker baker(context);
        for (std::size_t turn = taken++; turn < order.size() && !tbb::is_current_task_group_canceling();
             turn = taken++) {
            const std::size_t task = order[turn];
            byTask[task] = baker.bake(std::exchange(tasks[task], {}));
            if (listener.advance) listener.advance(efforts[task] / context.effort);
        }
        const std::scoped_lock lock(reporting);
        report.stages.add(baker.totals);
        report.cellsOutOfShieldWork += baker.cellsOutOfShieldWork;
    });

    std::vector<BakedCell> cells;
    for (std::vector<BakedCell>& some : byTask) std::ranges::move(std::exchange(some, {}), std::back_inserter(cells));
    if (cells.empty()) throw noWalkableFloor(context.layout);
    if (cells.size() > format::kMaxCells) throw tooManyCells();
    return cells;
}

std::unique_ptr<ShieldStage> makeShield(const Scene& scene, const BakeSettings& settings, StageTotals& stages) {
    const ShieldSettings chosen = shieldSettingsOf(settings);
    if (chosen.occluders == 0) return nullptr;
    auto shield = std::make_unique<ShieldStage>(scene, chosen);
    stages[Stage::rank].cpuSeconds += shield->setUpCost().rankSeconds;
    stages[Stage::shield].cpuSeconds += shield->setUpCost().shieldSeconds;
    return shield;
}

/// Fills in all that `parts` says about cells.
void bakeParts(const Layout& layout, const BakeSettings& settings, const BakeListener& listener, FileParts& parts,
               BakeReport& report) {
    StageTotals& stages = report.stages;
    begin(listener, "finding occluders");
    const std::unique_ptr<ShieldStage> shield = makeShield(layout.scene, settings, stages);

    begin(listener, "finding rooms");
    Space space = timed(stages[Stage::rooms].cpuSeconds, processCpuSeconds,
                        [&] { return buildSpace(layout.scene, layout.eyeSpace, layout.graph, listener.advance); });
    const RoomGraph& graph = space.graph;
    report.rooms = graph.rooms.size();

    begin(listener, "placing cells");
    std::vector<CellTask> tasks = timed(stages[Stage::cells].cpuSeconds, processCpuSeconds,
                                        [&] { return planCells(layout, graph, std::move(space.floors)); });
    const std::vector<double> efforts = effortsOf(layout, graph, tasks);

    begin(listener, "baking cells");
    const MethodTraits& traits = traitsOf(settings.method);
    const bool mapped = traits.mapLevel && settings.occlusionMaps;
    const std::unique_ptr<VisibilityMethod> method =
        timed(stages[traits.stage].cpuSeconds, processCpuSeconds, [&] { return makeMethod(settings, layout, graph); });
    const MapEncoder maps(layout.cells.cellSize / 8, graph.bounds.sizes().maxCoeff(), settings.gamma);
    const BakeContext context{.layout = layout,
                              .graph = graph,
                              .traits = traits,
                              .method = method.get(),
                              .maps = mapped ? &maps : nullptr,
                              .shield = shield.get(),
                              .objectTriangles = objectTriangleCounts(layout.scene),
                              .effort = std::accumulate(efforts.begin(), efforts.end(), 0.0)};
    std::vector<BakedCell> cells = bakeCells(context, std::move(tasks), efforts, listener, report);

    if (settings.cellToCell) {
        begin(listener, "linking cells");
        const Stopwatch stopwatch(stages[Stage::cellToCell].cpuSeconds, processCpuSeconds);
        parts.visibleCells = findVisibleCells(context, cells, listener);
    }
    if (mapped) parts.depths = maps.depths();
    report.cells = cells.size();
    for (BakedCell& cell : cells) {
        report.cellsWithPockets += cell.shape.tookPockets ? 1 : 0;
        parts.cells.push_back(std::move(cell.shape));
        parts.visibleObjects.push_back(std::move(cell.visible));
        parts.maps.push_back(std::move(cell.map));
    }
}

}  // namespace

BakeResult bake(Scene scene, const BakeSettings& settings, unsigned threads, const BakeListener& listener) {
    const int concurrency = threads == 0 ? tbb::this_task_arena::max_concurrency() : static_cast<int>(threads);
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                    static_cast<std::size_t>(concurrency));
    return tbb::task_arena(concurrency).execute([&] {
        BakeReport report;
        report.objects = scene.objects.size();
        report.triangles = scene.triangles.size();
        FileParts parts;
        parts.sceneHash = hashScene(scene);
        parts.settings = encodeSettings(settings);
        parts.flags = traitsOf(settings.method).flags | (settings.cullBackfaces ? format::kBackfacesCulled : 0);

        const Layout layout(std::move(scene), settings, listener);
        parts.origin = layout.origin;
        parts.tolerance = layout.graph.tolerance;
        bakeParts(layout, settings, listener, parts, report);

        begin(listener, "writing");
        std::string file = timed(report.stages[Stage::write].cpuSeconds, processCpuSeconds,
                                 [&] { return encodeFile(layout.scene, std::move(parts)); });
        return BakeResult{std::move(file), report};
    });
}

}  // namespace pvsbake
