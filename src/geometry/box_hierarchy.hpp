#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "geometry/vec.hpp"

namespace pvsbake {

/// A binary tree over numbered boxes, split by the surface area heuristic, for callers that walk it their own way.
/// The same boxes give the same tree on every machine.
struct BoxHierarchy {
    struct Node {
        Box bounds;
        /// A leaf's range of `items`. Otherwise `count` is 0, and the children are `first` and the node after it.
        std::uint32_t first = 0, count = 0;
    };

    BoxHierarchy() = default;
    BoxHierarchy(std::span<const Box> boxes, std::uint32_t leafSize);

    [[nodiscard]] std::span<const std::uint32_t> itemsOf(const Node& leaf) const {
        return std::span(items).subspan(leaf.first, leaf.count);
    }

    /// Calls `visit(number)` for the boxes of each leaf that touches `box` until it returns true, and says whether it
    /// did.
    template <class Visit>
    bool find(const Box& box, const Visit& visit, std::uint32_t at = 0) const {
        if (nodes.empty() || !nodes[at].bounds.intersects(box)) return false;
        const Node& node = nodes[at];
        if (node.count == 0) return find(box, visit, node.first) || find(box, visit, node.first + 1);
        return std::ranges::any_of(itemsOf(node), visit);
    }

    std::vector<Node> nodes;  ///< The root is first. Empty if there are no boxes.
    std::vector<std::uint32_t> items;
};

}  // namespace pvsbake
