#include "visibility/sweep/sweep.hpp"

#include <algorithm>

#include "base/assert.hpp"
#include "visibility/sweep/sweep_memory.hpp"
#include "visibility/sweep/sweep_pass.hpp"

namespace pvsbake {

SweepMethod::SweepMethod(const RoomGraph& graph, const SweepSettings& settings)
    : settings_(settings), graphs_(makeSweepGraphs(graph, settings.leastTile)) {}

std::unique_ptr<VisibilityMethod::Worker> SweepMethod::makeWorker() const { return std::make_unique<Sweeper>(*this); }

Sweeper::Sweeper(const SweepMethod& method) : method_(method), memory_(std::make_unique<SweepMemory>()) {
    for (const SweepGraph& graph : method.graphs()) {
        memory_->frontiers.emplace_back(graph.graph->rooms.size());
        memory_->nextRing.emplace_back(graph.graph->rooms.size());
    }
}

Sweeper::~Sweeper() = default;

std::size_t Sweeper::sweep(const SweepJob& job) {
    const RoomGraph& graph = *method_.graphs()[0].graph;
    PVSBAKE_ASSERT(std::ranges::none_of(job.rooms, [&](RoomId room) { return graph[room].hasShutBacks; }),
                   "openBacks was told of every room that an eye may be in");
    memory_->visits = 0;
    for (std::vector<RingShapes>& shapes : memory_->shapes) shapes.clear();
    // Passes that differ only along the level's thinnest axis visit nearly the same rooms, which are then in the cache.
    std::size_t thin = 0;
    graph.bounds.sizes().minCoeff(&thin);
    for (std::size_t octant = 0; octant < 8; ++octant) {
        if ((octant >> thin & 1U) != 0) continue;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            for (const std::size_t each : {octant, octant | std::size_t{1} << thin})
                sweepPass(method_, job, {each, {(axis + 1) % 3, (axis + 2) % 3, axis}}, *memory_);
        }
    }
    return memory_->visits;
}

}  // namespace pvsbake
