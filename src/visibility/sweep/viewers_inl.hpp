// Lets one sweep answer for its cell and for the cell's parts. A beam is a set of lines, so whether it comes from a
// part is known when it starts, and need not be carried through the portals. Highway includes this file once for each
// instruction set, which flips HWY_TARGET_TOGGLE each time.
#if defined(PVSBAKE_VIEWERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PVSBAKE_VIEWERS_INL
#undef PVSBAKE_VIEWERS_INL
#else
#define PVSBAKE_VIEWERS_INL
#endif

#include "visibility/sweep/beams_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pvsbake::HWY_NAMESPACE {

/// For the even bins and then the odd ones: the count of bins over the slope of the shallowest ray, or very much.
alignas(64) constexpr std::array<std::array<float, kBins / 2>, 2> kPerBin = [] {
    std::array<std::array<float, kBins / 2>, 2> runs{};
    for (std::size_t bin = 0; bin < kBins; ++bin)
        runs[bin % 2][bin / 2] = bin == 0 ? 1e30F : 1 / static_cast<float>(bin);
    return runs;
}();

/// The cell and then its parts, during one pass. A set of them has the bits of Look::seen.
class Viewers {
public:
    static constexpr unsigned kCell = 1;

    /// `frame` is in its first ring. An eye may be up to `gap` outside its box.
    Viewers(const BeamFrame& frame, const SweepJob& job, double gap, SweepMemory& memory)
        : count_(job.parts.size() + 1), bins_(frame.bins), gap_(floatAbove(gap)), memory_(memory) {
        for (std::size_t viewer = 0; viewer < count_; ++viewer) {
            const Extent box = place(frame, viewer == 0 ? job.cell : job.parts[viewer - 1].box, gap, viewer);
            if (job.depths != nullptr) memory.depths[viewer] = {};
            if (viewer == 0) continue;
            Footprint footprint;
            project(frame, box, 0, footprint);
            footprint.live = blocksOf(bins_);
            fillWithin(footprint, beamsOf(viewer));
        }
    }

    [[nodiscard]] unsigned all() const { return (1U << count_) - 1; }

    /// Carries the parts' beams into a ring with a focus. That blurs where a beam came from, so each part first drops
    /// those that have died.
    void refocus(const RingShapes& shapes, std::span<Beams* const> arrivals) {
        if (count_ == 1 || !shapes.hasFocus) return;
        Beams& alive = memory_.pool.take();
        for (const Beams* beams : arrivals) addAll(*beams, alive);
        for (std::size_t viewer = 1; viewer < count_; ++viewer) {
            Beams& beams = beamsOf(viewer);
            thinOut(beams, alive.live,
                    [&](std::size_t block) HWY_ATTR { return BlockBits(beams.blocks[block]) & alive.blocks[block]; });
            beams.live &= alive.live;
            applyRefocus(shapes, beams);
        }
        memory_.pool.recycle(alive);
    }

    /// Those with an eye that is before the facet's extent, and may be in front of one of its triangles.
    [[nodiscard]] HWY_INLINE unsigned thatFace(const Facet& facet, const Extent& box) const {
        const hn::CappedTag<float, kMostViewers> lanes;
        unsigned facing = 0;
        for (std::size_t first = 0; first < kMostViewers; first += hn::Lanes(lanes)) {
            auto ahead = hn::Zero(lanes), squared = hn::Zero(lanes);
            auto isBefore = hn::FirstN(lanes, kMostViewers);
            for (std::size_t i = 0; i < 3; ++i) {
                const auto normal = hn::Set(lanes, facet.normal[i]);
                ahead = hn::Add(ahead, hn::Add(hn::Mul(normal, hn::Load(lanes, &centre_[i][first])),
                                               hn::Mul(hn::Abs(normal), hn::Load(lanes, &half_[i][first]))));
                const auto way = hn::Sub(hn::Set(lanes, box.high[i]), hn::Load(lanes, &low_[i][first]));
                isBefore = hn::And(isBefore, hn::Ge(way, hn::Zero(lanes)));
                squared = hn::Add(squared, hn::Mul(way, way));
            }
            const auto farthest = hn::Add(hn::Mul(hn::Sqrt(squared), hn::Set(lanes, kMore)), hn::Set(lanes, gap_));
            ahead = hn::Add(ahead, hn::Mul(hn::Set(lanes, facet.spread), farthest));
            std::array<std::uint8_t, 8> bits{};
            hn::StoreMaskBits(lanes, hn::And(isBefore, hn::Ge(ahead, hn::Set(lanes, facet.offset))), bits.data());
            facing |= unsigned{bits[0]} << first;
        }
        return facing & all();
    }

