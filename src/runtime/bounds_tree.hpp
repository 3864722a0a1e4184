#pragma once

#include <vector>

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

inline bool overlap(const Bounds& a, const Bounds& b) {
    return a.low[0] <= b.high[0] && b.low[0] <= a.high[0] && a.low[1] <= b.high[1] && b.low[1] <= a.high[1] &&
           a.low[2] <= b.high[2] && b.low[2] <= a.high[2];
}

/// A bounding volume hierarchy over numbered boxes.
class BoundsTree {
public:
    BoundsTree() = default;
    explicit BoundsTree(std::span<const Bounds> boxes);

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
    struct Node {
        Bounds bounds;
        std::uint32_t size;  ///< Nodes in this subtree. They follow it.
        std::uint32_t number;
    };

    void add(std::span<const Bounds> boxes, std::span<std::uint32_t> numbers);

    std::vector<Node> nodes_;
};

}  // namespace pvsbake::detail
