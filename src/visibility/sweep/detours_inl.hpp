// Leaks and back portals. The rooms of a tile have no order, so those that these lead to are visited at once.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_DETOURS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_DETOURS_INL
#undef PVSBAKE_DETOURS_INL
#else
#define PVSBAKE_DETOURS_INL
#endif

#include "visibility/sweep/visit_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

/// No beam need come back to a room that it has been in.
HWY_NOINLINE inline void Pass::followLeaks(const Beams& beams, const Trail* before) {
    const Trail trail{beams.room, before};
    const std::span<const Portal> leaks = graph_->portalsOn((*graph_)[beams.room], kLeakFace);
    for (std::size_t i = 0; i < leaks.size();) {
        Beams& leaked = memory_.pool.take();
        leaked.room = leaks[i].to;
        leaked.lastBack = beams.lastBack;
        frame_.enterAt(beams.least);
        for (; i < leaks.size() && leaks[i].to == leaked.room; ++i) {
            Extent box;
            Footprint footprint;
            if (!trail.has(leaked.room) && passes(leaks[i], beams, box, footprint))
                addWithin(beams, footprint, box.low, leaked);
        }
        if (leaked.live != 0) {
            visit(leaked);
            ++memory_.visits;
            followLeaks(leaked, &trail);
            if (hasBacks(leaked.room)) followBacks(leaked, &trail);
        }
        memory_.pool.recycle(leaked);
    }
}

HWY_INLINE bool Pass::passes(const BackPortal& portal, const Beams& beams, Extent& box, Footprint& footprint) const {
    return extentOf(frame_, portal.backs.box, box) && viewers_.thatFace(portal.backs, box) != 0 &&
           project(frame_, box, beams.live, footprint);
}

/// Takes the back portals that lead to later tiles. No ray of the pass goes to an earlier one.
HWY_NOINLINE inline void Pass::leaveByBacks(const Room& room, const Beams& beams) {
    for (const BackPortal& portal : graph_->backPortalsOf(room)) {
        Extent box;
        Footprint footprint;
        if ((*graph_)[portal.to].tile != room.tile && ranks_[indexOf(portal.to)] > ranks_[indexOf(beams.room)] &&
            passes(portal, beams, box, footprint))
            passOn(beams, footprint, portal.to, box.low, std::max(beams.lastBack, box.high[2]));
    }
}

/// Follows the back portals within a tile, as followLeaks does the leaks. The beams must not have met baffles yet.
HWY_NOINLINE inline void Pass::followBacks(const Beams& beams, const Trail* before) {
    // The ways through a tile of many rooms could be too many to follow.
    constexpr std::size_t kMostBackVisits = 64;
    const Room& room = (*graph_)[beams.room];
    if (backVisits_ > kMostBackVisits) return flood(graph_->tiles[room.tile], beams);
    // A beam that a room's baffles stop may go round them, and come back.
    const Trail trail{before == nullptr && current_->coarse ? RoomId::outside : beams.room, before};
    const std::span<const BackPortal> portals = graph_->backPortalsOf(room);
    for (std::size_t i = 0; i < portals.size();) {
        Beams& through = memory_.pool.take();
        through.room = portals[i].to;
        through.lastBack = beams.lastBack;
        frame_.enterAt(beams.least);
        const bool isNew = (*graph_)[through.room].tile == room.tile && !trail.has(through.room);
        for (; i < portals.size() && portals[i].to == through.room; ++i) {
            Extent box;
            Footprint footprint;
            if (!isNew || !passes(portals[i], beams, box, footprint)) continue;
            addWithin(beams, footprint, box.low, through);
            through.lastBack = std::max(through.lastBack, box.high[2]);
        }
        if (through.live != 0) {
            visitFromBehind(through);
            if (hasLeaks(through.room)) followLeaks(through, &trail);
            if (hasBacks(through.room)) followBacks(through, &trail);
        }
        memory_.pool.recycle(through);
    }
}

/// Lets the beams into every room of the tile, which errs toward visible.
HWY_NOINLINE inline void Pass::flood(const Tile& tile, const Beams& beams) {
    Beams& everywhere = memory_.pool.take();
    addAll(beams, everywhere);
    Extent box;
    extentOf(frame_, toFloatBox(tile.box), box);
    everywhere.lastBack = std::max(beams.lastBack, box.high[2]);
    for (std::uint32_t leaf = 0; leaf < tile.bsp.roomCount && everywhere.live != 0; ++leaf) {
        everywhere.room = tile.room(leaf);
        visitFromBehind(everywhere);
    }
    memory_.pool.recycle(everywhere);
}

/// Such beams may leave the room by another back and return, so none of its baffles holds for them.
inline void Pass::visitFromBehind(Beams& beams) {
    heedsBaffles_ = false;
    visit(beams);
    heedsBaffles_ = true;
    ++memory_.visits;
    ++backVisits_;
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
