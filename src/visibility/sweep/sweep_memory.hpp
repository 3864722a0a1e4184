#pragma once

#include <bit>
#include <memory>
#include <vector>

#include "space/room_graph.hpp"

namespace pvsbake {

/// Texels along each side of one pass, which covers a quarter of a face.
constexpr std::size_t kBins = 32;
/// Texels that are next to each other in memory and are worked on together.
constexpr std::size_t kRun = 8, kRuns = kBins / kRun;

/// A value for each texel: [u / kRun][v][u % kRun].
template <class Value>
using TexelGrid = std::array<std::array<std::array<Value, kRun>, kBins>, kRuns>;

/// The beams that reach a room.
struct alignas(64) Beams {
    /// Bit 8 * row + column of a word is one beam of that texel. All 0 while unused.
    TexelGrid<std::uint64_t> words{};
    /// For each run of u, a bit for each v whose words are not all 0.
    std::array<std::uint32_t, kRuns> live{};
    RoomId room{};
};

/// The rooms that beams have reached and that wait their turn, by rank.
class Frontier {
public:
    explicit Frontier(std::size_t rooms) : waiting_(rooms), ranks_(rooms / 64 + 1), groups_(rooms / 4096 + 1) {}

    /// Null if no beam has reached that room.
    [[nodiscard]] Beams* find(std::uint32_t rank) const {
        return (ranks_[rank / 64] >> (rank % 64) & 1U) != 0 ? waiting_[rank] : nullptr;
    }

    /// Empty beams, which the next `admit` takes.
    Beams& spare() {
        if (unused_.empty()) unused_.push_back(all_.emplace_back(std::make_unique<Beams>()).get());
        return *unused_.back();
    }

    void admit(std::uint32_t rank, RoomId room) {
        waiting_[rank] = unused_.back();
        waiting_[rank]->room = room;
        unused_.pop_back();
        ranks_[rank / 64] |= std::uint64_t{1} << (rank % 64);
        groups_[rank / 4096] |= std::uint64_t{1} << (rank / 64 % 64);
        firstGroup_ = std::min<std::size_t>(firstGroup_, rank / 4096);
    }

    /// Removes the room of least rank. Null if none waits.
    Beams* takeNearest() {
        while (firstGroup_ < groups_.size() && groups_[firstGroup_] == 0) ++firstGroup_;
        if (firstGroup_ == groups_.size()) return nullptr;
        std::uint64_t& group = groups_[firstGroup_];
        const std::size_t word = 64 * firstGroup_ + static_cast<std::size_t>(std::countr_zero(group));
        const std::size_t rank = 64 * word + static_cast<std::size_t>(std::countr_zero(ranks_[word]));
        ranks_[word] &= ranks_[word] - 1;
        if (ranks_[word] == 0) group &= group - 1;
        return waiting_[rank];
    }

    /// Takes back beams that have been emptied.
    void recycle(Beams& beams) { unused_.push_back(&beams); }

private:
    std::vector<Beams*> waiting_;
    std::vector<std::uint64_t> ranks_, groups_;  ///< A bit for each waiting rank, and one for each word of those.
    std::size_t firstGroup_ = 0;
    std::vector<std::unique_ptr<Beams>> all_;
    std::vector<Beams*> unused_;
};

struct SweepMemory {
    explicit SweepMemory(std::size_t rooms) : frontier(rooms) {}

    alignas(64) TexelGrid<double> depths{};
    Frontier frontier;
    std::size_t visits = 0;
};

}  // namespace pvsbake
