#include "runtime/cell_cache.hpp"

namespace pvsbake::detail {

CellCache::CellCache(const Contents& file, std::uint32_t slots)
    : file_(file), pieceTable_(file.visiblePieces, file.pieces.size(), file.largestObjectBlock) {
    const std::size_t count = std::min<std::size_t>(slots, file.allCells.size());
    slots_.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
        Slot& slot = slots_.emplace_back(Slot(file, longestRow()));
        slot.map_.reserve(file.largestMap);
    }
    mapBytes_.reserve(file.largestMap);
    if (file.visibleCells) {
        cellTable_.emplace(*file.visibleCells, file.allCells.size(), file.largestCellBlock);
        row_.reserve(cellTable_->longestRow());
    }
}

CellCache::Slot& CellCache::slotFor(CellId cell, std::array<const Slot*, 2> spared) noexcept {
    auto slot = std::find_if(slots_.begin(), slots_.end(), [&](const Slot& held) { return held.cell_ == cell; });
    if (slot == slots_.end()) {
        const auto worth = [&](const Slot& held) {
            return std::pair(&held == spared[0] || &held == spared[1], held.lastUse_);
        };
        slot = std::min_element(slots_.begin(), slots_.end(),
                                [&](const Slot& a, const Slot& b) { return worth(a) < worth(b); });
        slot->cell_ = cell;
        slot->hasSet_ = slot->hasMap_ = false;
    }
    slot->lastUse_ = ++uses_;
    return *slot;
}

void VisibleSet::complete(const Contents& file) {
    leaves.clear();
    for (const PieceId piece : pieces) leaves.insert(file.pieceTree.leafOf(piece));
    file.pieces.listOwners<PieceId>(pieces, objects);
    std::uint64_t sum = 0;
    for (const ObjectId object : objects) sum += file.objectTriangles[static_cast<std::size_t>(object)];
    triangles = sum;
}

void CellCache::decodeSet(Slot& slot) {
    pieceTable_.read(slot.cell_, unpacker_, slot.set_.pieces);
    slot.set_.complete(file_);
    slot.hasSet_ = true;
}

const OcclusionMap& CellCache::map(Slot& slot) {
    if (!slot.hasMap_) {
        slot.map_.decode(file_.mapOf(static_cast<std::size_t>(slot.cell_), unpacker_, mapBytes_));
        slot.hasMap_ = true;
    }
    return slot.map_;
}

std::span<const CellId> CellCache::visibleCells(CellId cell) {
    if (cellOfRow_ != cell) {
        cellTable_->read(cell, unpacker_, row_);
        cellOfRow_ = cell;
    }
    return row_;
}

}  // namespace pvsbake::detail
