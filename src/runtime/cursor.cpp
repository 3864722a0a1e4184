#include <stdexcept>

#include "runtime/cell_cover.hpp"
#include "runtime/door_filter.hpp"

namespace pvsbake {

struct Cursor::State {
    using Slot = detail::CellCache::Slot;

    /// The cache has room for the maps of this many cells, beside the eye's and the one that was prefetched last. A
    /// near rectangle that touches more is culled without maps.
    static constexpr std::uint32_t kMostMaps = 6;

    State(std::shared_ptr<const detail::Contents> contents, std::uint32_t cachedCells)
        : file(std::move(contents)),
          cache(*file, std::max(cachedCells, kMostMaps + 2)),
          changed(*file),
          cover(*file),
          withChanged(*file, file->pieces.size()),
          aheadWithChanged(*file, file->pieces.size()),
          kept(file->pieces.size()) {
        drawn.reserve(file->allObjects.size());
        drawnPieces.reserve(file->pieces.size());
        if (!file->doors.empty()) doors.emplace(*file, cache, changed);
    }

    detail::DoorFilter& doorsWith(DoorId door) {
        if (!doors || static_cast<std::size_t>(door) >= file->doors.size()) throw std::out_of_range("no such door");
        return *doors;
    }

    void check(ObjectId object) const {
        if (static_cast<std::size_t>(object) >= file->allObjects.size()) throw std::out_of_range("no such object");
    }

    Slot& slotFor(CellId cell) { return cache.slotFor(cell, {slot, ahead}); }
    const detail::VisibleSet& setOf(Slot& held) { return doors ? doors->visibleSet(held) : cache.visibleSet(held); }

    /// A map gives a depth for each direction, wherever in the cell a line starts. So it also serves lines that come
    /// from a point outside the cell and start on a near rectangle inside it. The file must have maps.
    detail::MapView viewOf(Slot& held, const Point& from) {
        const Bounds& box = file->cellBounds[static_cast<std::size_t>(held.cell())];
        return {doors ? doors->map(held) : cache.map(held), from, detail::centreOf(box), file->depths};
    }

    /// Whether the cell's answers may rest on an object that has changed, for lines that point away from `from`.
    bool isStale(Slot& held, const std::optional<Point>& from) {
        return !changed.empty() && changed.spoil(setOf(held), [&](const Bounds& box) {
            return !from || !file->occlusionMaps || viewOf(held, *from).maySee(box);
        });
    }

    /// Call whenever the eye, a door or an object has moved.
    void forget() {
        isEyeStale.reset();
        set = nullptr;
        view.reset();
        isCameraStale.reset();
    }

    bool seesEverything() {
        if (!isEyeStale) isEyeStale = slot == nullptr || isStale(*slot, eye);
        return *isEyeStale;
    }

    bool cameraSeesEverything() {
        if (!isCameraStale) {
            const auto spoils = [&](CellId cell) {
                return !changed.empty() && isStale(slotFor(cell), usesMaps() ? std::optional(tip) : std::nullopt);
            };
            isCameraStale = cameraCells.empty() || std::ranges::any_of(cameraCells, spoils);
        }
        return *isCameraStale;
    }

    [[nodiscard]] bool usesMaps() const { return file->occlusionMaps && cameraCells.size() <= kMostMaps; }

    /// True only if no line from the cell ends in `box`, however the doors stand.
    bool isClear(CellId cell, const Bounds& box) {
        const Bounds padded = detail::grown(box, file->slack);
        return (file->flags & format::kBackfacesCulled) == 0 &&
               std::ranges::none_of(cache.visibleSet(slotFor(cell)).pieces, [&](PieceId piece) {
                   return detail::overlap(file->pieces.bounds[static_cast<std::size_t>(piece)], padded);
               });
    }

