#pragma once

#include "runtime/cell_cache.hpp"

namespace pvsbake::detail {

/// The objects that a game has said are no longer as they were baked. It allocates only when made.
///
/// Every line of sight from a cell ends on something in its PVS. So its answers hold until one of those has changed.
class ChangedObjects {
public:
    /// `file` must outlive it.
    explicit ChangedObjects(const Contents& file);

    void set(ObjectId object, bool changed) noexcept;
    [[nodiscard]] bool has(ObjectId object) const { return said_[static_cast<std::size_t>(object)] != 0; }
    [[nodiscard]] bool empty() const { return count_ == 0; }

    /// These and the other levels of detail of their models, in rising order. None of them may be culled.
    std::span<const ObjectId> unculled() noexcept;
    /// Sets `both` to `set` with all of those.
    void addTo(const VisibleSet& set, VisibleSet& both) noexcept;

    /// Whether a line from a cell with this PVS may have ended on one that hid something. A PVS does not tell for backs
    /// that were culled or for what is always visible, so there `mayReach(bounds)` decides.
    template <class MayReach>
    bool spoil(const VisibleSet& set, const MayReach& mayReach) {
        const bool listsAll = (file_.flags & format::kBackfacesCulled) == 0;
        return std::ranges::any_of(unculled(), [&](ObjectId object) {
            const auto number = static_cast<std::size_t>(object);
            if (!file_.isOccluder[number]) return false;
            if (listsAll && !set.has(file_, object)) return false;
            const bool isMet = listsAll && !std::ranges::binary_search(file_.alwaysVisible, object);
            return isMet || mayReach(file_.objectBounds[number]);
        });
    }

private:
    const Contents& file_;
    std::vector<std::uint8_t> said_;
    std::size_t count_ = 0;
    std::vector<ObjectId> unculled_;
    std::vector<PieceId> unculledPieces_;
    BitSet listed_;
    bool isListed_ = true;
};

}  // namespace pvsbake::detail
