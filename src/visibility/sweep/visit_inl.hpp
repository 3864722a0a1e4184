// A visit to one room. Its facets and portals are taken in batches, and each step is done for a whole batch before the
// next. So the boxes of a batch are worked on side by side, and no branch waits for the long sums of a projection.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_VISIT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_VISIT_INL
#undef PVSBAKE_VISIT_INL
#else
#define PVSBAKE_VISIT_INL
#endif

#include <hwy/cache_control.h>

#include "visibility/sweep/pass_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

HWY_INLINE bool Pass::passes(const Portal& portal, const Beams& beams, Extent& box, Footprint& footprint) const {
    return portal.width >= job_.leastWidth && project(frame_, portal.box, beams.live, box, footprint);
}

HWY_INLINE void Pass::passOn(const Beams& beams, const Footprint& footprint, RoomId to, const Corner& corner,
                             float lastBack) {
    Frontier& frontier = frontierAt(corner[2]);
    Beams *const waiting = frontier.find(to), *const spare = &memory_.pool.spare();
    Beams& next = *(waiting != nullptr ? waiting : spare);
    addWithin(beams, footprint, corner, next);
    if (lastBack > 0 && next.live != 0) next.lastBack = std::max(next.lastBack, lastBack);
    if ((next.live & (waiting == nullptr ? ~0U : 0U)) == 0) return;
    next.room = to;
    frontier.admit(ranks_[indexOf(to)], memory_.pool.take());
    // In a long sweep the room's portals and facets are not in the cache.
    const Room& room = (*graph_)[to];
    for (const std::size_t face : frame_.exitFaces) hwy::Prefetch(graph_->portals.data() + room.firstPortal[face]);
    if (!current_->coarse) hwy::Prefetch(current_->facetKeys.data() + room.firstFacet);
}

HWY_INLINE void Pass::leaveByPortals(const Room& room, const Beams& beams) {
    // One loop runs over all three faces. Each starts at one of `starts`, and at that plus its shift in the graph.
    std::array<std::uint32_t, 3> starts{}, shifts{};
    std::uint32_t count = 0;
    for (std::size_t i = 0; i < 3; ++i) {
        const std::size_t face = frame_.exitFaces[i];
        starts[i] = count;
        shifts[i] = room.firstPortal[face] - count;
        count += room.firstPortal[face + 1] - room.firstPortal[face];
    }
    constexpr std::uint32_t kBatch = 16;
    std::array<Footprint, kBatch> footprints;
    std::array<Extent, kBatch> boxes;
    std::array<RoomId, kBatch> rooms;
    const Portal* const portals = graph_->portals.data();
    const auto lastRoom = static_cast<std::uint32_t>(graph_->rooms.size() - 1);
    for (std::uint32_t first = 0; first < count; first += kBatch) {
        std::uint32_t open = 0;
        for (std::uint32_t i = 0, end = std::min(count - first, kBatch); i < end; ++i) {
            const std::uint32_t at = first + i;
            const Portal& portal = portals[at + shifts[(at >= starts[1] ? 1U : 0U) + (at >= starts[2] ? 1U : 0U)]];
            const unsigned isReached = extentOf(frame_, portal.box, boxes[i]) ? 1 : 0;
            const unsigned isMet = project(frame_, boxes[i], beams.live, footprints[i]) ? 1 : 0;
            rooms[i] = portal.to;
            // The outside stands for the last room here.
            const std::uint32_t next = std::min(indexOf(portal.to), lastRoom);
            hwy::Prefetch(&frontier_->find(RoomId{next}));
            hwy::Prefetch(ranks_ + next);
            hwy::Prefetch(&graph_->rooms[next].firstPortal);
            open |= (isReached & isMet & (portal.width >= job_.leastWidth ? 1U : 0U)) << i;
        }
        forEachBit(open, [&](std::size_t i) HWY_ATTR {
            if (rooms[i] != RoomId::outside) {
                passOn(beams, footprints[i], rooms[i], boxes[i].low, beams.lastBack);
            } else if (job_.depths != nullptr) {
                viewers_.deepen({boxes[i].low, filled(std::numeric_limits<float>::infinity())}, beams, footprints[i]);
            }
        });
    }
}

