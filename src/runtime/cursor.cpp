#include <algorithm>
#include <stdexcept>

#include "runtime/contents.hpp"
#include "runtime/occlusion_map.hpp"
#include "runtime/table_row.hpp"

namespace pvsbake {

struct Cursor::State {
    std::shared_ptr<const detail::Contents> file;
    Point eye{};
    std::optional<CellId> cell, cellOfMap;
    detail::Unpacker unpacker;
    detail::TableRow<ObjectId> objects;
    detail::TableRow<CellId> cells;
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
