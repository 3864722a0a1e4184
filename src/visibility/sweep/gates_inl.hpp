// How a pass meets doors; see space/gates.hpp.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_GATES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_GATES_INL
#undef PVSBAKE_GATES_INL
#else
#define PVSBAKE_GATES_INL
#endif

#include "visibility/sweep/visit_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

inline void Pass::seedAt(const Gate& gate) {
    Extent box;
    Footprint footprint;
    if (!project(frame_, gate.box, blocksOf(frame_.bins), box, footprint)) return;
    Beams& beams = memory_.pool.take();
    fillWithin(footprint, beams);
    crossGate(gate, beams);
    memory_.pool.recycle(beams);
}

/// The beams must not have met baffles yet, since a shut door is one.
HWY_NOINLINE inline void Pass::meetGates(std::span<const Entrance> entrances, const Beams& beams) {
    const SlopeWindow window = windowOf(frame_, beams);
    for (const Entrance& entrance : entrances) {
        Extent box;
        if (!extentOf(frame_, entrance.box, box) || !mayMeet(frame_, window, box.low, box.high)) continue;
        const Gate& gate = graph_->gates[entrance.gate];
        const bool isShut = !job_.shutDoors.empty() && job_.shutDoors[gate.door] != 0;
        const auto inDoubt = [&](std::uint32_t leaf) { return isInDoubt(job_.seen[leaf]); };
        if ((gate.isSwing() && (!job_.targets.empty() || (!isShut && std::ranges::none_of(gate.leaves, inDoubt)))) ||
            (isShut && !isInDoubt(job_.gatesMet[entrance.gate])) ||
            (entrance.isOnlyForEyes && (job_.fromGate || !std::ranges::binary_search(job_.rooms, beams.room)))) {
            continue;
        }
        Footprint footprint;
        if (!project(frame_, box, beams.live, footprint) || viewers_.thatMeet(beams, footprint, Viewers::kCell) == 0)
            continue;
        if (!isShut && !gate.isSwing()) {
            passGate(entrance.gate, beams, footprint);
            continue;
        }
        const Facet anyWay{entrance.box, {}, -1, 0, 0};
        const auto met = static_cast<std::uint8_t>(viewers_.thatMeet(beams, footprint, viewers_.thatFace(anyWay, box)));
        if (isShut) {
            job_.gatesMet[entrance.gate] |= met;
        } else {
            for (const std::uint32_t leaf : gate.leaves) job_.seen[leaf] |= met;
        }
    }
}

/// The exits may have been visited already, and lead back to the gate. So no beam goes through twice.
inline void Pass::passGate(std::uint32_t number, const Beams& beams, const Footprint& footprint) {
    auto passed = std::ranges::find(memory_.passedGates, number, &std::pair<std::uint32_t, Beams*>::first);
    if (passed == memory_.passedGates.end()) passed = memory_.passedGates.emplace(passed, number, &memory_.pool.take());
    Beams &before = *passed->second, &fresh = memory_.pool.take();
    addWithin(beams, footprint, beams.least, fresh);
    removeAll(before, fresh);
    if (fresh.live != 0) {
        crossGate(graph_->gates[number], fresh);
        addAll(fresh, before);
    }
    frame_.enterAt(beams.least);
    memory_.pool.recycle(fresh);
}

/// Which room a beam comes from must not matter, since it gets no second chance.
HWY_NOINLINE inline void Pass::crossGate(const Gate& gate, const Beams& beams) {
    frame_.enterAnywhere();
    Extent box;
    Footprint footprint;
    if (!extentOf(frame_, gate.box, box)) return;
    ++memory_.visits;
    if (job_.depths != nullptr) viewers_.deepen(box, beams, wholeOf(beams));
    if (job_.targets.empty()) {
        testEach(gate.facets, beams);
        meetGates(gate.swings, beams);
    } else {
        for (const RoomId exit : gate.exits) testEach(job_.targets[indexOf(exit)], beams);
    }
    for (const std::size_t face : frame_.exitFaces) {
        for (const Portal& portal : gate.portals[face]) {
            if (passes(portal, beams, box, footprint)) passOn(beams, footprint, portal.to, box.low, box.high[2]);
        }
    }
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
