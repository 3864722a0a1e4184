#include "runtime/carvings.hpp"

#include <algorithm>
#include <thread>

namespace pvsbake::detail {
namespace {

/// A lock. Some toolchains that games use have no std::mutex.
class Turn {
public:
    explicit Turn(std::atomic_flag& isBusy) : isBusy_(isBusy) {
        while (isBusy_.test_and_set(std::memory_order_acquire)) std::this_thread::yield();
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() { isBusy_.clear(std::memory_order_release); }

private:
    std::atomic_flag& isBusy_;
};

}  // namespace

Carvings::Carvings(std::uint32_t cells, std::uint64_t tableBytes) : places_(cells) {
    constexpr std::size_t kLeastNodeBytes = 13;
    require(tableBytes <= format::kMostTableBytes, "a compressed block has a wrong size");
    nodes_.reserve(static_cast<std::size_t>(tableBytes / kLeastNodeBytes) + 1);
    nodes_.push_back({{}, {format::CarveNode::kOutside, format::CarveNode::kOutside}});
    firstNode_ = nodes_.data();
}

Carvings::Carvings(ByteReader table, std::uint32_t cells) : Carvings(cells, table.rest().size()) {
    for (std::atomic<std::uint64_t>& place : places_) place = readTree(table);
}

Carvings::Carvings(const FrameList& blocks, std::uint32_t cells)
    : Carvings(cells, blocks.totalContents(format::kMostTableBytes)) {
    blocks_ = blocks;
    block_.reserve(blocks.largestContents(format::kMostTableBytes));
}

std::uint64_t Carvings::readTree(ByteReader& table) const {
    const std::uint64_t first = nodes_.size();
    const std::uint32_t count = table.u32();
    for (std::uint32_t i = 0; i < count; ++i) {
        format::CarveNode node;
        const std::uint8_t kind = table.u8();
        require(kind <= format::kAnyPlane, "a cell has an unknown plane");
        if (kind == format::kAnyPlane) {
            for (std::size_t axis = 0; axis < 3; ++axis) node.plane[axis] = table.f32();
        } else {
            node.plane[kind] = 1;
        }
        node.plane[3] = table.f32();
        for (std::uint32_t& next : node.next) {
            next = table.u32();
            require(next >= format::CarveNode::kInside || (next > i && next < count), "a cell's tree is wrong");
        }
        nodes_.push_back(node);
    }
    return first << 32U | count;
}

std::uint64_t Carvings::readBlockOf(std::size_t cell) const noexcept {
    const Turn turn(isBusy_);
    if (places_[cell] != kUnread) return places_[cell];
    const std::size_t block = cell / format::kRowsPerBlock, first = block * format::kRowsPerBlock;
    const std::size_t count = std::min<std::size_t>(format::kRowsPerBlock, places_.size() - first);
    std::array<std::uint64_t, format::kRowsPerBlock> places{};
    try {
        ByteReader table(unpacker_.unpack(blocks_[block], format::kMostTableBytes, block_));
        for (std::uint64_t& place : std::span(places).first(count)) place = readTree(table);
    } catch (const std::exception&) {
        isDamaged_ = true;
        places.fill(kNothingLeft);
    }
    for (std::size_t i = 0; i < count; ++i) places_[first + i].store(places[i], std::memory_order_release);
    return places[cell - first];
}

void Carvings::check() const {
    for (std::size_t cell = 0; cell < places_.size(); cell += format::kRowsPerBlock) static_cast<void>(of(cell));
    const Turn turn(isBusy_);
    require(!isDamaged_, "a cell's tree is wrong");
}

}  // namespace pvsbake::detail
