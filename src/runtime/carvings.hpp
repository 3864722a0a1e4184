#pragma once

#include <atomic>

#include "runtime/format.hpp"
#include "runtime/frames.hpp"

namespace pvsbake::detail {

/// The trees that carve cells out of their boxes. They are most of what there is to decode in a file, and a game visits
/// few of them, so a block is decoded when one of its cells is first asked for. Any thread may ask.
class Carvings {
public:
    using Tree = std::span<const format::CarveNode>;

    /// As format 1 has them: all at once. Throws Error if one is wrong.
    Carvings(ByteReader table, std::uint32_t cells);
    /// It sets aside all the memory that they may need.
    Carvings(const FrameList& blocks, std::uint32_t cells);

    /// Empty if nothing is carved away. A cell in a damaged block has nothing left, so an eye there sees everything.
    [[nodiscard]] Tree of(std::size_t cell) const noexcept {
        std::uint64_t place = places_[cell].load(std::memory_order_acquire);
        if (place == kUnread) place = readBlockOf(cell);
        return {firstNode_ + (place >> 32U), static_cast<std::uint32_t>(place)};
    }

    /// Throws Error if any block is damaged.
    void check() const;

private:
    /// No tree starts at node 0, which is the one for damaged blocks.
    static constexpr std::uint64_t kUnread = 0, kNothingLeft = 1;

    Carvings(std::uint32_t cells, std::uint64_t tableBytes);
    std::uint64_t readBlockOf(std::size_t cell) const noexcept;
    /// Returns its place.
    std::uint64_t readTree(ByteReader& table) const;

    FrameList blocks_;
    const format::CarveNode* firstNode_ = nullptr;
    /// For each cell, its first node in the upper half, and its count of nodes in the lower.
    mutable std::vector<std::atomic<std::uint64_t>> places_;

    mutable std::atomic_flag isBusy_;               ///< Guards the rest.
    mutable std::vector<format::CarveNode> nodes_;  ///< It never passes its first capacity.
    mutable Unpacker unpacker_;
    mutable std::vector<std::byte> block_;
    mutable bool isDamaged_ = false;
};

}  // namespace pvsbake::detail
