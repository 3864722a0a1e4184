#pragma once

#include "runtime/changed_objects.hpp"

namespace pvsbake::detail {

/// One cursor's doors. It narrows the answers for all doors open to the state of the moment, and allocates only when
/// made. Decoding throws Error for a wrong frame.
class DoorFilter {
public:
    /// `file` has doors. It, `cache` and `changed` must outlive the filter.
    DoorFilter(const Contents& file, CellCache& cache, const ChangedObjects& changed);

    /// As the game has said. A door with a leaf that has changed may no longer fill its doorway, so it counts as open.
    [[nodiscard]] bool isShut(std::size_t door) const { return saidShut_[door] != 0; }
    void setShut(std::size_t door, bool shut) noexcept;
    /// Call when an object has changed or is back.
    void recheck(ObjectId object) noexcept;

    /// These stay as they are until the slot is taken or a door moves.
    const VisibleSet& visibleSet(CellCache::Slot& slot);
    const OcclusionMap& map(CellCache::Slot& slot);
    /// Only the last row is kept.
    std::span<const CellId> visibleCells(CellId cell);

private:
    /// What the doors leave of the cell in one slot.
    struct Narrowed {
        VisibleSet set;
        OcclusionMap map{};
        std::optional<CellId> cell{};
        std::uint64_t active = 0, doorMoves = 0;
        bool hasSet = false, hasMap = false;
    };

    /// Null where the answer for all doors open stands.
    Narrowed* narrowedOf(CellCache::Slot& slot);
    DoorLayers& layersOf(CellCache::Slot& slot);

    const Contents& file_;
    CellCache& cache_;
    const ChangedObjects& changed_;
    Unpacker unpacker_;
    std::vector<std::uint8_t> saidShut_, shut_;
    std::size_t shutCount_ = 0;
    std::uint64_t doorMoves_ = 0;

    DoorLayers layers_;
    std::optional<DoorLayers> cellLayers_;
    std::vector<Narrowed> narrowed_;
    std::vector<CellId> cells_;
};

}  // namespace pvsbake::detail