    void aimCamera(const Frustum& frustum) {
        const std::optional<detail::SightStart> start = detail::sightStartOf(frustum, eye);
        cameraCells = start ? cover.cellsOf(*start) : std::span<const CellId>();
        tip = start ? start->tip : eye;
        const auto isFine = [&](CellId cell) { return cell < CellId{file->fineCells}; };
        if (start && start->count > 0 && (cameraCells.empty() || !std::ranges::all_of(cameraCells, isFine))) {
            // The rectangle reaches past the baked eye heights, say. With nothing between it and the tip, they see the
            // same.
            const std::optional<CellId> cell = file->findCell(tip);
            if (cell && isClear(*cell, start->bounds())) cameraCells = cover.cellsOf({tip});
        }
        hasCamera = !start || start->count > 0 || tip != eye;
        isCameraStale.reset();
    }

    const detail::VisibleSet& setWithChanged(Slot& held, detail::VisibleSet& room) {
        if (changed.empty()) return setOf(held);
        changed.addTo(setOf(held), room);
        return room;
    }

    /// Null where there is no PVS to cull by.
    const detail::VisibleSet* visibleSet() {
        if (set == nullptr && !seesEverything()) set = &setWithChanged(*slot, withChanged);
        return set;
    }

    /// Whether `passes` holds for the eye's map, or for one of the last camera's.
    template <class Passes>
    bool anyMap(const Passes& passes) {
        if (!view) {
            if (!file->occlusionMaps || seesEverything()) return true;
            view.emplace(viewOf(*slot, eye));
        }
        if (passes(*view)) return true;
        if (!hasCamera) return false;
        return !usesMaps() || cameraSeesEverything() ||
               std::ranges::any_of(cameraCells, [&](CellId cell) { return passes(viewOf(slotFor(cell), tip)); });
    }

    std::shared_ptr<const detail::Contents> file;
    detail::CellCache cache;
    detail::ChangedObjects changed;
    std::optional<detail::DoorFilter> doors;
    Slot* ahead = nullptr;  ///< Of the last prefetch.

    Point eye{};
    Slot* slot = nullptr;  ///< Of the eye's cell.
    std::optional<bool> isEyeStale;
    const detail::VisibleSet* set = nullptr;
    std::optional<detail::MapView> view;

    /// Of the last frustum that was culled.
    detail::CellCover cover;
    std::span<const CellId> cameraCells;
    Point tip{};
    bool hasCamera = false;  ///< Whether its sight starts elsewhere than at the eye.
    std::optional<bool> isCameraStale;

