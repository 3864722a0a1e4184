#include "visibility/sweep/sweep_pass.hpp"

#include "visibility/sweep/sweep_memory.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "visibility/sweep/sweep_pass.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pvsbake {
namespace HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Reals = hn::CappedTag<double, kRun>;
using Words = hn::CappedTag<std::uint64_t, kRun>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::uint64_t kAllBeams = ~std::uint64_t{0};

/// A box in the pass's frame: the cell is centred on the origin, and rays x = s + u z, y = t + v z never fall.
struct Extent {
    std::array<double, 3> low, high;
};

/// What is the same for every box, for each bin of one slope.
struct alignas(64) Bins {
    std::array<double, kBins> low, high;
    std::array<double, kBins> beamsPerUnit;  ///< Of s or t.
    std::array<double, kBins> runPerRise;    ///< 1 / low, or very large.
};

/// The beams that may touch a box: at texel (u, v) they are columns[u] & rows[v].
struct alignas(64) Footprint {
    std::array<std::uint64_t, kBins> columns, rows;
    /// The words worth looking at, as in Beams::live. Only their columns and rows are set.
    std::array<std::uint32_t, kRuns> live;
};

class Pass {
public:
    Pass(const RoomGraph& graph, std::span<const std::uint32_t> ranks, const SweepJob& job, const PassFrame& frame,
         SweepMemory& memory)
        : graph_(graph), ranks_(ranks), job_(job), frontier_(memory.frontier), depths_(memory.depths) {
        for (std::size_t role = 0; role < 3; ++role) {
            const std::size_t axis = frame.axes[role];
            const auto index = static_cast<Eigen::Index>(axis);
            centre_[axis] = job.cell.center()[index];
            half_[axis] = job.cell.sizes()[index] / 2 + graph.tolerance.gap;
            const bool falls = frame.falls(role);
            axes_[role] = {falls ? axis + 3 : axis, falls ? axis : axis + 3, 2 * axis + (falls ? 0 : 1),
                           falls ? -1.0 : 1.0,      centre_[axis],           half_[axis]};
        }
        for (std::size_t role = 0; role < 2; ++role) {
            Bins& bins = bins_[role];
            for (std::size_t bin = 0; bin < kBins; ++bin) {
                bins.low[bin] = static_cast<double>(bin) / kBins;
                bins.high[bin] = static_cast<double>(bin + 1) / kBins;
                bins.beamsPerUnit[bin] = 4 / (axes_[role].half + bins.high[bin] * axes_[2].half);
                bins.runPerRise[bin] = bin == 0 ? 1e100 : 1 / bins.low[bin];
            }
        }
    }

    /// Returns how many rooms it visited.
    std::size_t run() {
        std::size_t visits = 0;
        if (job_.depths != nullptr) depths_ = {};
        for (const RoomId room : job_.rooms) {
            if (graph_.portalsOf(graph_[room]).empty() && facetsIn(room).empty() && !graph_[room].hasWalls) continue;
            Beams& beams = frontier_.spare();
            for (auto& run : beams.words) {
                for (auto& words : run) words.fill(kAllBeams);
            }
            beams.live.fill(~0U);
            frontier_.admit(ranks_[indexOf(room)], room);
        }
        while (Beams* beams = frontier_.takeNearest()) {
            visit(*beams);
            ++visits;
            for (std::size_t run = 0; run < kRuns; ++run) {
                for (std::uint32_t live = beams->live[run]; live != 0; live &= live - 1) {
                    beams->words[run][lowestOf(live)].fill(0);
                }
            }
            beams->live = {};
            frontier_.recycle(*beams);
        }
        return visits;
    }

private:
    /// How one of the frame's axes is read from a FloatBox.
    struct Axis {
        std::size_t low, high, exitFace;
        double sign, centre, half;
    };

    static std::size_t lowestOf(std::uint32_t bits) { return static_cast<std::size_t>(std::countr_zero(bits)); }

