#include "runtime/bounds_tree.hpp"

#include <algorithm>
#include <numeric>

namespace pvsbake::detail {

BoundsTree::BoundsTree(std::span<const Bounds> boxes) {
    std::vector<std::uint32_t> numbers(boxes.size());
    std::iota(numbers.begin(), numbers.end(), 0U);
    nodes_.reserve(2 * boxes.size());
    if (!boxes.empty()) add(boxes, numbers);
}

void BoundsTree::add(std::span<const Bounds> boxes, std::span<std::uint32_t> numbers) {
    Bounds all = boxes[numbers[0]];
    for (const std::uint32_t number : numbers) extend(all, boxes[number]);
    nodes_.push_back({all, static_cast<std::uint32_t>(2 * numbers.size() - 1), numbers[0]});
    if (numbers.size() == 1) return;

    std::size_t longest = 0;
    for (std::size_t axis = 1; axis < 3; ++axis) {
        if (all.high[axis] - all.low[axis] > all.high[longest] - all.low[longest]) longest = axis;
    }
    const auto key = [&](std::uint32_t i) { return std::pair(boxes[i].low[longest] + boxes[i].high[longest], i); };
    const std::size_t half = numbers.size() / 2;
    std::nth_element(numbers.begin(), numbers.begin() + static_cast<std::ptrdiff_t>(half), numbers.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
    add(boxes, numbers.first(half));
    add(boxes, numbers.subspan(half));
}

}  // namespace pvsbake::detail
