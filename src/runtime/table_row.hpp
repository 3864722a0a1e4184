#pragma once

#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/format.hpp"
#include "runtime/frames.hpp"

namespace pvsbake::detail {

/// The last row asked for of a visibility table.
template <class Id>
class TableRow {
public:
    /// With no table or no cell, every column.
    std::span<const Id> get(const FrameList* table, std::optional<CellId> cell, std::size_t columns,
                            Unpacker& unpacker) {
        if (table == nullptr) cell.reset();
        if (valid_ && cell == cell_) return members_;
        valid_ = false;
        members_.clear();
        if (cell) {
            const auto row = static_cast<std::uint32_t>(*cell);
            const Bytes frame = (*table)[row / format::kRowsPerBlock];
            decode(unpacker.unpack(frame, columns * (1 + format::kRowsPerBlock / 8)), row % format::kRowsPerBlock,
                   columns);
        } else {
            for (std::uint32_t column = 0; column < columns; ++column) members_.push_back(Id{column});
        }
        cell_ = cell;
        valid_ = true;
        return members_;
    }

private:
    void decode(Bytes block, std::uint32_t row, std::size_t columns) {
        ByteReader reader(block);
        const Bytes used = reader.take((columns + 7) / 8);
        const std::size_t usedCount = reader.rest().size() / (format::kRowsPerBlock / 8);
        const Bytes patterns = reader.rest().subspan(row / 8 * usedCount, usedCount);
        members_.resize(usedCount);
        std::size_t read = 0, kept = 0;
        for (std::size_t at = 0; at < used.size(); ++at) {
            for (auto bits = static_cast<unsigned>(used[at]); bits != 0; bits &= bits - 1) {
                const std::size_t column = 8 * at + static_cast<std::size_t>(std::countr_zero(bits));
                require(column < columns && read < usedCount, "a visibility block is wrong");
                members_[kept] = Id{static_cast<std::uint32_t>(column)};
                kept += static_cast<unsigned>(patterns[read++]) >> (row % 8) & 1U;
            }
        }
        require(read == usedCount, "a visibility block is wrong");
        members_.resize(kept);
    }

    bool valid_ = false;
    std::optional<CellId> cell_;
    std::vector<Id> members_;
};

}  // namespace pvsbake::detail
