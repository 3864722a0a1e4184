#include "runtime/piece_tree.hpp"

#include "runtime/planes.hpp"

namespace pvsbake::detail {
namespace {

struct Descent {
    /// Below this many nodes it is quicker to test a PVS's members than the boxes around them.
    static constexpr std::uint32_t kFewNodes = 32;

    std::span<const BoundsTree::Node> nodes;
    const Frustum& frustum;
    const BitSet* leaves;
    const MapView* map;
    BitSet& kept;

    /// `cutting` has a bit for each plane that may cut the box, and loses those that do not.
    bool touchesFrustum(const Bounds& box, unsigned& cutting) const {
        for (unsigned rest = cutting; rest != 0; rest &= rest - 1) {
            const auto index = static_cast<unsigned>(std::countr_zero(rest));
            if (isOutside(box, frustum.planes[index])) return false;
            if (isWithin(box, frustum.planes[index])) cutting ^= 1U << index;
        }
        return true;
    }

    void visit(std::size_t at, unsigned cutting) const {
        const BoundsTree::Node& node = nodes[at];
        if (leaves != nullptr && !leaves->anyIn(at, at + node.size)) return;
        if (!touchesFrustum(node.bounds, cutting)) return;
        // The map seldom hides a whole group of what the PVS kept, so with a PVS it is asked only about pieces.
        if (leaves != nullptr && (cutting == 0 || node.size < kFewNodes)) {
            leaves->forEachIn(at, at + node.size, [&](std::size_t leaf) {
                unsigned planes = cutting;
                const Bounds& box = nodes[leaf].bounds;
                if (!touchesFrustum(box, planes)) return;
                if (map == nullptr || map->surelyPasses(box) || map->maySee(box)) kept.insert(nodes[leaf].number);
            });
            return;
        }
        if (leaves == nullptr && map != nullptr && !map->maySee(node.bounds)) return;
        if (node.size == 1) {
            kept.insert(node.number);
            return;
        }
        visit(at + 1, cutting);
        visit(at + 1 + nodes[at + 1].size, cutting);
    }
};

}  // namespace

PieceTree::PieceTree(std::span<const Bounds> pieces) : tree_(pieces), leaves_(pieces.size()) {
    for (std::uint32_t at = 0; at < nodeCount(); ++at) {
        if (tree_.nodes()[at].size == 1) leaves_[tree_.nodes()[at].number] = at;
    }
}

void PieceTree::cull(const Frustum& frustum, const BitSet* leaves, const MapView* map, BitSet& kept) const {
    if (nodeCount() > 0) Descent{tree_.nodes(), frustum, leaves, map, kept}.visit(0, (1U << frustum.planes.size()) - 1);
}

}  // namespace pvsbake::detail
