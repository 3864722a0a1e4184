#pragma once

// How format 2 stores an occlusion map: as runs, each told by how it differs from the row above, as in a fax, and all
// through an adaptive binary range coder. docs/format.md describes it. The reader and the writer share the model here.

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <vector>

#include "runtime/byte_reader.hpp"
#include "runtime/format.hpp"

namespace pvsbake::detail {

/// The chance of a 1, learnt from the bits so far.
class Chance {
public:
    /// A range coder keeps its range from falling below this.
    static constexpr std::uint32_t kLeastRange = 1U << 22U;

    /// The lower part of a range, which stands for a 1.
    [[nodiscard]] std::uint32_t partOf(std::uint32_t range) const { return range / kWhole * ones_; }

    void learn(bool bit) {
        constexpr std::uint32_t kSlowest = 32;
        const std::uint32_t step = (bit ? kWhole - ones_ : ones_) / weight_;
        ones_ += bit ? step : 0 - step;
        weight_ = std::min(weight_ + 1, kSlowest);
    }

private:
    static constexpr std::uint32_t kWhole = 4096;

    std::uint32_t ones_ = kWhole / 2, weight_ = 2;
};

/// Texels of one step, side by side.
struct MapRun {
    int end = 0, step = 0;
    int moved = 0;  ///< How far its end is from that of the run that it carries on, if any.
};

/// Codes one map. `Coder` has `bool code(Chance&, bool bit)`: a writer stores the bit and returns it, and a reader
/// returns the stored one. Likewise each function here takes what a writer wants, and returns what was coded.
template <class Coder>
class MapModel {
public:
    explicit MapModel(Coder& coder) : coder_(coder) {}

    /// Starts the next face.
    int level(int wanted) {
        const int level = number(levels_, wanted);
        require(level <= format::kMaxFaceLevel, "an occlusion map is too large");
        width_ = 1 << level;
        row_[0] = {width_, 0, 0};
        lastRepeats_ = 0;
        return level;
    }

    /// Whether the next row is the same as the last. It is not asked of a face's first row.
    bool repeats(bool wanted) {
        const bool bit = coder_.code(repeats_[lastRepeats_], wanted);
        lastRepeats_ = (2 * lastRepeats_ + (bit ? 1 : 0)) % repeats_.size();
        return bit;
    }

    /// A row that does not repeat. `wantedAt(column)` gives the run that starts there, and `visit(column, run)` gets
    /// it.
    template <class WantedAt, class Visit>
    void row(const WantedAt& wantedAt, const Visit& visit) {
        std::swap(row_, above_);
        const MapRun* over = above_;
        MapRun last{0, -1, 0};
        lastKind_ = kFirst;
        for (MapRun* out = row_; last.end < width_; *out++ = last) {
            while (over->end <= last.end) ++over;
            const MapRun next = run(last, over, wantedAt(last.end));
            require(next.end > last.end && next.end <= width_, "an occlusion map is wrong");
            visit(last.end, next);
            last = next;
        }
    }

private:
    static constexpr std::size_t kMostDigits = 8, kWidest = 1U << format::kMaxFaceLevel;
    /// What the run before was.
    enum Kind : std::size_t { kFirst, kSame, kMoved, kNew };

    struct Numbers {
        std::array<Chance, kMostDigits> longer, second;
    };

    /// From 0 to 510: the count of digits after the first in one more than it, then those digits.
    int number(Numbers& chances, int wanted) {
        const auto value = static_cast<unsigned>(wanted + 1);
        std::size_t digits = 0;
        while (digits < kMostDigits && coder_.code(chances.longer[digits], value >> digits > 1)) ++digits;
        int coded = 1;
        for (std::size_t digit = digits; digit-- > 0;) {
            Chance even;
            Chance& chance = digit + 1 == digits ? chances.second[digit] : even;
            coded = 2 * coded + (coder_.code(chance, (value >> digit & 1U) != 0) ? 1 : 0);
        }
        return coded - 1;
    }

