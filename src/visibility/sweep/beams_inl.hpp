// What is done with the beams in a footprint. Each operation is one loop over blocks, with no branch inside: a wrongly
// foreseen branch costs as much as three blocks.
// Highway includes this file once for each instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_BEAMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_BEAMS_INL
#undef PVSBAKE_BEAMS_INL
#else
#define PVSBAKE_BEAMS_INL
#endif

#include "visibility/sweep/footprint_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

using WordVector = hn::Vec<Words>;
constexpr std::size_t kWordLanes = hn::MaxLanes(Words());

/// For each set of eighths, the word that has those rows.
constexpr std::array<std::uint64_t, 256> kRowWords = [] {
    std::array<std::uint64_t, 256> words{};
    for (std::size_t rows = 0; rows < words.size(); ++rows) {
        for (std::size_t row = 0; row < 8; ++row) words[rows] |= (rows >> row & 1U) * 0xFF << (8 * row);
    }
    return words;
}();

/// Calls `visit` with the place of each bit that is set.
template <class Bits, class Visit>
HWY_INLINE void forEachBit(Bits bits, const Visit& visit) {
    for (; bits != 0; bits &= bits - 1) visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

/// The words of one block, in registers.
class BlockBits {
public:
    HWY_INLINE explicit BlockBits(const Block& block) {
        for (std::size_t i = 0; i < kVectors; ++i) vectors_[i] = hn::Load(Words(), &block[i * kWordLanes]);
    }

    HWY_INLINE BlockBits(const Footprint& footprint, std::size_t block) {
        alignas(64) static constexpr std::array<std::uint64_t, kBlockColumns> kPicks = [] {
            std::array<std::uint64_t, kBlockColumns> picks{};
            for (std::size_t u = 0; u < picks.size(); ++u) picks[u] = (u / 4 * 8 + u % 4) * 0x0101010101010101U;
            return picks;
        }();
        const auto bytes = hn::LoadDup128(Bytes(), footprint.columnsOf(block));
        const std::uint8_t* const rows = footprint.rowsOf(block);
        for (std::size_t u = 0; u < kBlockColumns; u += kWordLanes) {
            const WordVector columns = hn::TableLookupBytes(bytes, hn::Load(Words(), &kPicks[u]));
            for (std::size_t v = 0; v < kBlockRows; ++v)
                vectors_[(kBlockColumns * v + u) / kWordLanes] = hn::And(columns, hn::Set(Words(), kRowWords[rows[v]]));
        }
    }

    HWY_INLINE BlockBits operator&(const Block& block) const {
        return with(block, [](WordVector own, WordVector other) HWY_ATTR { return hn::And(own, other); });
    }
    /// These, and those of `block` if `isLive` is 1.
    [[nodiscard]] HWY_INLINE BlockBits joinedWith(const Block& block, std::uint64_t isLive) const {
        const WordVector kept = hn::Set(Words(), 0 - isLive);
        return with(block, [&](WordVector own, WordVector other) HWY_ATTR { return hn::OrAnd(own, other, kept); });
    }
    /// Those of `block` that are not among these.
    [[nodiscard]] HWY_INLINE BlockBits takenFrom(const Block& block) const {
        return with(block, [](WordVector own, WordVector other) HWY_ATTR { return hn::AndNot(own, other); });
    }

    /// 1 or 0.
    [[nodiscard]] HWY_INLINE std::uint32_t hasAny() const {
        WordVector any = vectors_[0];
        for (std::size_t i = 1; i < kVectors; ++i) any = hn::Or(any, vectors_[i]);
        return hn::AllFalse(Words(), hn::Ne(any, hn::Zero(Words()))) ? 0 : 1;
    }

    /// The words of row `v`, from column `u` on.
    [[nodiscard]] HWY_INLINE WordVector at(std::size_t u, std::size_t v) const {
        return vectors_[(kBlockColumns * v + u) / kWordLanes];
    }

    HWY_INLINE void storeIn(Block& block) const {
        for (std::size_t i = 0; i < kVectors; ++i) hn::Store(vectors_[i], Words(), &block[i * kWordLanes]);
    }

private:
    static constexpr std::size_t kVectors = kBlockColumns * kBlockRows / kWordLanes;

    template <class Combine>
    [[nodiscard]] HWY_INLINE BlockBits with(const Block& block, const Combine& combine) const {
        BlockBits both(block);
        for (std::size_t i = 0; i < kVectors; ++i) both.vectors_[i] = combine(vectors_[i], both.vectors_[i]);
        return both;
    }

    std::array<WordVector, kVectors> vectors_;
};

// The live blocks of the footprint that each of these takes are among those of the beams.

HWY_INLINE BlockBits beamsWithin(const Beams& beams, const Footprint& footprint, std::size_t block) {
    return BlockBits(footprint, block) & beams.blocks[block];
}

/// Adds to `next` the beams that are in the footprint, which enter its room at `corner` or beyond.
HWY_INLINE void addWithin(const Beams& beams, const Footprint& footprint, const Corner& corner, Beams& next) {
    const BlockSet had = next.live;
    BlockSet added = 0;
    forEachBit(footprint.live, [&](std::size_t block) HWY_ATTR {
        const BlockBits within = beamsWithin(beams, footprint, block);
        within.joinedWith(next.blocks[block], had >> block & 1U).storeIn(next.blocks[block]);
        added |= within.hasAny() << block;
    });
    next.live = had | added;
    const auto isNone =
        hn::RebindMask(Quads(), hn::Eq(hn::Set(hn::Full128<BlockSet>(), added), hn::Zero(hn::Full128<BlockSet>())));
    const Quad least = quadOf(next.least);
    storeQuad(hn::IfThenElse(isNone, least, hn::Min(least, quadOf(corner))), next.least);
}

inline void addAll(const Beams& beams, Beams& next) { addWithin(beams, wholeOf(beams), beams.least, next); }

/// Gives `beams` all that are in the footprint, and no others.
HWY_INLINE void fillWithin(const Footprint& footprint, Beams& beams) {
    beams.live = footprint.live;
    forEachBit(beams.live,
               [&](std::size_t block) HWY_ATTR { BlockBits(footprint, block).storeIn(beams.blocks[block]); });
}

/// In `blocks`, leaves only the beams that `left(block)` gives.
template <class Left>
HWY_INLINE void thinOut(Beams& beams, BlockSet blocks, const Left& left) {
    BlockSet live = beams.live & ~blocks;
    forEachBit(beams.live & blocks, [&](std::size_t block) HWY_ATTR {
        const BlockBits rest = left(block);
        rest.storeIn(beams.blocks[block]);
        live |= rest.hasAny() << block;
    });
    beams.live = live;
}

HWY_INLINE void removeWithin(const Footprint& footprint, Beams& beams) {
    thinOut(beams, footprint.live,
            [&](std::size_t block) HWY_ATTR { return BlockBits(footprint, block).takenFrom(beams.blocks[block]); });
}

/// Takes out of `beams` those that are among `others`.
inline void removeAll(const Beams& others, Beams& beams) {
    thinOut(beams, others.live,
            [&](std::size_t block) HWY_ATTR { return BlockBits(others.blocks[block]).takenFrom(beams.blocks[block]); });
}

/// From a bit for each bin of u, and for each of v.
HWY_INLINE SlopeWindow windowOf(const BeamFrame& frame, std::uint32_t columns, std::uint32_t rows) {
    const auto low = [&](std::uint32_t bins) {
        return static_cast<float>(std::countr_zero(bins)) * ((1 - kMargin) * frame.binWidth);
    };
    const auto high = [&](std::uint32_t bins) {
        return static_cast<float>(std::bit_width(bins)) * ((1 + kMargin) * frame.binWidth);
    };
    return {{low(columns), low(rows), 0, 0}, {high(columns), high(rows), 1, 1}};
}

/// Bounds the slopes of the beams.
HWY_INLINE SlopeWindow windowOf(const BeamFrame& frame, const Beams& beams) {
    std::uint32_t columns = 0, rows = 0;
    forEachBit(beams.live, [&](std::size_t block) HWY_ATTR {
        const BlockBits bits(beams.blocks[block]);
        for (std::size_t v = 0; v < kBlockRows; ++v) {
            std::uint32_t inRow = 0;
            for (std::size_t u = 0; u < kBlockColumns; u += kWordLanes) {
                std::array<std::uint8_t, 8> mask{};
                hn::StoreMaskBits(Words(), hn::Ne(bits.at(u, v), hn::Zero(Words())), mask.data());
                inRow |= std::uint32_t{mask[0]} << u;
            }
            columns |= inRow << firstColumnOf(block);
            rows |= std::uint32_t{inRow != 0} << (firstRowOf(block) + v);
        }
    });
    return windowOf(frame, columns, rows);
}

/// The same by whole blocks, which takes no loop.
HWY_INLINE SlopeWindow roughWindowOf(const BeamFrame& frame, const Beams& beams) {
    const BlockSet halves = beams.live | beams.live >> 16U, rows = (halves | halves >> 8U) & 0xFFU;
    const auto span = [](std::size_t first, std::size_t last) { return 1U << first % kBins | 1U << last % kBins; };
    const auto first = [](std::uint32_t bits) { return static_cast<std::uint32_t>(std::countr_zero(bits)); };
    return windowOf(frame, span(first(beams.live) & ~7U, (std::bit_width(beams.live) - 1) | 7U),
                    span(kBlockRows * first(rows), kBlockRows * std::bit_width(rows) - 1));
}

/// Spreads each column (role 0) or row (role 1) of each texel over those that it becomes.
template <std::size_t kRole>
HWY_NOINLINE void spreadEighths(const Refocus& eighths, Beams& beams) {
    const hn::Repartition<std::uint8_t, Words> bytes;
    const hn::Rebind<std::uint8_t, Words> oneEach;
    forEachBit(beams.live, [&](std::size_t block) HWY_ATTR {
        for (std::size_t v = 0; v < kBlockRows; ++v) {
            for (std::size_t u = 0; u < kBlockColumns; u += kWordLanes) {
                std::uint64_t* const words = &beams.blocks[block][kBlockColumns * v + u];
                const WordVector old = hn::Load(Words(), words);
                WordVector spread = hn::Zero(Words());
                for (std::size_t eighth = 0; eighth < 8; ++eighth) {
                    // A word's byte `which` in all its bytes. Shuffles count bytes from the start of each two words.
                    const auto filledWith = [&](WordVector from, std::size_t which) HWY_ATTR {
                        constexpr std::uint64_t kOnes = 0x0101010101010101U;
                        const auto picks =
                            hn::OddEven(hn::Set(Words(), (8 + which) * kOnes), hn::Set(Words(), which * kOnes));
                        return hn::TableLookupBytes(from, picks);
                    };
                    if constexpr (kRole == 0) {
                        const auto has = hn::TestBit(hn::BitCast(bytes, old),
                                                     hn::Set(bytes, static_cast<std::uint8_t>(1U << eighth)));
                        const auto own = hn::PromoteTo(
                            Words(), hn::PromoteTo(hn::Rebind<std::uint32_t, Words>(),
                                                   hn::LoadU(oneEach, &eighths[eighth][firstColumnOf(block) + u])));
                        spread = hn::Or(spread, hn::BitCast(Words(), hn::IfThenElseZero(
                                                                         has, hn::BitCast(bytes, filledWith(own, 0)))));
                    } else {
                        const auto rows = hn::Set(Words(), kRowWords[eighths[eighth][firstRowOf(block) + v]]);
                        spread = hn::Or(spread, hn::And(filledWith(old, eighth), rows));
                    }
                }
                hn::Store(spread, Words(), words);
            }
        }
    });
}

/// Turns beams of the ring before into those of a ring with these shapes.
HWY_INLINE void applyRefocus(const RingShapes& shapes, Beams& beams) {
    if (shapes.focus[0] > 0) spreadEighths<0>(shapes.fromRingBefore[0], beams);
    if (shapes.focus[1] > 0) spreadEighths<1>(shapes.fromRingBefore[1], beams);
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