template <class KeyAt, class FacetAt, class Before>
HWY_INLINE void Pass::testFacets(std::size_t count, const KeyAt& keyAt, const FacetAt& facetAt, const Before& before,
                                 const Beams& beams, const SlopeWindow& window) const {
    constexpr std::size_t kBatch = 64;
    std::array<Extent, kBatch> boxes;
    std::array<Footprint, kBatch> footprints;
    std::array<unsigned, kBatch> facing;
    std::uint8_t* const seen = job_.seen.data();
    for (std::size_t first = 0; first < count; first += kBatch) {
        std::uint64_t inDoubt = 0, inWindow = 0, inView = 0;
        for (std::size_t i = std::min(count - first, kBatch); i-- > 0;) {
            const FacetKey key = keyAt(first + i);
            const unsigned isOpposed = (key.ways() & frame_.opposedWays) != 0 ? 1 : 0;
            inDoubt = 2 * inDoubt + (isOpposed & (isInDoubt(seen[key.object()]) ? 1U : 0U));
        }
        forEachBit(inDoubt, [&](std::size_t i) HWY_ATTR {
            const std::uint64_t isReached = extentOf(frame_, facetAt(first + i).box, boxes[i]) ? 1 : 0;
            inWindow |= (isReached & (mayMeet(frame_, window, boxes[i].low, boxes[i].high) ? 1U : 0U)) << i;
        });
        forEachBit(inWindow, [&](std::size_t i) HWY_ATTR {
            facing[i] = viewers_.thatFace(facetAt(first + i), boxes[i]) & ~unsigned{seen[keyAt(first + i).object()]};
            const std::uint64_t isMet = project(frame_, boxes[i], beams.live, footprints[i]) ? 1 : 0;
            inView |= (isMet & (facing[i] != 0 ? 1U : 0U)) << i;
        });
        forEachBit(inView, [&](std::size_t i) HWY_ATTR {
            before(facetAt(first + i));
            std::uint8_t& bits = seen[keyAt(first + i).object()];
            bits |= static_cast<std::uint8_t>(viewers_.thatMeet(beams, footprints[i], facing[i] & ~unsigned{bits}));
        });
    }
}

HWY_NOINLINE inline void Pass::testEach(std::span<const Facet> facets, const Beams& beams) const {
    testFacets(
        facets.size(), [&](std::size_t i) { return FacetKey(facets[i]); },
        [&](std::size_t i) -> const Facet& { return facets[i]; }, [](const Facet&) {}, beams,
        roughWindowOf(frame_, beams));
}

HWY_NOINLINE inline void Pass::testFacetsOf(const Room& room, const Beams& beams) const {
    const FacetKey* const keys = current_->facetKeys.data() + room.firstFacet;
    const Facet* const facets = graph_->facets.data() + room.firstFacet;
    testFacets(
        room.endFacet - room.firstFacet, [&](std::size_t i) { return keys[i]; },
        [&](std::size_t i) -> const Facet& { return facets[i]; }, [](const Facet&) {}, beams,
        roughWindowOf(frame_, beams));
}

HWY_NOINLINE inline void Pass::block(const FloatBox& baffle, Beams& beams, const SlopeWindow& window) const {
    Extent outside;
    Footprint footprint;
    if (outsideOf(frame_, baffle, outside) && outside.low[2] > beams.lastBack &&
        mayMeet(frame_, window, outside.high, outside.low) && project<true>(frame_, outside, beams.live, footprint)) {
        removeWithin(footprint, beams);
    }
}

/// Each facet meets the beams that are left by the baffles wholly before it.
HWY_NOINLINE inline void Pass::testFacetsAmongBaffles(const Room& room, Beams& beams) const {
    const std::span<const FloatBox> baffles =
        heedsBaffles_ ? current_->baffles.of(beams.room, pass_.axes[2]) : std::span<const FloatBox>();
    const SlopeWindow window = windowOf(frame_, beams);
    const bool falls = pass_.falls(2);
    std::size_t passed = 0;
    const auto blockUpTo = [&](float front) HWY_ATTR {
        for (; passed < baffles.size(); ++passed) {
            const FloatBox& baffle = baffles[falls ? baffles.size() - 1 - passed : passed];
            if (frame_.frontOf(baffle) >= front) break;
            block(baffle, beams, window);
        }
    };
    // So many count as a visit more, so that a long view does not pass for a cheap one.
    constexpr std::size_t kBafflesPerVisit = 4, kFacetsPerVisit = 32;
    memory_.visits += baffles.size() / kBafflesPerVisit + (room.endFacet - room.firstFacet) / kFacetsPerVisit;
    const FacetEntry* const entries = current_->facetsToward[frame_.exitFaces[2]].data() + room.firstFacet;
    const Facet* const facets = graph_->facets.data();
    testFacets(
        room.endFacet - room.firstFacet, [&](std::size_t i) { return entries[i].key; },
        [&](std::size_t i) -> const Facet& { return facets[entries[i].facet]; },
        [&](const Facet& facet) HWY_ATTR { blockUpTo(frame_.frontOf(facet.box)); }, beams, window);
    blockUpTo(std::numeric_limits<float>::infinity());
}

HWY_NOINLINE inline void Pass::visit(Beams& beams) {
    const Room& room = (*graph_)[beams.room];
    // Facets are tested last where that is possible, so that they have come from memory by then.
    constexpr std::uint32_t kFacetsFetched = 24;
    for (std::uint32_t i = room.firstFacet; i < std::min(room.endFacet, room.firstFacet + kFacetsFetched); ++i)
        hwy::Prefetch(&graph_->facets[i]);
    frame_.enterAt(beams.least);
    Extent box;
    Footprint footprint;
    if (job_.depths != nullptr && room.hasWalls && project(frame_, room.walls, beams.live, box, footprint))
        viewers_.deepen(box, beams, footprint);
    if (room.firstEntrance != room.endEntrance) meetGates(graph_->entrancesOf(room), beams);
    if (room.firstBack != room.endBack) leaveByBacks(room, beams);
    if (current_->coarse) testFacetsAmongBaffles(room, beams);
    leaveByPortals(room, beams);
    if (!job_.targets.empty()) {
        testEach(job_.targets[indexOf(beams.room)], beams);
    } else if (!current_->coarse) {
        testFacetsOf(room, beams);
    }
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
