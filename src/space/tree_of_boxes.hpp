#pragma once

#include <algorithm>
#include <span>

#include "geometry/bounds.hpp"
#include "runtime/bounds_tree.hpp"

namespace pvsbake {

[[nodiscard]] inline detail::BoundsTree treeOfBoxes(std::span<const Box> boxes) {
    std::vector<Bounds> bounds(boxes.size());
    std::ranges::transform(boxes, bounds.begin(), toBounds);
    return detail::BoundsTree(bounds);
}

[[nodiscard]] inline bool touchesAny(const detail::BoundsTree& tree, const Box& box) {
    return tree.findAny(toBounds(box), [](std::uint32_t) { return true; });
}

}  // namespace pvsbake
