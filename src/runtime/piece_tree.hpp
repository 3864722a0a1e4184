#pragma once

#include "runtime/bit_set.hpp"
#include "runtime/bounds_tree.hpp"
#include "runtime/occlusion_map.hpp"

namespace pvsbake::detail {

/// The box tree of Hua et al.'s section 5, which culls pieces in groups.
class PieceTree {
public:
    PieceTree() = default;
    explicit PieceTree(std::span<const Bounds> pieces);

    [[nodiscard]] std::size_t nodeCount() const { return tree_.nodes().size(); }
    /// The index of a piece's node. A PVS is given to `cull` as a set of these.
    [[nodiscard]] std::uint32_t leafOf(PieceId piece) const { return leaves_[static_cast<std::size_t>(piece)]; }

    /// Adds to `kept` the number of each piece that touches `frustum`, is among `leaves` and passes `map`. Either of
    /// those two may be null, and then passes all.
    void cull(const Frustum& frustum, const BitSet* leaves, const MapView* map, BitSet& kept) const;

private:
    BoundsTree tree_;
    std::vector<std::uint32_t> leaves_;
};

}  // namespace pvsbake::detail
