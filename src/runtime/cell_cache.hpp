#pragma once

#include "runtime/contents.hpp"
#include "runtime/table_reader.hpp"

namespace pvsbake::detail {

/// A cell's PVS in the forms that queries need.
struct VisibleSet {
    /// It can hold `room` pieces without allocating.
    VisibleSet(const Contents& file, std::size_t room) : leaves(file.pieceTree.nodeCount()) {
        pieces.reserve(room);
        objects.reserve(room);
    }

    std::vector<PieceId> pieces;
    BitSet leaves;  ///< The same, as nodes of the piece tree.
    std::vector<ObjectId> objects;
    std::uint64_t triangles = 0;  ///< In those objects, whole.

    /// Works out the rest from `pieces`.
    void complete(const Contents& file);
    [[nodiscard]] bool has(const Contents& file, ObjectId object) const {
        const std::span<const PieceId> own = file.pieces.of(object);
        return own.size() == 1 ? leaves.contains(file.pieceTree.leafOf(own[0]))
                               : std::ranges::binary_search(objects, object);
    }
};

/// The cells that one cursor used last. It allocates only when made. Decoding throws Error for a wrong frame.
class CellCache {
public:
    /// One cell's place. Each half is decoded when first asked for.
    class Slot {
    public:
        [[nodiscard]] CellId cell() const { return cell_; }

    private:
        friend class CellCache;
        Slot(const Contents& file, std::size_t longestRow) : set_(file, longestRow) {}

        CellId cell_{format::kMaxCells};
        std::uint64_t lastUse_ = 0;
        bool hasSet_ = false, hasMap_ = false;
        VisibleSet set_;
        OcclusionMap map_;
    };

    /// `file` must outlive the cache.
    CellCache(const Contents& file, std::uint32_t slots);

    /// The cell's slot, taken if need be from the cell that was used longest ago. The `spared` are never taken.
    Slot& slotFor(CellId cell, std::array<const Slot*, 2> spared) noexcept;

    [[nodiscard]] std::size_t slotCount() const { return slots_.size(); }
    [[nodiscard]] std::size_t indexOf(const Slot& slot) const {
        return static_cast<std::size_t>(&slot - slots_.data());
    }
    /// No PVS has more pieces.
    [[nodiscard]] std::size_t longestRow() const { return pieceTable_.longestRow(); }

    const VisibleSet& visibleSet(Slot& slot) {
        if (!slot.hasSet_) decodeSet(slot);
        return slot.set_;
    }
    /// The file must have maps.
    const OcclusionMap& map(Slot& slot);
    /// The file must have the table. Only the last row is kept.
    std::span<const CellId> visibleCells(CellId cell);

private:
    void decodeSet(Slot& slot);

    const Contents& file_;
    Unpacker unpacker_;
    std::vector<Slot> slots_;
    std::uint64_t uses_ = 0;
    TableReader<PieceId> pieceTable_;
    std::vector<std::byte> mapBytes_;

    std::optional<TableReader<CellId>> cellTable_;
    std::optional<CellId> cellOfRow_;
    std::vector<CellId> row_;
};

}  // namespace pvsbake::detail
