#include "runtime/near_plane.hpp"

#include "runtime/bounds_tree.hpp"
#include "runtime/planes.hpp"

namespace pvsbake::detail {
namespace {

/// The sides of a pyramid, in turn, with unit normals.
using Sides = std::array<Plane, 4>;

/// Sides that are closer to parallel than this are those of an orthographic view.
constexpr double kLeastSpread = 1e-5;
/// As shares of the coordinates: what rounding leaves in planes that were floats, and in those that were doubles.
constexpr double kFloatRounding = 1e-6, kDoubleRounding = 1e-12;

double spreadOf(const Plane& a, const Plane& b, const Plane& c) {
    return dotProduct(normalOf(a), crossProduct(normalOf(b), normalOf(c)));
}

Point meetingOf(const Plane& a, const Plane& b, const Plane& c) {
    const Point bc = crossProduct(normalOf(b), normalOf(c)), ca = crossProduct(normalOf(c), normalOf(a));
    const Point ab = crossProduct(normalOf(a), normalOf(b));
    const double spread = spreadOf(a, b, c);
    Point point{};
    for (std::size_t axis = 0; axis < 3; ++axis)
        point[axis] = -(a[3] * bc[axis] + b[3] * ca[axis] + c[3] * ab[axis]) / spread;
    return point;
}

/// None unless `cut` crosses all four edges of the pyramid.
std::optional<Quad> sectionOf(const Sides& sides, const Plane& cut) {
    Quad quad{};
    for (std::size_t i = 0; i < 4; ++i) {
        quad[i] = meetingOf(sides[i], sides[(i + 1) % 4], cut);
        const bool isOnEdge =
            heightOver(sides[(i + 2) % 4], quad[i]) > 0 && heightOver(sides[(i + 3) % 4], quad[i]) > 0;
        if (!isOnEdge || !std::isfinite(lengthOf(quad[i]))) return std::nullopt;
    }
    return quad;
}

std::optional<Point> tipOf(const Sides& sides) {
    if (!(std::abs(spreadOf(sides[0], sides[2], sides[1])) > kLeastSpread)) return std::nullopt;
    const Point tip = meetingOf(sides[0], sides[2], sides[1]);
    if (!(std::abs(heightOver(sides[3], tip)) <= kFloatRounding * (1 + lengthOf(tip)))) return std::nullopt;
    // Sides that are not in turn have no section across the middle.
    Plane across{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        for (const Plane& side : sides) across[axis] += side[axis];
    }
    across[3] = -1 - dotProduct(normalOf(across), tip);
    return sectionOf(sides, across) ? std::optional(tip) : std::nullopt;
}

/// Whether the planes are w + x, w - x and so on, as Frustum::fromMatrix leaves them if it is not told the depth.
bool hasUnknownDepth(const Frustum& frustum) {
    const auto& [left, right, bottom, top, first, last] = frustum.planes;
    for (std::size_t i = 0; i < 4; ++i) {
        const double size = std::abs(left[i]) + std::abs(right[i]) + std::abs(first[i]) + std::abs(last[i]);
        if (!(std::abs(left[i] + right[i] - first[i] - last[i]) <= kFloatRounding * size)) return false;
    }
    return true;
}

std::optional<SightStart> startBehind(const Frustum& frustum, const Sides& sides, const Point& tip,
                                      std::array<Plane, 2> caps, const Point& eye) {
    const double rounding = kDoubleRounding * (1 + lengthOf(tip)) / std::abs(spreadOf(sides[0], sides[2], sides[1]));
    const auto cutsTipOff = [&](const Plane& cap) {
        return heightOver(cap, tip) < -rounding * lengthOf(normalOf(cap));
    };
    if (cutsTipOff(caps[0]) && hasUnknownDepth(frustum)) {
        // The near plane is z = -w or else z = 0. With reversed depth it is z = w either way.
        for (std::size_t i = 0; i < 4; ++i) caps[1][i] = caps[0][i] - caps[1][i];
    }
    // The eye is exact, which matters on the side of a cell.
    SightStart start{lengthOf(wayBetween(tip, eye)) <= rounding ? eye : tip};
    for (const Plane& cap : caps) {
        if (!cutsTipOff(cap)) continue;
        const std::optional<Quad> rectangle = sectionOf(sides, cap);
        if (!rectangle) return std::nullopt;
        start.rectangles[start.count++] = *rectangle;
    }
    return start;
}

}  // namespace

Bounds SightStart::bounds() const {
    Bounds box{tip, tip};
    for (const Quad& rectangle : std::span(rectangles).first(count)) {
        for (const Point& corner : rectangle) extend(box, {corner, corner});
    }
    return box;
}

std::optional<SightStart> sightStartOf(const Frustum& frustum, const Point& eye) noexcept {
    const auto& planes = frustum.planes;
    if (std::ranges::count(planes, Plane{}) > 2) return SightStart{eye};
    // Two pairs of opposite sides, then the caps. Our own frusta are in the first order that is tried.
    std::array<std::size_t, 6> order{0, 1, 2, 3, 4, 5};
    do {
        const auto [a, b, c, d, e, f] = order;
        if (a > b || a > c || c > d || e > f) continue;
        const Sides sides{unitPlane(planes[a]), unitPlane(planes[c]), unitPlane(planes[b]), unitPlane(planes[d])};
        if (const std::optional<Point> tip = tipOf(sides))
            return startBehind(frustum, sides, *tip, {planes[e], planes[f]}, eye);
    } while (std::next_permutation(order.begin(), order.end()));
    return std::nullopt;
}

}  // namespace pvsbake::detail