    detail::VisibleSet withChanged, aheadWithChanged;
    detail::BitSet kept;
    std::vector<ObjectId> drawn;
    std::vector<PieceId> drawnPieces;
};

Cursor::Cursor(const BakedLevel& level, std::uint32_t cachedCells)
    : state_(std::make_unique<State>(level.contents_, cachedCells)) {}
Cursor::Cursor(Cursor&&) noexcept = default;
Cursor& Cursor::operator=(Cursor&&) noexcept = default;
Cursor::~Cursor() = default;

std::optional<CellId> Cursor::moveTo(const Point& eye) noexcept {
    State& state = *state_;
    const std::optional<CellId> cell = state.file->findCell(eye);
    state.eye = eye;
    state.slot = cell ? &state.cache.slotFor(*cell, {}) : nullptr;
    state.ahead = nullptr;
    state.hasCamera = false;
    state.forget();
    return cell;
}

void Cursor::setDoorOpen(DoorId door, bool open) {
    state_->doorsWith(door).setShut(static_cast<std::size_t>(door), !open);
    state_->forget();
}

bool Cursor::isDoorOpen(DoorId door) const { return !state_->doorsWith(door).isShut(static_cast<std::size_t>(door)); }

void Cursor::setObjectChanged(ObjectId object, bool changed) {
    if (isObjectChanged(object) == changed) return;
    State& state = *state_;
    state.changed.set(object, changed);
    if (state.doors) state.doors->recheck(object);
    state.forget();
}

bool Cursor::isObjectChanged(ObjectId object) const {
    state_->check(object);
    return state_->changed.has(object);
}

DrawList Cursor::cull(const Frustum& frustum, CullTests tests) {
    State& state = *state_;
    const detail::Contents& file = *state.file;
    const bool usesBake = tests.pvs || tests.gom;
    if (usesBake) state.aimCamera(frustum);
    state.kept.clear();
    if (!usesBake || state.cameraSeesEverything()) {
        file.pieceTree.cull(frustum, nullptr, nullptr, state.kept);
    } else {
        for (const CellId cell : state.cameraCells) {
            State::Slot& slot = state.slotFor(cell);
            std::optional<detail::MapView> map;
            if (tests.gom && state.usesMaps()) map.emplace(state.viewOf(slot, state.tip));
            file.pieceTree.cull(frustum, tests.pvs ? &state.setOf(slot).leaves : nullptr, map ? &*map : nullptr,
                                state.kept);
        }
    }
    const auto keep = [&](ObjectId object) {
        for (const PieceId piece : file.pieces.of(object)) state.kept.insert(static_cast<std::size_t>(piece));
    };
    for (const ObjectId object : file.alwaysVisible) {
        if (frustum.touches(file.objectBounds[static_cast<std::size_t>(object)])) keep(object);
    }
    std::ranges::for_each(file.moving, keep);
    std::ranges::for_each(state.changed.unculled(), keep);

    state.drawnPieces.clear();
    state.kept.forEachIn(0, file.pieces.size(), [&](std::size_t number) {
        state.drawnPieces.push_back(PieceId{static_cast<std::uint32_t>(number)});
    });
    file.pieces.listOwners<PieceId>(state.drawnPieces, state.drawn);
    std::uint64_t triangles = 0;
    for (const ObjectId object : state.drawn) triangles += file.objectTriangles[static_cast<std::size_t>(object)];
    return {state.drawn, triangles, state.drawnPieces, file.pieces.trianglesIn(state.drawnPieces)};
}

std::span<const ObjectId> Cursor::visibleObjects() {
    const detail::VisibleSet* set = state_->visibleSet();
    return set == nullptr ? state_->file->allObjects : set->objects;
}

std::uint64_t Cursor::visibleTriangles() {
    const detail::VisibleSet* set = state_->visibleSet();
    return set == nullptr ? state_->file->triangles : set->triangles;
}

std::span<const PieceId> Cursor::visiblePieces() {
    const detail::VisibleSet* set = state_->visibleSet();
    return set == nullptr ? state_->file->pieces.all : set->pieces;
}

bool Cursor::maySee(ObjectId object) {
    state_->check(object);
    const detail::VisibleSet* set = state_->visibleSet();
    return set == nullptr || set->has(*state_->file, object);
}

bool Cursor::maySee(const Bounds& box) {
    return state_->anyMap([&](const detail::MapView& map) { return map.maySee(box); });
}

bool Cursor::maySee(const Point& centre, double radius) {
    return state_->anyMap([&](const detail::MapView& map) { return map.maySee(centre, radius); });
}

std::span<const CellId> Cursor::visibleCells() {
    State& state = *state_;
    if (!state.file->visibleCells || state.seesEverything()) return state.file->allCells;
    const CellId cell = state.slot->cell();
    return state.doors ? state.doors->visibleCells(cell) : state.cache.visibleCells(cell);
}

std::span<const ObjectId> Cursor::prefetch(CellId cell) {
    State& state = *state_;
    if (static_cast<std::size_t>(cell) >= state.file->allCells.size()) throw std::out_of_range("no such cell");
    State::Slot& slot = *(state.ahead = &state.slotFor(cell));
    if (state.file->occlusionMaps) state.cache.map(slot);
    if (state.isStale(slot, std::nullopt)) return state.file->allObjects;
    return state.setWithChanged(slot, state.aheadWithChanged).objects;
}

}  // namespace pvsbake
