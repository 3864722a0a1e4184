#include "runtime/door_filter.hpp"

namespace pvsbake::detail {

DoorFilter::DoorFilter(const Contents& file, CellCache& cache, const ChangedObjects& changed)
    : file_(file),
      cache_(cache),
      changed_(changed),
      saidShut_(file.doorsShutAtFirst),
      shut_(saidShut_),
      shutCount_(shut_.size() - static_cast<std::size_t>(std::ranges::count(shut_, 0))),
      layers_(file.objectLayers, file.pieces.size()) {
    // Each face is as fine as the cell's own or as a layer's.
    const auto mapBytes =
        std::min<std::size_t>(OcclusionMap::kMostBytes, file.largestMap + file.objectLayers.largestFrame);
    narrowed_.reserve(cache.slotCount());
    while (narrowed_.size() < cache.slotCount()) {
        Narrowed& narrowed = narrowed_.emplace_back(Narrowed{VisibleSet(file, cache.longestRow())});
        if (file.occlusionMaps) narrowed.map.reserve(mapBytes);
    }
    if (!file.visibleCells) return;
    cellLayers_.emplace(file.cellLayers, file.allCells.size());
    cells_.reserve(file.allCells.size());
}

void DoorFilter::setShut(std::size_t door, bool shut) noexcept {
    saidShut_[door] = shut ? 1 : 0;
    const bool hides =
        shut && std::ranges::none_of(file_.doors[door].objects, [&](ObjectId leaf) { return changed_.has(leaf); });
    if (hides == (shut_[door] != 0)) return;
    shut_[door] = hides ? 1 : 0;
    shutCount_ = hides ? shutCount_ + 1 : shutCount_ - 1;
    ++doorMoves_;
}

void DoorFilter::recheck(ObjectId object) noexcept {
    if (file_.isOccluder[static_cast<std::size_t>(object)]) return;  // No leaf is.
    for (std::size_t door = 0; door < saidShut_.size(); ++door) {
        if (isShut(door)) setShut(door, true);
    }
}

DoorLayers& DoorFilter::layersOf(CellCache::Slot& slot) {
    layers_.read(slot.cell(), cache_.visibleSet(slot).pieces.size(), unpacker_);
    return layers_;
}

DoorFilter::Narrowed* DoorFilter::narrowedOf(CellCache::Slot& slot) {
    if (shutCount_ == 0) return nullptr;
    Narrowed& narrowed = narrowed_[cache_.indexOf(slot)];
    if (narrowed.cell != slot.cell() || narrowed.doorMoves != doorMoves_) {
        const DoorLayers& layers = layersOf(slot);
        const std::uint64_t active = layers.empty() ? 0 : layers.active(shut_);
        if (narrowed.cell != slot.cell() || narrowed.active != active) narrowed.hasSet = narrowed.hasMap = false;
        narrowed.cell = slot.cell();
        narrowed.active = active;
        narrowed.doorMoves = doorMoves_;
    }
    return narrowed.active == 0 ? nullptr : &narrowed;
}

const VisibleSet& DoorFilter::visibleSet(CellCache::Slot& slot) {
    Narrowed* const narrowed = narrowedOf(slot);
    if (narrowed == nullptr) return cache_.visibleSet(slot);
    if (!narrowed->hasSet) {
        layersOf(slot).filter<PieceId>(cache_.visibleSet(slot).pieces, narrowed->active, narrowed->set.pieces);
        narrowed->set.complete(file_);
        narrowed->hasSet = true;
    }
    return narrowed->set;
}

const OcclusionMap& DoorFilter::map(CellCache::Slot& slot) {
    Narrowed* const narrowed = narrowedOf(slot);
    if (narrowed == nullptr) return cache_.map(slot);
    if (!narrowed->hasMap) {
        narrowed->map.decode(layersOf(slot).narrow(cache_.map(slot), narrowed->active));
        narrowed->hasMap = true;
    }
    return narrowed->map;
}

std::span<const CellId> DoorFilter::visibleCells(CellId cell) {
    const std::span<const CellId> row = cache_.visibleCells(cell);
    if (shutCount_ == 0 || !cellLayers_) return row;
    cellLayers_->read(cell, row.size(), unpacker_);
    if (cellLayers_->empty()) return row;
    cellLayers_->filter(row, cellLayers_->active(shut_), cells_);
    return cells_;
}

}  // namespace pvsbake::detail
