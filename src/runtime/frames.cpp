#include "runtime/frames.hpp"

#include <zstd.h>

#include <algorithm>
#include <new>
#include <optional>

namespace pvsbake::detail {
namespace {

/// None if it cannot be right.
std::optional<std::size_t> statedSize(Bytes frame, std::uint64_t mostBytes) {
    // No zstd frame grows more than this, so a small file cannot ask for much memory.
    constexpr std::uint64_t kMostGrowth = 1U << 15U;
    const std::uint64_t stated = ZSTD_getFrameContentSize(frame.data(), frame.size());
    if (stated > mostBytes || stated > frame.size() * kMostGrowth) return std::nullopt;
    return static_cast<std::size_t>(stated);
}

}  // namespace

Unpacker::Unpacker() : context_(ZSTD_createDCtx(), [](ZSTD_DCtx* context) { ZSTD_freeDCtx(context); }) {
    if (!context_) throw std::bad_alloc();
}

Bytes Unpacker::unpack(Bytes frame, std::uint64_t mostBytes) { return unpack(frame, mostBytes, buffer_); }

Bytes Unpacker::unpack(Bytes frame, std::uint64_t mostBytes, std::vector<std::byte>& buffer) {
    const std::optional<std::size_t> stated = statedSize(frame, mostBytes);
    if (!stated) throwDamaged("a compressed block has a wrong size");
    if (buffer.size() < *stated) buffer.resize(*stated);
    require(ZSTD_decompressDCtx(context_.get(), buffer.data(), *stated, frame.data(), frame.size()) == *stated,
            "a block does not decompress");
    return Bytes(buffer).first(*stated);
}

FrameList::FrameList(Bytes bytes, std::uint64_t count) {
    ByteReader reader(bytes);
    ends_ = reader.take(8 * count);
    frames_ = reader.rest();
    ByteReader ends(ends_);
    std::uint64_t last = 0;
    for (std::uint64_t i = 0; i < count; ++i) {
        const std::uint64_t end = ends.u64();
        require(end >= last, "blocks are out of order");
        last = end;
    }
    require(last == frames_.size(), "blocks do not fill their section");
}

Bytes FrameList::operator[](std::size_t index) const {
    const auto endOf = [&](std::size_t i) { return static_cast<std::size_t>(ByteReader(ends_.subspan(8 * i)).u64()); };
    const std::size_t begin = index == 0 ? 0 : endOf(index - 1);
    return frames_.subspan(begin, endOf(index) - begin);
}

std::size_t FrameList::largestContents(std::uint64_t mostBytes) const {
    std::size_t largest = 0;
    for (std::size_t i = 0; i < ends_.size() / 8; ++i)
        largest = std::max(largest, statedSize((*this)[i], mostBytes).value_or(0));
    return largest;
}

std::uint64_t FrameList::totalContents(std::uint64_t mostBytes) const {
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < ends_.size() / 8; ++i) total += statedSize((*this)[i], mostBytes).value_or(0);
    return total;
}

}  // namespace pvsbake::detail