    std::span<const Facet> facetsIn(RoomId room) const {
        return job_.targets.empty() ? graph_.facetsOf(graph_[room]) : std::span(job_.targets[indexOf(room)]);
    }

    void visit(const Beams& beams) {
        const Room& room = graph_[beams.room];
        Extent box;
        Footprint footprint;
        for (const Axis& axis : axes_) {
            for (const Portal& portal : graph_.portalsOn(room, axis.exitFace)) {
                if (portal.to == RoomId::outside && job_.depths == nullptr) continue;
                if (!extentOf(portal.box, box) || !project(box, beams, footprint)) continue;
                if (portal.to == RoomId::outside) {
                    deepen(beams, footprint, {{}, {kInfinity, kInfinity, kInfinity}});
                } else {
                    passOn(beams, footprint, portal.to);
                }
            }
        }
        for (const Facet& facet : facetsIn(beams.room)) {
            if (job_.seen[facet.object] == 0 && facesCell(facet) && extentOf(facet.box, box) &&
                project(box, beams, footprint) && meets(beams, footprint)) {
                job_.seen[facet.object] = 1;
            }
        }
        if (job_.depths != nullptr && room.hasWalls && extentOf(room.walls, box) && project(box, beams, footprint)) {
            deepen(beams, footprint, box);
        }
    }