    /// Those among `wanted` that have a beam in the footprint.
    [[nodiscard]] HWY_INLINE unsigned thatMeet(const Beams& beams, const Footprint& footprint, unsigned wanted) const {
        unsigned found = 0;
        for (BlockSet left = footprint.live & beams.live; left != 0 && (wanted & ~found) != 0; left &= left - 1) {
            const auto block = static_cast<std::size_t>(std::countr_zero(left));
            const BlockBits within = beamsWithin(beams, footprint, block);
            found |= within.hasAny();
            for (std::size_t viewer = 1; viewer < count_; ++viewer)
                found |= (within & beamsOf(viewer).blocks[block]).hasAny() << viewer;
        }
        return found & wanted;
    }

    /// Moves the barrier of each texel that has a beam in the footprint out to where its rays have all left `box`.
    HWY_INLINE void deepen(const Extent& box, const Beams& beams, const Footprint& footprint) {
        alignas(64) std::array<Codes, kMostViewers> farthest;
        for (std::size_t viewer = 0; viewer < count_; ++viewer) findFarthest(box, viewer, farthest[viewer]);
        forEachBit(footprint.live, [&](std::size_t block) HWY_ATTR {
            const BlockBits within = beamsWithin(beams, footprint, block);
            deepenBlock(within, farthest[0], block, memory_.depths[0][block]);
            for (std::size_t viewer = 1; viewer < count_; ++viewer) {
                deepenBlock(within & beamsOf(viewer).blocks[block], farthest[viewer], block,
                            memory_.depths[viewer][block]);
            }
        });
    }

private:
    using Each = std::array<float, kMostViewers>;
    /// For each slope, a DepthBlock's number for each bin.
    using Codes = std::array<std::array<std::int16_t, kBins>, 2>;
    static constexpr float kMore = 1 + 4 * kWider;

    /// Every block that a beam of the cell is in has its words set.
    [[nodiscard]] Beams& beamsOf(std::size_t viewer) const { return memory_.partBeams[viewer - 1]; }

    /// Returns the viewer's extent, with room to spare for rounding.
    Extent place(const BeamFrame& frame, const Box& eyes, double gap, std::size_t viewer) {
        const Vec3 middle = eyes.center(), half = eyes.sizes() / 2;
        const double rounding = kWider * (middle.cwiseAbs().sum() + half.sum());
        Extent box{};
        for (std::size_t lane = 0; lane < 4; ++lane) {
            const std::size_t role = std::min<std::size_t>(lane, 2), axis = frame.axes[role];
            const auto index = static_cast<Eigen::Index>(axis);
            centre_[axis][viewer] = static_cast<float>(middle[index]);
            half_[axis][viewer] = floatAbove(half[index] + gap + rounding);
            const double at = frame.sign[role] * (middle[index] - frame.centre[role]);
            const double spare = 4 * kWider * frame.half[role], reach = half[index] + gap + spare;
            low_[role][viewer] = box.low[lane] = static_cast<float>(at - reach);
            box.high[lane] = static_cast<float>(at + reach);
            if (role == 2) middle_[viewer] = static_cast<float>(at - spare);
        }
        start_[viewer] = (box.high[2] - middle_[viewer]) * kMore;
        return box;
    }

    /// For each bin, the depth from the viewer's centre at which its rays have all left `box`.
    HWY_INLINE void findFarthest(const Extent& box, std::size_t viewer, Codes& codes) const {
        const Floats floats;
        const hn::RebindToUnsigned<Floats> pairs;
        const auto start = hn::Set(floats, start_[viewer]);
        const auto end = hn::Set(floats, (box.high[2] - middle_[viewer]) * kMore);
        for (std::size_t role = 0; role < 2; ++role) {
            // A ray of slope u is at x >= -hx + u (z - hz).
            const auto run =
                hn::Set(floats, (box.high[role] - low_[role][viewer]) * (kMore * static_cast<float>(bins_)));
            for (std::size_t lane = 0; lane < kBins / 2; lane += hn::Lanes(floats)) {
                // A negative depth gets a negative code, which never wins.
                const auto codeOf = [&](std::size_t parity) HWY_ATTR {
                    const auto leaves = hn::Add(start, hn::Mul(run, hn::Load(floats, &kPerBin[parity][lane])));
                    return hn::Add(hn::BitCast(pairs, hn::Min(leaves, end)), hn::Set(pairs, 0xFFFF));
                };
                const auto both =
                    hn::Or(hn::ShiftRight<16>(codeOf(0)), hn::And(codeOf(1), hn::Set(pairs, 0xFFFF0000U)));
                const hn::Repartition<std::int16_t, Floats> shorts;
                hn::Store(hn::BitCast(shorts, both), shorts, &codes[role][2 * lane]);
            }
        }
    }

