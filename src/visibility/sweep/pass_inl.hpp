// One pass of a sweep. Its parts are in the files that include this one.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_PASS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_PASS_INL
#undef PVSBAKE_PASS_INL
#else
#define PVSBAKE_PASS_INL
#endif

#include "visibility/sweep/viewers_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

class Pass {
public:
    Pass(const SweepMethod& method, const SweepJob& job, const PassFrame& pass, SweepMemory& memory);

    void run();

private:
    // Rings and graphs: sweep_pass.cpp.
    const BeamFrame& startFrame();
    void use(std::size_t level);
    void seed();
    void collectArrivals();
    [[nodiscard]] bool isTooFine(double start) const;
    /// Moves the beams that start a ring to the next coarser graph. False if it lacks one of their rooms.
    bool coarsenArrivals();
    /// Rings must be asked for in order. Valid until the next is.
    const RingShapes& shapesOf(std::size_t ring, float start);
    void admitArrivals(std::size_t ring, float start);
    /// Where beams that enter a room at this depth wait.
    [[nodiscard]] Frontier& frontierAt(float depth) const { return *(depth <= end_ ? frontier_ : nextRing_); }

    // One room: visit_inl.hpp.
    void visit(Beams& beams);
    void leaveByPortals(const Room& room, const Beams& beams);
    void passOn(const Beams& beams, const Footprint& footprint, RoomId to, const Corner& corner, float lastBack);
    /// `facetAt(i)` for i below `count` is tested if `keyAt(i)` calls for it, just after `before(facet)`.
    template <class KeyAt, class FacetAt, class Before>
    void testFacets(std::size_t count, const KeyAt& keyAt, const FacetAt& facetAt, const Before& before,
                    const Beams& beams, const SlopeWindow& window) const;
    void testEach(std::span<const Facet> facets, const Beams& beams) const;
    void testFacetsOf(const Room& room, const Beams& beams) const;
    void testFacetsAmongBaffles(const Room& room, Beams& beams) const;
    void block(const FloatBox& baffle, Beams& beams, const SlopeWindow& window) const;
    [[nodiscard]] bool isInDoubt(std::uint8_t seen) const { return (viewers_.all() & ~unsigned{seen}) != 0; }
    bool passes(const Portal& portal, const Beams& beams, Extent& box, Footprint& footprint) const;

    // Ways to other rooms of the same tile: detours_inl.hpp.
    /// The rooms of one tile that some beams have come through.
    struct Trail {
        RoomId room;
        const Trail* before;

        [[nodiscard]] bool has(RoomId other) const {
            return room == other || (before != nullptr && before->has(other));
        }
    };
    [[nodiscard]] bool hasLeaks(RoomId room) const { return !graph_->portalsOn((*graph_)[room], kLeakFace).empty(); }
    [[nodiscard]] bool hasBacks(RoomId room) const { return (*graph_)[room].firstBack != (*graph_)[room].endBack; }
    void followLeaks(const Beams& beams, const Trail* before);
    bool passes(const BackPortal& portal, const Beams& beams, Extent& box, Footprint& footprint) const;
    void leaveByBacks(const Room& room, const Beams& beams);
    void followBacks(const Beams& beams, const Trail* before);
    void flood(const Tile& tile, const Beams& beams);
    void visitFromBehind(Beams& beams);

    // Doors: gates_inl.hpp.
    void seedAt(const Gate& gate);
    void meetGates(std::span<const Entrance> entrances, const Beams& beams);
    void passGate(std::uint32_t number, const Beams& beams, const Footprint& footprint);
    void crossGate(const Gate& gate, const Beams& beams);

    BeamFrame frame_;
    const SweepMethod& method_;
    const SweepJob& job_;
    PassFrame pass_;
    SweepMemory& memory_;
    Viewers viewers_;
    float end_ = 0;               ///< Of the ring.
    std::size_t backVisits_ = 0;  ///< Since beams were last taken from the frontier.
    bool heedsBaffles_ = true;

    // The graph in use.
    std::size_t level_ = 0;
    const SweepGraph* current_ = nullptr;
    const RoomGraph* graph_ = nullptr;
    const std::uint32_t* ranks_ = nullptr;
    Frontier *frontier_ = nullptr, *nextRing_ = nullptr;
};

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
