#include <algorithm>
#include <stdexcept>

#include "runtime/contents.hpp"
#include "runtime/occlusion_map.hpp"

namespace pvsbake {
namespace {

using detail::Bytes;

/// The last row asked for of a visibility table.
template <class Id>
class Row {
public:
    /// With no table or no cell, every column.
    std::span<const Id> get(const detail::FrameList* table, std::optional<CellId> cell, std::size_t columns,
                            detail::Unpacker& unpacker) {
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
        detail::ByteReader reader(block);
        const Bytes used = reader.take((columns + 7) / 8);
        const std::size_t usedCount = reader.rest().size() / (format::kRowsPerBlock / 8);
        const Bytes patterns = reader.rest().subspan(row / 8 * usedCount, usedCount);
        members_.resize(usedCount);
        std::size_t read = 0, kept = 0;
        for (std::size_t at = 0; at < used.size(); ++at) {
            for (auto bits = static_cast<unsigned>(used[at]); bits != 0; bits &= bits - 1) {
                const std::size_t column = 8 * at + static_cast<std::size_t>(std::countr_zero(bits));
                detail::require(column < columns && read < usedCount, "a visibility block is wrong");
                members_[kept] = Id{static_cast<std::uint32_t>(column)};
                kept += static_cast<unsigned>(patterns[read++]) >> (row % 8) & 1U;
            }
        }
        detail::require(read == usedCount, "a visibility block is wrong");
        members_.resize(kept);
    }

    bool valid_ = false;
    std::optional<CellId> cell_;
    std::vector<Id> members_;
};

}  // namespace

struct Cursor::State {
    std::shared_ptr<const detail::Contents> file;
    Point eye{};
    std::optional<CellId> cell, cellOfMap;
    detail::Unpacker unpacker;
    Row<ObjectId> objects;
    Row<CellId> cells;
    detail::OcclusionMap map;
};

Cursor::Cursor(const BakedLevel& level) : state_(std::make_unique<State>()) { state_->file = level.contents_; }
Cursor::Cursor(Cursor&&) noexcept = default;
Cursor& Cursor::operator=(Cursor&&) noexcept = default;
Cursor::~Cursor() = default;

std::optional<CellId> Cursor::moveTo(const Point& eye) noexcept {
    state_->eye = eye;
    state_->cell = state_->file->findCell(eye);
    return state_->cell;
}

std::span<const ObjectId> Cursor::visibleObjects() {
    State& state = *state_;
    return state.objects.get(&state.file->visibleObjects, state.cell, state.file->names.size(), state.unpacker);
}

bool Cursor::maySee(ObjectId object) {
    if (static_cast<std::size_t>(object) >= state_->file->names.size()) throw std::out_of_range("no such object");
    const std::span<const ObjectId> visible = visibleObjects();
    return std::binary_search(visible.begin(), visible.end(), object);
}

bool Cursor::maySee(const Bounds& box) {
    State& state = *state_;
    const detail::Contents& file = *state.file;
    if (!state.cell || !file.occlusionMaps) return true;
    const auto cell = static_cast<std::size_t>(*state.cell);
    if (state.cellOfMap != state.cell) {
        state.cellOfMap.reset();
        state.map.decode(state.unpacker.unpack((*file.occlusionMaps)[cell], detail::OcclusionMap::kMostBytes));
        state.cellOfMap = state.cell;
    }
    return state.map.maySee(box, state.eye, detail::centreOf(file.cellBounds[cell]), file.depths);
}

std::span<const CellId> Cursor::visibleCells() {
    State& state = *state_;
    const auto& table = state.file->visibleCells;
    return state.cells.get(table ? &*table : nullptr, state.cell, state.file->cellBounds.size(), state.unpacker);
}

}  // namespace pvsbake
