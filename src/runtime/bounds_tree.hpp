#pragma once

#include <algorithm>
#include <vector>

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

inline bool overlap(const Bounds& a, const Bounds& b) {
    return a.low[0] <= b.high[0] && b.low[0] <= a.high[0] && a.low[1] <= b.high[1] && b.low[1] <= a.high[1] &&
           a.low[2] <= b.high[2] && b.low[2] <= a.high[2];
}

inline void extend(Bounds& box, const Bounds& other) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        box.low[axis] = std::min(box.low[axis], other.low[axis]);
        box.high[axis] = std::max(box.high[axis], other.high[axis]);
    }
}

inline Bounds grown(const Bounds& box, double margin) {
    return {{box.low[0] - margin, box.low[1] - margin, box.low[2] - margin},
            {box.high[0] + margin, box.high[1] + margin, box.high[2] + margin}};
}

/// A bounding volume hierarchy over numbered boxes.
class BoundsTree {
public:
    struct Node {
        Bounds bounds;
        std::uint32_t size;  ///< Nodes in this subtree. They follow it.
        std::uint32_t number;
    };

    BoundsTree() = default;
    explicit BoundsTree(std::span<const Bounds> boxes);

    /// The root comes first. A node is a leaf of size 1, or has two children.
    [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }

    /// Calls `visit(number)` for each box that touches `query` until it returns true, and says whether it did.
    template <class Visit>
    bool findAny(const Bounds& query, const Visit& visit) const {
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            const bool touches = overlap(node.bounds, query);
            if (touches && node.size == 1 && visit(node.number)) return true;
            at += touches ? 1 : node.size;
        }
        return false;
    }

private:
    void add(std::span<const Bounds> boxes, std::span<std::uint32_t> numbers);

    std::vector<Node> nodes_;
};

}  // namespace pvsbake::detail
