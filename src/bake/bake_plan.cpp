#include "bake/bake_plan.hpp"

#include <utility>

#include "bake/cell_links.hpp"
#include "bake/records.hpp"
#include "base/cpu_clock.hpp"

namespace pvsbake {

BakePlan::BakePlan(Scene scene, const BakeSettings& settings, const BakeListener& listener, StageTotals& spent,
                   const Forerun& forerun)
    : made_(layGroundwork(std::move(scene), settings, listener, spent, forerun)),
      sweeps_(sweepsOf(made_->layout, made_->graph, made_->tasks)),
      context_{.layout = made_->layout,
               .graph = made_->graph,
               .traits = traitsOf(settings.method),
               .method = made_->method.get(),
               .maps = made_->maps ? &*made_->maps : nullptr,
               .storesMaps = made_->head.depths.has_value(),
               .shield = made_->shield.get(),
               .objectTriangles = objectTriangleCounts(made_->layout.scene)} {}

Round BakePlan::cellRound() {
    const auto makeWorker = [this]() -> Round::Worker {
        return [this, baker = std::make_shared<CellBaker>(context_)](Job job, StageTotals& spent) {
            const std::vector<BakedCell> cells = baker->bake(std::exchange(made_->tasks.at(job), {}));
            const StageTotals stages = std::exchange(baker->totals, {});
            // What was removed goes into the record, to be counted once whoever made it.
            for (std::size_t i = 0; i < stages.entries.size(); ++i)
                spent.entries[i].cpuSeconds += stages.entries[i].cpuSeconds;
            const Stopwatch stopwatch(spent[Stage::write].cpuSeconds);
            return recordOfCells(cells, stages, std::exchange(baker->cellsOutOfShieldWork, 0));
        };
    };
    return {RoundKind::cells, sweeps_, makeWorker};
}

Round BakePlan::linkRound(Records cells) const {
    std::vector<Box> kept;
    if (made_->update) {
        for (const update::KeptCell& cell : made_->update->kept)
            kept.push_back(cell.shape.box.translated(-head().origin));
    }
    return linkingRound(context_, cellsIn(std::move(cells), head().pieceCount), kept);
}

void BakePlan::checkCellCount(std::size_t cells) const {
    if (cells == 0) throw noWalkableFloor(made_->layout);
    if (cells > format::kMaxCells) throw tooManyCells();
}

}  // namespace pvsbake
