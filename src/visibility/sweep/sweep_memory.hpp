#pragma once

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>
#include <vector>

#include "space/room_graph.hpp"
#include "visibility/method.hpp"
#include "visibility/sweep/beam_shape.hpp"

namespace pvsbake {

/// A block is texels that are next to each other in memory, and are worked on together. Blocks are numbered along v,
/// then along u.
constexpr std::size_t kBlockColumns = 8, kBlockRows = 4, kBlocks = kBins * kBins / (kBlockColumns * kBlockRows);

constexpr std::size_t firstColumnOf(std::size_t block) { return block / (kBins / kBlockRows) * kBlockColumns; }
constexpr std::size_t firstRowOf(std::size_t block) { return block % (kBins / kBlockRows) * kBlockRows; }

/// A word for each texel, row by row. Its bit 8 * row + column is one beam.
using Block = std::array<std::uint64_t, kBlockColumns * kBlockRows>;
/// A bit for each block.
using BlockSet = std::uint32_t;

/// All the blocks of a pass that has so many bins for each slope.
constexpr BlockSet blocksOf(std::size_t bins) {
    return (0x01010101U >> (kBins - bins)) * ((1U << bins / kBlockRows) - 1);
}

/// The beams that reach a room.
struct Beams {
    BlockSet live = 0;  ///< The blocks that have any. The words of the others mean nothing.
    RoomId room{};
    /// None has come through a back portal or a gate at a greater depth. Up to there they may have been in any other
    /// room.
    float lastBack = 0;
    /// None enters the room at a lesser x, y or depth, and rays never fall.
    Corner least = filled(std::numeric_limits<float>::infinity());
    alignas(64) std::array<Block, kBlocks> blocks{};
};

/// Hands out the most recently used beams first, since they are in the processor's cache.
class BeamPool {
public:
    /// Empty beams, which the next `take` returns.
    Beams& spare() {
        if (unused_.empty()) unused_.push_back(all_.emplace_back(std::make_unique<Beams>()).get());
        return *unused_.back();
    }

    Beams& take() {
        Beams& beams = spare();
        unused_.pop_back();
        return beams;
    }

    void recycle(Beams& beams) {
        beams.live = 0;
        beams.lastBack = 0;
        beams.least = filled(std::numeric_limits<float>::infinity());
        unused_.push_back(&beams);
    }

private:
    std::vector<std::unique_ptr<Beams>> all_;
    std::vector<Beams*> unused_;
};

/// The rooms of one graph that beams have reached and that wait their turn, by rank.
class Frontier {
public:
    explicit Frontier(std::size_t rooms)
        : byRoom_(rooms), byRank_(rooms), ranks_(rooms / 64 + 1), groups_(rooms / 4096 + 1) {}

    /// Null if no beam has reached that room.
    [[nodiscard]] Beams* const& find(RoomId room) const { return byRoom_[indexOf(room)]; }

    void admit(std::uint32_t rank, Beams& beams) {
        byRoom_[indexOf(beams.room)] = byRank_[rank] = &beams;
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
        group &= group - (ranks_[word] == 0 ? 1 : 0);
        return std::exchange(byRoom_[indexOf(byRank_[rank]->room)], nullptr);
    }

private:
    std::vector<Beams*> byRoom_, byRank_;
    std::vector<std::uint64_t> ranks_, groups_;  ///< A bit for each waiting rank, and one for each word of those.
    std::size_t firstGroup_ = 0;
};

/// A cell and its parts.
constexpr std::size_t kMostViewers = LookPart::kMost + 1;
/// For each texel of a block, column by column: the upper half of a float that is no less than its depth.
using DepthBlock = std::array<std::int16_t, kBlockColumns * kBlockRows>;

struct SweepMemory {
    alignas(64) std::array<std::array<DepthBlock, kBlocks>, kMostViewers> depths{};
    /// For each part, the beams that may have come from it.
    std::array<Beams, LookPart::kMost> partBeams;
    /// For each principal axis, and each ring that has been reached along it from this cell.
    std::array<std::vector<RingShapes>, 3> shapes;
    BeamPool pool;
    /// For each graph: the rooms that wait in this ring, and those that wait for the next.
    std::vector<Frontier> frontiers, nextRing;
    std::vector<Beams*> arrivals;                               ///< The beams that start a ring.
    std::vector<std::pair<std::uint32_t, Beams*>> passedGates;  ///< What has gone through each in this ring.
    std::size_t visits = 0;
};

}  // namespace pvsbake
