#include "visibility/shield/box_tree.hpp"

#include <algorithm>

namespace pvsbake::shield {
namespace {

struct Placed {
    Vec3 centre;
    std::uint32_t number;
};

void halve(std::span<Placed> items) {
    if (items.size() < 2) return;
    Box spread;
    for (const Placed& item : items) spread.extend(item.centre);
    int axis = 0;
    spread.sizes().maxCoeff(&axis);
    const std::size_t half = items.size() / 2;
    std::nth_element(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(half), items.end(),
                     [&](const Placed& a, const Placed& b) {
                         return std::pair(a.centre[axis], a.number) < std::pair(b.centre[axis], b.number);
                     });
    halve(items.first(half));
    halve(items.subspan(half));
}

}  // namespace

std::vector<std::uint32_t> spatialOrder(std::span<const Box> boxes) {
    std::vector<Placed> items;
    items.reserve(boxes.size());
    for (const Box& box : boxes) items.push_back({box.center(), static_cast<std::uint32_t>(items.size())});
    halve(items);
    std::vector<std::uint32_t> order(items.size());
    std::transform(items.begin(), items.end(), order.begin(), [](const Placed& item) { return item.number; });
    return order;
}

BoxTree::BoxTree(std::span<const Box> boxes, std::size_t leafSize) : items_(spatialOrder(boxes)) {
    if (!boxes.empty()) add(boxes, 0, static_cast<std::uint32_t>(boxes.size()), leafSize);
}

Box BoxTree::add(std::span<const Box> boxes, std::uint32_t first, std::uint32_t end, std::size_t leafSize) {
    const std::size_t place = nodes_.size();
    nodes_.emplace_back();
    Node node;
    if (end - first <= leafSize) {
        node.firstItem = first;
        node.endItem = end;
        for (std::uint32_t item = first; item < end; ++item) node.bounds.extend(boxes[items_[item]]);
    } else {
        const std::uint32_t middle = first + (end - first) / 2;
        node.bounds = add(boxes, first, middle, leafSize);
        node.bounds.extend(add(boxes, middle, end, leafSize));
    }
    node.next = static_cast<std::uint32_t>(nodes_.size());
    nodes_[place] = node;
    return node.bounds;
}

}  // namespace pvsbake::shield