    /// Whether some eye in the cell may be in front of some triangle of the facet.
    bool facesCell(const Facet& facet) const {
        double ahead = -facet.offset;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const double apart = std::max(facet.box[axis + 3] - centre_[axis], centre_[axis] - facet.box[axis]);
            ahead += facet.normal[axis] * centre_[axis] + std::abs(facet.normal[axis]) * half_[axis] +
                     facet.spread * (apart + half_[axis]);
        }
        return ahead >= 0;
    }

    /// The part of `box` that rays of this pass can reach, if any.
    HWY_INLINE bool extentOf(const FloatBox& box, Extent& extent) const {
        bool reached = true;
        for (std::size_t role = 0; role < 3; ++role) {
            const Axis& axis = axes_[role];
            extent.low[role] = std::max(axis.sign * (box[axis.low] - axis.centre), -axis.half);
            extent.high[role] = axis.sign * (box[axis.high] - axis.centre);
            reached &= extent.high[role] >= -axis.half;
        }
        return reached;
    }

    /// Writes the masks of one run of bins, and returns a bit for each that is not 0.
    /// Role 0 gives columns, the same in every byte; role 1 gives rows, as whole bytes.
    template <std::size_t kRole>
    HWY_INLINE std::uint32_t projectRun(const Extent& box, std::size_t run, std::uint64_t* masks) const {
        const Reals reals;
        const Words words;
        const Bins& bins = bins_[kRole];
        const auto z0 = hn::Set(reals, box.low[2]), z1 = hn::Set(reals, box.high[2]);
        const auto middle = hn::Set(reals, 4.0), last = hn::Set(reals, 7.0), zero = hn::Zero(reals);
        // Adding 2^52 leaves a small whole number in the low bits.
        const auto shifter = hn::Set(reals, 0x1p52);
        std::uint32_t touched = 0;
        for (std::size_t lane = 0; lane < kRun; lane += hn::Lanes(reals)) {
            const std::size_t bin = kRun * run + lane;
            const auto u0 = hn::Load(reals, &bins.low[bin]), u1 = hn::Load(reals, &bins.high[bin]);
            const auto scale = hn::Load(reals, &bins.beamsPerUnit[bin]);
            const auto s0 = hn::Sub(hn::Set(reals, box.low[kRole]), hn::Max(hn::Mul(u0, z1), hn::Mul(u1, z1)));
            const auto s1 = hn::Sub(hn::Set(reals, box.high[kRole]), hn::Min(hn::Mul(u0, z0), hn::Mul(u1, z0)));
            const auto first = hn::Floor(hn::Max(hn::Add(hn::Mul(s0, scale), middle), zero));
            const auto final = hn::Floor(hn::Min(hn::Add(hn::Mul(s1, scale), middle), last));
            const auto any = hn::Le(first, final);
            const auto from = hn::And(hn::BitCast(words, hn::Add(first, shifter)), hn::Set(words, 7));
            const auto to = hn::And(hn::BitCast(words, hn::Add(final, shifter)), hn::Set(words, 7));
            // Each is a power of two less a smaller one; the top bit that falls off the word is borrowed back.
            const auto mask = kRole == 0 ? hn::Sub(hn::Shl(hn::Set(words, 0x0202020202020202U), to),
                                                   hn::Shl(hn::Set(words, 0x0101010101010101U), from))
                                         : hn::Sub(hn::Shl(hn::Set(words, 0x100), hn::ShiftLeft<3>(to)),
                                                   hn::Shl(hn::Set(words, 1), hn::ShiftLeft<3>(from)));
            hn::Store(hn::IfThenElseZero(hn::RebindMask(words, any), mask), words, masks + bin);
            std::array<std::uint8_t, 8> bits;
            hn::StoreMaskBits(reals, any, bits.data());
            touched |= std::uint32_t{bits[0]} << lane;
        }
        return touched;
    }

    /// False if no live word can meet the box.
    HWY_INLINE bool project(const Extent& box, const Beams& beams, Footprint& footprint) const {
        std::uint32_t wanted = 0, touched = 0;
        for (std::size_t run = 0; run < kRuns; ++run) {
            const bool any = beams.live[run] != 0 && projectRun<0>(box, run, footprint.columns.data()) != 0;
            footprint.live[run] = any ? beams.live[run] : 0;
            wanted |= footprint.live[run];
        }
        for (std::size_t run = 0; run < kRuns; ++run) {
            if ((wanted >> (kRun * run) & 0xFFU) != 0) {
                touched |= projectRun<1>(box, run, footprint.rows.data()) << (kRun * run);
            }
        }
        for (std::uint32_t& live : footprint.live) live &= touched;
        return (wanted & touched) != 0;
    }

    HWY_INLINE static auto within(const Beams& beams, const Footprint& footprint, std::size_t run, std::size_t v,
                                  std::size_t lane) {
        const Words words;
        return hn::And(hn::And(hn::Load(words, &beams.words[run][v][lane]), hn::Set(words, footprint.rows[v])),
                       hn::Load(words, &footprint.columns[kRun * run + lane]));
    }

    HWY_INLINE static bool meets(const Beams& beams, const Footprint& footprint) {
        const Words words;
        for (std::size_t run = 0; run < kRuns; ++run) {
            for (std::uint32_t live = footprint.live[run]; live != 0; live &= live - 1) {
                auto any = hn::Zero(words);
                for (std::size_t lane = 0; lane < kRun; lane += hn::Lanes(words)) {
                    any = hn::Or(any, within(beams, footprint, run, lowestOf(live), lane));
                }
                if (!hn::AllTrue(words, hn::Eq(any, hn::Zero(words)))) return true;
            }
        }
        return false;
    }

    HWY_INLINE void passOn(const Beams& beams, const Footprint& footprint, RoomId to) {
        const Words words;
        hwy::Prefetch(&graph_[to].firstPortal);
        const std::uint32_t rank = ranks_[indexOf(to)];
        Beams* const waiting = frontier_.find(rank);
        Beams& next = waiting != nullptr ? *waiting : frontier_.spare();
        std::uint32_t passedAnywhere = 0;
        for (std::size_t run = 0; run < kRuns; ++run) {
            std::uint32_t passed = 0;
            for (std::uint32_t live = footprint.live[run]; live != 0; live &= live - 1) {
                const std::size_t v = lowestOf(live);
                auto any = hn::Zero(words);
                for (std::size_t lane = 0; lane < kRun; lane += hn::Lanes(words)) {
                    const auto through = within(beams, footprint, run, v, lane);
                    std::uint64_t* const out = &next.words[run][v][lane];
                    hn::Store(hn::Or(hn::Load(words, out), through), words, out);
                    any = hn::Or(any, through);
                }
                passed |= static_cast<std::uint32_t>(!hn::AllTrue(words, hn::Eq(any, hn::Zero(words)))) << v;
            }
            next.live[run] |= passed;
            passedAnywhere |= passed;
        }
        if (waiting != nullptr || passedAnywhere == 0) return;
        frontier_.admit(rank, to);
        // In a long sweep the room's portals are not in the cache.
        const Room& room = graph_[to];
        const std::span<const Portal> portals = graph_.portalsOf(room);
        for (std::size_t i = 0; i < 8; i += 2) hwy::Prefetch(&portals[std::min(i, portals.size() - 1)]);
        hwy::Prefetch(graph_.facetsOf(room).data());
    }

    /// Moves the barrier of each texel that has a beam in `footprint` out to where its rays have all left `box`.
    HWY_INLINE void deepen(const Beams& beams, const Footprint& footprint, const Extent& box) {
        const Reals reals;
        const Words words;
        // A ray of slope u is at x >= -hx + u (z - hz).
        const double halfZ = axes_[2].half, runX = box.high[0] + axes_[0].half, runY = box.high[1] + axes_[1].half;
        for (std::size_t run = 0; run < kRuns; ++run) {
            for (std::uint32_t live = footprint.live[run]; live != 0; live &= live - 1) {
                const std::size_t v = lowestOf(live);
                const auto byRow = hn::Set(reals, std::min(box.high[2], halfZ + runY * bins_[1].runPerRise[v]));
                for (std::size_t lane = 0; lane < kRun; lane += hn::Lanes(words)) {
                    const auto byColumn = hn::Add(
                        hn::Set(reals, halfZ),
                        hn::Mul(hn::Set(reals, runX), hn::Load(reals, &bins_[0].runPerRise[kRun * run + lane])));
                    const auto dead = hn::Eq(within(beams, footprint, run, v, lane), hn::Zero(words));
                    const auto depth = hn::IfThenZeroElse(hn::RebindMask(reals, dead), hn::Min(byRow, byColumn));
                    double* const out = &depths_[run][v][lane];
                    hn::Store(hn::Max(hn::Load(reals, out), depth), reals, out);
                }
            }
        }
    }

    std::array<Bins, 2> bins_{};
    const RoomGraph& graph_;
    std::span<const std::uint32_t> ranks_;
    const SweepJob& job_;
    Frontier& frontier_;
    TexelGrid<double>& depths_;
    std::array<Axis, 3> axes_{};
    std::array<double, 3> centre_{}, half_{};  ///< In the scene's axes.
};

}  // namespace

