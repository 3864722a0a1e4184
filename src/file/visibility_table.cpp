#include "file/visibility_table.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "base/assert.hpp"
#include "file/byte_writer.hpp"
#include "runtime/format.hpp"

namespace pvsbake {
namespace {

/// Which columns any row has, then for each of those which rows have it. Neighbouring cells see nearly the same, so
/// few patterns occur and the entropy coder makes them short.
std::string blockOf(std::span<const PackedRow> rows, std::size_t columns) {
    static_assert(format::kRowsPerBlock == 32);
    // At first, the rows that differ from the column before.
    std::vector<std::uint32_t> patterns(columns + 1);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        rows[row].forEachRun([&](std::uint32_t first, std::uint32_t end) {
            PVSBAKE_ASSERT(end <= columns, "a row names only objects or cells that exist");
            patterns[first] ^= 1U << row;
            patterns[end] ^= 1U << row;
        });
    }
    std::string block((columns + 7) / 8, '\0');
    std::size_t used = 0;
    std::uint32_t pattern = 0;
    for (std::size_t column = 0; column < columns; ++column) {
        pattern ^= patterns[column];
        patterns[used] = pattern;
        const int isUsed = pattern != 0 ? 1 : 0;
        used += static_cast<std::size_t>(isUsed);
        block[column / 8] = static_cast<char>(block[column / 8] | isUsed << (column % 8));
    }
    for (unsigned shift = 0; shift < format::kRowsPerBlock; shift += 8) {
        block.resize(block.size() + used);
        std::ranges::transform(std::span(patterns).first(used), block.end() - static_cast<std::ptrdiff_t>(used),
                               [&](std::uint32_t rowBits) { return static_cast<char>(rowBits >> shift); });
    }
    return block;
}

}  // namespace

PackedRow::PackedRow(std::span<const std::uint32_t> members) {
    for (std::size_t first = 0, end = 0; first < members.size(); first = end) {
        for (end = first + 1; end < members.size() && members[end] == members[end - 1] + 1;) ++end;
        append(members[first], static_cast<std::uint32_t>(end - first));
    }
    steps_.shrink_to_fit();
}

void PackedRow::writeStep(std::uint32_t step) {
    for (; step >= kMore; step /= kMore) steps_.push_back(static_cast<std::uint8_t>(step | kMore));
    steps_.push_back(static_cast<std::uint8_t>(step));
}

void PackedRow::append(std::uint32_t first, std::uint32_t count) {
    PVSBAKE_ASSERT(first >= lastEnd_ && count > 0, "a row is in rising order");
    if (first > lastEnd_) {
        if (size_ > 0) {
            writeStep(lastFirst_ - std::exchange(stepsEnd_, lastEnd_));
            writeStep(lastEnd_ - lastFirst_);
        }
        lastFirst_ = first;
    }
    lastEnd_ = first + count;
    size_ += count;
}

std::vector<std::uint32_t> PackedRow::members() const {
    std::vector<std::uint32_t> members(size_);
    auto next = members.begin();
    forEachRun([&](std::uint32_t first, std::uint32_t end) {
        while (first < end) *next++ = first++;
    });
    return members;
}

std::vector<std::string> packBlocks(std::size_t cells, const BlockMaker& bytesOf) {
    constexpr int kZstdLevel = 9;
    std::vector<std::string> frames((cells + format::kRowsPerBlock - 1) / format::kRowsPerBlock);
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, frames.size()), [&](const auto& blocks) {
        Packer packer(kZstdLevel);
        for (std::size_t block = blocks.begin(); block < blocks.end(); ++block) {
            const std::size_t first = block * format::kRowsPerBlock;
            frames[block] = packer.pack(bytesOf(first, std::min<std::size_t>(cells - first, format::kRowsPerBlock)));
        }
    });
    return frames;
}

std::string encodeTable(std::span<const PackedRow> rows, std::size_t columns) {
    ByteWriter table;
    table.frameList(packBlocks(rows.size(), [&](std::size_t first, std::size_t count) {
        return blockOf(rows.subspan(first, count), columns);
    }));
    return std::move(table.bytes);
}

}  // namespace pvsbake
