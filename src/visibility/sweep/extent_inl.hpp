// Boxes in a pass's frame. Each corner is one vector.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_EXTENT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_EXTENT_INL
#undef PVSBAKE_EXTENT_INL
#else
#define PVSBAKE_EXTENT_INL
#endif

#include <hwy/highway.h>

#include "visibility/sweep/beam_frame.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Quads = hn::Full128<float>;
using Quad = hn::Vec<Quads>;

HWY_INLINE Quad quadOf(const Corner& corner) { return hn::Load(Quads(), corner.data()); }
HWY_INLINE void storeQuad(Quad quad, Corner& corner) { hn::Store(quad, Quads(), corner.data()); }

/// The whole of a box.
HWY_INLINE void turnInto(const BeamFrame& frame, const FloatBox& box, Quad& low, Quad& high) {
    const auto cornerAt = [&](std::size_t first, const std::array<std::uint32_t, 4>& bytes) HWY_ATTR {
        const hn::Full128<std::uint32_t> picks;
        const auto floats = hn::BitCast(picks, hn::LoadU(Quads(), &box[first]));
        const Quad corner = hn::BitCast(Quads(), hn::TableLookupBytes(floats, hn::Load(picks, bytes.data())));
        return hn::Mul(hn::Sub(corner, quadOf(frame.centre)), quadOf(frame.sign));
    };
    const Quad one = cornerAt(0, frame.lowBytes), other = cornerAt(2, frame.highBytes);
    low = hn::Min(one, other);
    high = hn::Max(one, other);
}

/// The part of `box` that rays of this pass can reach, if any.
HWY_INLINE bool extentOf(const BeamFrame& frame, const FloatBox& box, Extent& extent) {
    Quad low, high;
    turnInto(frame, box, low, high);
    storeQuad(hn::Max(low, quadOf(frame.least)), extent.low);
    storeQuad(high, extent.high);
    return hn::AllTrue(Quads(), hn::Ge(high, quadOf(frame.least)));
}

/// The part of a rectangle square to z that may stop rays, turned inside out: `low` is where the space beyond it
/// begins, and `high` where the space before it ends.
HWY_INLINE bool outsideOf(const BeamFrame& frame, const FloatBox& baffle, Extent& outside) {
    const Quads quads;
    Quad low, high;
    turnInto(frame, baffle, low, high);
    const auto isSide = hn::FirstN(quads, 2);
    const Quad half = quadOf(frame.half), endless = hn::Set(quads, -std::numeric_limits<float>::infinity());
    storeQuad(hn::IfThenElse(hn::And(isSide, hn::Lt(low, hn::Neg(half))), endless, low), outside.high);
    storeQuad(high, outside.low);
    // What is beside or behind an eye hides nothing from it.
    return hn::AllTrue(quads,
                       hn::Gt(high, hn::IfThenZeroElse(isSide, hn::Max(hn::Add(half, half), quadOf(frame.least)))));
}

/// A quick test that errs toward true: whether rays with slopes in `window` may meet the box from `low` to `high`.
HWY_INLINE bool mayMeet(const BeamFrame& frame, const SlopeWindow& window, const Corner& low, const Corner& high) {
    const Quad half = quadOf(frame.half), from = hn::Sub(quadOf(low), half), to = hn::Add(quadOf(high), half);
    const auto isNotOver = hn::Le(from, hn::Mul(quadOf(window.high), hn::Broadcast<2>(to)));
    const auto isNotUnder = hn::Ge(to, hn::Mul(quadOf(window.low), hn::Broadcast<2>(from)));
    return hn::AllTrue(Quads(), hn::And(isNotOver, isNotUnder));
}

/// A box's numbers for RingShapes' formulas: `low` and `near` for each slope, then `high` and `far` for each. In a ring
/// with no focus they are the box itself.
HWY_INLINE void focusedTermsOf(const BeamFrame& frame, const Extent& box, Extent& terms) {
    // A ray through (x, z) from the intercept s crosses the focus at r x + (1 - r) s, where r = focus / z. A ring with
    // a focus starts well beyond the cell. The four lanes are the box's two lower sides, turned, and its upper ones.
    const Quads quads;
    const Quad low = quadOf(box.low), high = quadOf(box.high), one = hn::Set(quads, 1);
    const Quad focus = quadOf(frame.shapes->focus), turn = hn::IfThenElse(hn::FirstN(quads, 2), hn::Neg(one), one);
    const Quad sides = hn::ConcatLowerLower(quads, high, low), depths = hn::ConcatUpperUpper(quads, high, low);
    const Quad half = quadOf(frame.half), across = hn::ConcatLowerLower(quads, half, half);
    const Quad along = hn::Broadcast<2>(half), perDepth = hn::Div(one, depths), perNear = hn::Broadcast<0>(perDepth);
    const Quad steepest = hn::Clamp(hn::Mul(hn::Add(hn::Add(sides, across), along), perNear), hn::Zero(quads), one);
    const Quad intercept = hn::Add(across, hn::Mul(along, steepest));
    const auto crossing = [&](Quad perZ) HWY_ATTR {
        const Quad ratio = hn::Mul(focus, perZ);
        return hn::Add(hn::Mul(hn::Mul(sides, turn), ratio), hn::Mul(intercept, hn::Abs(hn::Sub(one, ratio))));
    };
    const auto isFocused = hn::Gt(focus, hn::Zero(quads));
    const Quad farthest = hn::Max(crossing(perNear), crossing(hn::Broadcast<2>(perDepth)));
    const Quad places = hn::IfThenElse(isFocused, hn::Mul(farthest, turn), sides);
    const Quad shears = hn::IfThenElse(isFocused, one, depths);
    storeQuad(hn::ConcatLowerLower(quads, shears, places), terms.low);
    storeQuad(hn::ConcatUpperUpper(quads, shears, places), terms.high);
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
