#include "visibility/sweep/sweep_pass.hpp"

// The kernels shuffle bytes, and keep vectors in arrays. So the fallback is Highway's emulation of 128 bits, whose
// fault with GCC 12 is only in MulHigh, and vectors of unknown size are not used.
#define HWY_BROKEN_EMU128 0
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include "visibility/sweep/beam_frame.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "visibility/sweep/sweep_pass.cpp"
#include <hwy/foreach_target.h>
// These must follow foreach_target.h.
#include "visibility/sweep/detours_inl.hpp"
#include "visibility/sweep/gates_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake {
namespace HWY_NAMESPACE {

Pass::Pass(const SweepMethod& method, const SweepJob& job, const PassFrame& pass, SweepMemory& memory)
    : frame_(job.cell, method.graphs()[0].graph->tolerance.gap, pass, kBins >> job.coarseness),
      method_(method),
      job_(job),
      pass_(pass),
      memory_(memory),
      viewers_(startFrame(), job, method.graphs()[0].graph->tolerance.gap, memory) {}

void Pass::run() {
    use(0);
    if (!job_.fromGate) seed();
    float start = 0;
    // From there on a focus makes beams thinner by more than changing it blurs them.
    constexpr double kWidthsInFirstRing = 14;
    const double width = std::max(job_.cell.sizes().maxCoeff(), method_.settings().leastTile / 2);
    end_ = static_cast<float>(std::min(method_.settings().fineReach, kWidthsInFirstRing * width));
    for (std::size_t ring = 0; ring == 0 || !memory_.arrivals.empty(); ++ring) {
        if (ring > 0) {
            start = std::exchange(end_, 2 * end_);
            frame_.startAt(start);
            while (isTooFine(start) && coarsenArrivals()) {
            }
        }
        admitArrivals(ring, start);
        if (ring == 0 && job_.fromGate) seedAt(graph_->gates[*job_.fromGate]);
        while (Beams* beams = frontier_->takeNearest()) {
            backVisits_ = 0;
            if (hasBacks(beams->room)) followBacks(*beams, nullptr);
            visit(*beams);
            if (hasLeaks(beams->room)) followLeaks(*beams, nullptr);
            ++memory_.visits;
            memory_.pool.recycle(*beams);
        }
        collectArrivals();
        for (const auto& [gate, passed] : memory_.passedGates) memory_.pool.recycle(*passed);
        memory_.passedGates.clear();
    }
    if (job_.depths == nullptr) return;
    storeDepths(frame_, memory_.depths[0], job_.raisesDepths, *job_.depths);
    for (std::size_t part = 0; part < job_.parts.size(); ++part)
        storeDepths(frame_, memory_.depths[part + 1], job_.raisesDepths, *job_.parts[part].depths);
}

const BeamFrame& Pass::startFrame() {
    frame_.shapes = &shapesOf(0, 0);
    return frame_;
}

void Pass::use(std::size_t level) {
    level_ = level;
    current_ = &method_.graphs()[level];
    graph_ = current_->graph;
    ranks_ = current_->ranks[pass_.octant].data();
    frontier_ = &memory_.frontiers[level];
    nextRing_ = &memory_.nextRing[level];
}

void Pass::seed() {
    for (const RoomId room : job_.rooms) {
        const Room& seeded = (*graph_)[room];
        const bool isEmpty = seeded.firstFacet == seeded.endFacet && !seeded.hasWalls && job_.targets.empty();
        if (isEmpty && graph_->portalsOf(seeded).empty()) continue;
        // Only the lines that meet the room's own part of the cell start in it.
        const Box part = job_.cell.intersection(graph_->tiles[seeded.tile].box);
        Extent box;
        Footprint footprint;
        if (!project(frame_, toFloatBox(grown(part, graph_->tolerance.gap)), blocksOf(frame_.bins), box, footprint))
            continue;
        Beams& beams = memory_.pool.take();
        beams.least = box.low;
        fillWithin(footprint, beams);
        beams.room = room;
        memory_.arrivals.push_back(&beams);
    }
}

void Pass::collectArrivals() {
    while (Beams* beams = nextRing_->takeNearest()) memory_.arrivals.push_back(beams);
}

bool Pass::isTooFine(double start) const {
    const double visits = static_cast<double>(memory_.arrivals.size()) * start / current_->tileSize;
    return job_.targets.empty() && level_ + 1 < method_.graphs().size() &&
           start >= static_cast<float>(method_.settings().fineReach) && visits > method_.settings().visitsPerRing;
}

bool Pass::coarsenArrivals() {
    const std::vector<RoomId>& roomOf = method_.graphs()[level_ + 1].coarse->roomOf;
    const auto isLeftOut = [&](const Beams* beams) { return roomOf[indexOf(beams->room)] == RoomId::outside; };
    if (std::ranges::any_of(memory_.arrivals, isLeftOut)) return false;
    use(level_ + 1);
    for (Beams* beams : memory_.arrivals) {
        beams->room = roomOf[indexOf(beams->room)];
        if (Beams* const waiting = nextRing_->find(beams->room)) {
            addAll(*beams, *waiting);
            waiting->lastBack = std::max(waiting->lastBack, beams->lastBack);
            memory_.pool.recycle(*beams);
        } else {
            nextRing_->admit(ranks_[indexOf(beams->room)], *beams);
        }
    }
    memory_.arrivals.clear();
    collectArrivals();
    return true;
}

const RingShapes& Pass::shapesOf(std::size_t ring, float start) {
    std::vector<RingShapes>& shapes = memory_.shapes[pass_.axes[2]];
    if (ring == shapes.size()) {
        shapes.push_back(shapesFor({frame_.half[0], frame_.half[1], frame_.half[2]}, frame_.bins, start,
                                   ring == 0 ? nullptr : &shapes.back()));
    }
    return shapes[ring];
}

void Pass::admitArrivals(std::size_t ring, float start) {
    const RingShapes& shapes = shapesOf(ring, start);
    frame_.shapes = &shapes;
    viewers_.refocus(shapes, memory_.arrivals);
    for (Beams* beams : memory_.arrivals) {
        applyRefocus(shapes, *beams);
        frontierAt(beams->least[2]).admit(ranks_[indexOf(beams->room)], *beams);
    }
    memory_.arrivals.clear();
}

void runPass(const SweepMethod& method, const SweepJob& job, const PassFrame& frame, SweepMemory& memory) {
    if (job.fromGate) {
        // Most passes look away from it.
        const RoomGraph& graph = *method.graphs()[0].graph;
        const BeamFrame from(job.cell, graph.tolerance.gap, frame, kBins);
        Extent box;
        if (!extentOf(from, graph.gates[*job.fromGate].box, box) ||
            !mayMeet(from, windowOf(from, ~0U, ~0U), box.low, box.high))
            return;
    }
    Pass(method, job, frame, memory).run();
}

}  // namespace HWY_NAMESPACE
}  // namespace pvsbake
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <fmt/format.h>

namespace pvsbake {

HWY_EXPORT(runPass);

void sweepPass(const SweepMethod& method, const SweepJob& job, const PassFrame& frame, SweepMemory& memory) {
    HWY_DYNAMIC_DISPATCH(runPass)(method, job, frame, memory);
}

namespace {

std::vector<std::int64_t> usableTargets() {
    hwy::DisableTargets(0);
    return hwy::SupportedAndGeneratedTargets();
}

std::string nameOf(std::int64_t target) { return target == HWY_EMU128 ? "Scalar" : hwy::TargetName(target); }

}  // namespace

std::vector<std::string> instructionSets() {
    std::vector<std::string> names;
    for (const std::int64_t target : usableTargets()) names.push_back(nameOf(target));
    return names;
}

void useInstructionSet(const std::string& name) {
    for (const std::int64_t target : usableTargets()) {
        if (name != nameOf(target)) continue;
        hwy::DisableTargets(~target);
        return;
    }
    throw Error(
        fmt::format("there is no instruction set '{}' here; choose from {}", name, fmt::join(instructionSets(), ", ")));
}

}  // namespace pvsbake
#endif
