#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "geometry/vec.hpp"

namespace pvsbake::shield {

/// A line segment, ready to be tried against many boxes.
class Segment {
public:
    Segment(const Vec3& from, const Vec3& to)
        : from_(from), inverse_((to - from).unaryExpr([](double x) { return x == 0 ? 1e100 : 1 / x; })) {}

    /// Rounding may go either way, so give boxes a margin.
    [[nodiscard]] bool meets(const Box& box) const {
        const Vec3 low = (box.min() - from_).cwiseProduct(inverse_), high = (box.max() - from_).cwiseProduct(inverse_);
        return std::max(low.cwiseMin(high).maxCoeff(), 0.0) <= std::min(low.cwiseMax(high).minCoeff(), 1.0);
    }

private:
    Vec3 from_, inverse_;
};

/// Orders boxes so that each half of the list, each half of a half and so on holds boxes that lie together. The first
/// half of `n` has `n / 2`.
[[nodiscard]] std::vector<std::uint32_t> spatialOrder(std::span<const Box> boxes);

/// A bounding volume hierarchy over numbered boxes.
class BoxTree {
public:
    BoxTree() = default;
    BoxTree(std::span<const Box> boxes, std::size_t leafSize);

    [[nodiscard]] bool empty() const { return nodes_.empty(); }
    [[nodiscard]] const Box& bounds() const { return nodes_[0].bounds; }

    /// Calls `visit(number)` for each box in a leaf that the segment meets. Returns how many nodes it tried.
    template <class Visit>
    std::size_t along(const Segment& segment, const Visit& visit) const {
        std::size_t tried = 0;
        for (std::size_t i = 0; i < nodes_.size(); ++tried) {
            const Node& node = nodes_[i];
            if (!segment.meets(node.bounds)) {
                i = node.next;
                continue;
            }
            for (std::uint32_t item = node.firstItem; item < node.endItem; ++item) visit(items_[item]);
            ++i;
        }
        return tried;
    }

private:
    /// Nodes are stored depth first.
    struct Node {
        Box bounds;
        std::uint32_t next = 0;                    ///< The first node after this one's descendants.
        std::uint32_t firstItem = 0, endItem = 0;  ///< Only a leaf has any.
    };

    Box add(std::span<const Box> boxes, std::uint32_t first, std::uint32_t end, std::size_t leafSize);

    std::vector<Node> nodes_;
    std::vector<std::uint32_t> items_;
};

}  // namespace pvsbake::shield