void runPass(const RoomGraph& graph, std::span<const std::uint32_t> ranks, const SweepJob& job, const PassFrame& frame,
             SweepMemory& memory) {
    memory.visits += Pass(graph, ranks, job, frame, memory).run();
}

}  // namespace HWY_NAMESPACE
}  // namespace pvsbake
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <fmt/format.h>

namespace pvsbake {

HWY_EXPORT(runPass);

void sweepPass(const RoomGraph& graph, std::span<const std::uint32_t> ranks, const SweepJob& job,
               const PassFrame& frame, SweepMemory& memory) {
    HWY_DYNAMIC_DISPATCH(runPass)(graph, ranks, job, frame, memory);
}

namespace {

std::vector<std::int64_t> usableTargets() {
    hwy::DisableTargets(0);
    return hwy::SupportedAndGeneratedTargets();
}

}  // namespace

std::vector<std::string> instructionSets() {
    std::vector<std::string> names;
    for (const std::int64_t target : usableTargets()) names.emplace_back(hwy::TargetName(target));
    return names;
}

void useInstructionSet(const std::string& name) {
    for (const std::int64_t target : usableTargets()) {
        if (name != hwy::TargetName(target)) continue;
        hwy::DisableTargets(~target);
        return;
    }
    throw Error(
        fmt::format("there is no instruction set '{}' here; choose from {}", name, fmt::join(instructionSets(), ", ")));
}

}  // namespace pvsbake
#endif
