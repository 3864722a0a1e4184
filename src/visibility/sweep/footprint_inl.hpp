// Which beams a box covers. docs/how-it-works.md derives the arithmetic.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_FOOTPRINT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_FOOTPRINT_INL
#undef PVSBAKE_FOOTPRINT_INL
#else
#define PVSBAKE_FOOTPRINT_INL
#endif

#include <cstring>

#include "visibility/sweep/extent_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

using Floats = hn::CappedTag<float, RingShapes::kLanes>;
using Wholes = hn::RebindToSigned<Floats>;
using Words = hn::Repartition<std::uint64_t, Floats>;
using Bytes = hn::Repartition<std::uint8_t, Floats>;

/// The beams that may touch a box. At the texel (u, v) they are those in both the columns of u and the rows of v.
struct Footprint {
    /// A bit for each eighth: of four bins of u, then the same four of v, and so on.
    alignas(64) std::array<std::uint8_t, 2 * kBins> eighths;
    BlockSet live;  ///< Those worth looking at.

    [[nodiscard]] const std::uint8_t* columnsOf(std::size_t block) const { return &eighths[2 * firstColumnOf(block)]; }
    [[nodiscard]] const std::uint8_t* rowsOf(std::size_t block) const { return &eighths[2 * firstRowOf(block) + 4]; }
};

/// Where half of a footprint has eighths.
struct HalfTouched {
    std::uint16_t columns;  ///< A byte for each column of blocks: all ones or all zeros.
    std::uint16_t rows;     ///< A bit for each row of blocks.
};

/// By a bit for each four bytes of those eighths.
constexpr std::array<HalfTouched, 256> kHalvesTouched = [] {
    std::array<HalfTouched, 256> halves{};
    for (std::size_t bits = 0; bits < halves.size(); ++bits) {
        for (std::size_t i = 0; i < 4; ++i) {
            halves[bits].columns |= static_cast<std::uint16_t>((bits >> (2 * i) & 1U) * 0xFF << (i / 2 * 8));
            halves[bits].rows |= static_cast<std::uint16_t>((bits >> (2 * i + 1) & 1U) << i);
        }
    }
    return halves;
}();

/// Eight bytes, over and over.
HWY_INLINE auto repeated(const void* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return hn::Set(Words(), word);
}

/// One end of the run of eighths in each bin, as a bit for each eighth before it.
HWY_INLINE auto eighthsBefore(const float* sides, const RingShapes::Values& scale, const float* depths,
                              const RingShapes::Values& shear, float offset, std::size_t lane) {
    const Floats floats;
    const Wholes wholes;
    // Adding this leaves a number's whole part in the float's second byte, and rounds it by at most half of
    // kPlaceMargin.
    constexpr float kShift = 0x1p15F;
    const auto side = hn::BitCast(floats, repeated(sides)), depth = hn::BitCast(floats, repeated(depths));
    auto places = hn::Zero(Bytes());
    for (std::size_t byte = 0; byte < 4; ++byte) {
        const std::size_t at = RingShapes::kLanes * byte + lane;
        const auto place =
            hn::Sub(hn::Mul(side, hn::Load(floats, &scale[at])), hn::Mul(depth, hn::Load(floats, &shear[at])));
        const auto bits = hn::Clamp(hn::BitCast(wholes, hn::Add(place, hn::Set(floats, kShift + offset))),
                                    hn::Set(wholes, std::bit_cast<std::int32_t>(kShift)),
                                    hn::Set(wholes, std::bit_cast<std::int32_t>(kShift + 8)));
        alignas(16) static constexpr auto kPicks = [] {
            std::array<std::array<std::uint8_t, 16>, 4> picks{};
            for (std::size_t i = 0; i < 64; ++i)
                picks[i / 16][i % 16] = static_cast<std::uint8_t>(i % 4 == i / 16 ? i % 16 / 4 * 4 + 1 : 0x80);
            return picks;
        }();
        const auto pick = hn::LoadDup128(Bytes(), kPicks[byte].data());
        places = hn::Or(places, hn::TableLookupBytesOr0(hn::BitCast(Bytes(), bits), pick));
    }
    alignas(16) static constexpr std::array<std::uint8_t, 16> kBefore{0, 1, 3, 7, 15, 31, 63, 127, 255};
    return hn::TableLookupBytes(hn::LoadDup128(Bytes(), kBefore.data()), places);
}

/// False if no block of `live` can meet the box. With `kBetween` the box is from outsideOf, and the footprint has the
/// beams that lie wholly in the baffle.
template <bool kBetween = false>
HWY_INLINE bool project(const BeamFrame& frame, const Extent& box, BlockSet live, Footprint& footprint) {
    constexpr float kPlaceMargin = 0x1p-8F;
    static_assert(kPlaceMargin / 2 >= kMargin);
    const RingShapes& ring = *frame.shapes;
    Extent focused;
    if (ring.hasFocus) focusedTermsOf(frame, box, focused);
    const Extent& terms = ring.hasFocus ? focused : box;
    const RingShapes::Values& fall = ring.shear[box.high[2] >= 0 ? 1 : 0];
    const RingShapes::Values& rise = ring.shear[box.low[2] >= 0 ? 0 : 1];
    const Wholes wholes;
    std::uint32_t touched = 0;
    for (std::size_t lane = 0; lane < RingShapes::kLanes; lane += hn::Lanes(wholes)) {
        if (lane > 0 && 2 * lane >= frame.bins) break;
        const auto from = eighthsBefore(terms.low.data(), ring.lowScale, &terms.high[2], fall, 4 - kPlaceMargin, lane);
        const auto end = eighthsBefore(terms.high.data(), ring.highScale, &terms.low[2], rise, 5 + kPlaceMargin, lane);
        const auto run = kBetween ? hn::AndNot(end, from) : hn::AndNot(from, end);
        hn::Store(run, Bytes(), &footprint.eighths[4 * lane]);
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(wholes, hn::Ne(hn::BitCast(wholes, run), hn::Zero(wholes)), bits.data());
        touched |= (bits[0] | std::uint32_t{bits[1]} << 8U) << lane;
    }
    const HalfTouched lower = kHalvesTouched[touched & 0xFFU], upper = kHalvesTouched[touched >> 8U];
    footprint.live = live & (lower.columns | BlockSet{upper.columns} << 16U) &
                     (lower.rows | BlockSet{upper.rows} << 4U) * 0x01010101U;
    return footprint.live != 0;
}

/// Of a box in the scene. False also if no ray reaches it.
HWY_INLINE bool project(const BeamFrame& frame, const FloatBox& box, BlockSet live, Extent& extent,
                        Footprint& footprint) {
    return extentOf(frame, box, extent) && project(frame, extent, live, footprint);
}

inline Footprint wholeOf(const Beams& beams) {
    Footprint all{{}, beams.live};
    all.eighths.fill(0xFF);
    return all;
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