    static HWY_INLINE void deepenBlock(const BlockBits& beams, const Codes& farthest, std::size_t block,
                                       DepthBlock& depths) {
        const Words words;
        const hn::Repartition<std::int16_t, Words> shorts;
        alignas(64) static constexpr std::array<std::uint64_t, kBlockColumns> kPicks = [] {
            std::array<std::uint64_t, kBlockColumns> picks{};
            for (std::size_t u = 0; u < picks.size(); ++u) picks[u] = (0x0100 + 0x0202 * u) * 0x0001000100010001U;
            return picks;
        }();
        const auto columns = hn::LoadDup128(shorts, &farthest[0][firstColumnOf(block)]);
        const WordVector rows = repeated(&farthest[1][firstRowOf(block)]);
        for (std::size_t u = 0; u < kBlockColumns; u += kWordLanes) {
            WordVector reached = rows;
            for (std::size_t v = 0; v < kBlockRows; ++v) {
                const WordVector without = hn::And(reached, hn::Set(words, ~(std::uint64_t{0xFFFF} << (16 * v))));
                reached = hn::IfThenElse(hn::Eq(beams.at(u, v), hn::Zero(words)), without, reached);
            }
            const WordVector column = hn::TableLookupBytes(columns, hn::Load(words, &kPicks[u]));
            const auto depth = hn::Min(hn::BitCast(shorts, reached), hn::BitCast(shorts, column));
            std::int16_t* const out = &depths[kBlockRows * u];
            hn::Store(hn::Max(hn::Load(shorts, out), depth), shorts, out);
        }
    }

    /// In the scene's axes, with room to spare for the rounding in thatFace.
    alignas(64) std::array<Each, 3> centre_{}, half_{};
    alignas(64) std::array<Each, 3> low_{};  ///< In the pass's frame.
    Each middle_{};                          ///< The depth of the centre, or a little less.
    Each start_{};                           ///< No ray starts deeper than this, from there.
    std::size_t count_, bins_;
    float gap_;
    SweepMemory& memory_;
};

/// Fills a pass's quarter of a face, or with `raises` only raises it. The map may then be coarser than the pass.
inline void storeDepths(const BeamFrame& frame, const std::array<DepthBlock, kBlocks>& blocks, bool raises,
                        BarrierDepths& depths) {
    static_assert(1U << SweepMethod::kMapLevel == 2 * kBins);
    const std::span<float> face = depths.face(frame.exitFaces[2]);
    const std::size_t bins = frame.bins, width = depths.width();
    const int coarser = std::countr_zero(2 * bins / width);
    const auto placeOf = [&](std::size_t role, std::size_t bin) {
        return (frame.sign[role] < 0 ? bins - 1 - bin : bins + bin) >> coarser;
    };
    const hn::Rebind<float, Words> floats;
    forEachBit(blocksOf(bins), [&](std::size_t block) HWY_ATTR {
        for (std::size_t v = 0; v < kBlockRows; ++v) {
            float* const row = &face[placeOf(1, firstRowOf(block) + v) * width];
            for (std::size_t u = 0; u < kBlockColumns; u += kWordLanes) {
                const auto codes = hn::Load(hn::Repartition<std::int16_t, Words>(), &blocks[block][kBlockRows * u]);
                const auto own =
                    hn::ShiftLeft<16>(hn::ShiftRightSame(hn::BitCast(Words(), codes), 16 * static_cast<int>(v)));
                const auto run = hn::BitCast(floats, hn::TruncateTo(hn::Rebind<std::uint32_t, Words>(), own));
                const std::size_t bin = firstColumnOf(block) + u;
                if (raises) {
                    std::array<float, kWordLanes> each{};
                    hn::StoreU(run, floats, each.data());
                    for (std::size_t i = 0; i < kWordLanes; ++i)
                        row[placeOf(0, bin + i)] = std::max(row[placeOf(0, bin + i)], each[i]);
                } else if (frame.sign[0] < 0) {
                    hn::StoreU(hn::Reverse(floats, run), floats, row + (bins - bin - kWordLanes));
                } else {
                    hn::StoreU(run, floats, row + bins + bin);
                }
            }
        }
    });
}

}  // namespace pvsbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
