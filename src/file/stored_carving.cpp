#include "file/stored_carving.hpp"

#include <algorithm>

namespace pvsbake {
namespace {

/// The cell's carving about `centre`.
///
/// Rounding moves a plane, the more the larger the cell. Where that could be by a fair part of the slack, the plane
/// becomes a band that holds the true one, and the band is outside the cell. An eye there sees everything.
std::vector<format::CarveNode> storedCarving(const CellShape& cell, const Vec3& centre, Tolerance tolerance) {
    using format::CarveNode;
    const Box reach = cell.reach(tolerance);
    const Vec3 farthest = (reach.max() - centre).cwiseMax(centre - reach.min());

    // They are made with the root last, as in the cell, and turned round at the end.
    std::vector<CarveNode> nodes;
    std::vector<std::uint32_t> storedAs{CarveNode::kOutside, CarveNode::kInside};
    for (const TileBsp::Node& node : cell.carving) {
        const Eigen::Vector3f normal = node.plane.normal.cast<float>();
        const auto add = [&](float offset, std::uint32_t back, std::uint32_t front) {
            nodes.push_back({{normal.x(), normal.y(), normal.z(), offset}, {back, front}});
            return static_cast<std::uint32_t>(nodes.size() - 1);
        };
        const double offset = -node.plane.distance(centre);
        const double tilt = (normal.cast<double>() - node.plane.normal).cwiseAbs().dot(farthest);
        const auto nearest = static_cast<float>(offset);
        std::uint32_t link = storedAs[node.back];
        const std::uint32_t front = storedAs[node.front];
        if (tilt + std::abs(nearest - offset) <= tolerance.touch() / 2) {
            link = add(nearest, link, front);
        } else {
            if (link != CarveNode::kOutside) link = add(-floatAbove(tilt - offset), link, CarveNode::kOutside);
            if (front != CarveNode::kOutside) link = add(floatAbove(offset + tilt), link, front);
        }
        storedAs.push_back(link);
    }
    std::ranges::reverse(nodes);
    for (CarveNode& node : nodes) {
        for (std::uint32_t& link : node.next) {
            if (link < CarveNode::kInside) link = static_cast<std::uint32_t>(nodes.size()) - 1 - link;
        }
    }
    return nodes;
}

}  // namespace

StoredCell storedCell(const CellShape& cell, const Vec3& origin, Tolerance tolerance) {
    // The box is rounded to decimals well inside the slack, so that 2.2 prints as 2.2.
    double scale = 1;
    while (scale * tolerance.touch() < 10) scale *= 10;
    const auto tidy = [&](double value) { return std::round(value * scale) / scale + 0.0; };
    const Box box((cell.box.min() + origin).unaryExpr(tidy), (cell.box.max() + origin).unaryExpr(tidy));
    return {box, storedCarving(cell, box.center() - origin, tolerance)};
}

}  // namespace pvsbake