    static std::size_t signOf(int number) { return number == 0 ? 0 : number > 0 ? 1 : 2; }

    /// `over` is above its first texel.
    MapRun run(const MapRun& last, const MapRun* over, const MapRun& wanted) {
        const MapRun* like = over + (over->step == last.step && over->end < width_ ? 1 : 0);
        const Kind before = lastKind_;
        if (like->step != last.step) {
            const std::size_t way = like->end == width_ ? 2 : like->moved != 0 ? 1 : 0;
            lastKind_ = kSame;
            if (coder_.code(same_[before][way], wanted.step == like->step && wanted.end == like->end))
                return {like->end, like->step, 0};
            lastKind_ = kMoved;
            if (coder_.code(carriesOn_[before][way], wanted.step == like->step)) return moved(last, *like, wanted);
        }
        if (like->end < width_ && like[1].step != last.step &&
            coder_.code(skips_[before], wanted.step == like[1].step)) {
            lastKind_ = kMoved;
            return coder_.code(staysAfterSkip_, wanted.end == like[1].end) ? MapRun{like[1].end, like[1].step, 0}
                                                                           : moved(last, like[1], wanted);
        }
        lastKind_ = kNew;
        return newRun(last, *over, before == kFirst ? 0 : signOf(like->step - last.step), wanted);
    }

    MapRun moved(const MapRun& last, const MapRun& like, const MapRun& wanted) {
        const bool grows =
            like.end < width_ && coder_.code(grows_[signOf(like.moved)][signOf(last.moved)], wanted.end > like.end);
        const int way = 1 + number(moves_[std::abs(like.moved) > 1 ? 1 : 0], std::abs(wanted.end - like.end) - 1);
        return {like.end + (grows ? way : -way), like.step, grows ? way : -way};
    }

    MapRun newRun(const MapRun& last, const MapRun& over, std::size_t trend, const MapRun& wanted) {
        const int from = last.end == 0 ? over.step : last.step;
        const bool rises = coder_.code(rises_[trend], wanted.step > from);
        const int way = 1 + number(steps_[last.end == 0 ? 0 : 1], std::abs(wanted.step - from) - 1);
        const int step = from + (rises ? way : -way);
        require(step >= 0 && step <= format::kEndless, "an occlusion map is wrong");
        if (coder_.code(endsWithOver_[over.end == width_ ? 1 : 0], wanted.end == over.end)) return {over.end, step, 0};
        if (over.end < width_ && coder_.code(endsPastOver_, wanted.end > over.end))
            return {over.end + 1 + number(overshoots_, wanted.end - over.end - 1), step, 0};
        return {last.end + 1 + number(lengths_, wanted.end - last.end - 1), step, 0};
    }

    Coder& coder_;
    int width_ = 0;
    std::array<MapRun, 2 * kWidest> runs_;
    MapRun *row_ = runs_.data(), *above_ = runs_.data() + kWidest;
    std::size_t lastRepeats_ = 0;
    Kind lastKind_ = kFirst;

    std::array<Chance, 4> repeats_, skips_;
    std::array<std::array<Chance, 3>, 4> same_, carriesOn_;
    std::array<std::array<Chance, 3>, 3> grows_;
    std::array<Chance, 3> rises_;
    std::array<Chance, 2> endsWithOver_;
    Chance staysAfterSkip_, endsPastOver_;
    Numbers levels_, overshoots_, lengths_;
    std::array<Numbers, 2> moves_, steps_;
};

/// Six faces as MapFace::read takes them, valid until `buffer` changes. Throws Error if a face's level is over
/// `mostLevel`, or `coded` is no map. It allocates only if six such faces pass the buffer's capacity.
Bytes decodeMap(Bytes coded, int mostLevel, std::vector<std::byte>& buffer);

}  // namespace pvsbake::detail
