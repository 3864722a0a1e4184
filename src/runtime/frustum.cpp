#include <cmath>
#include <numbers>

#include "runtime/planes.hpp"

namespace pvsbake {
namespace {

using detail::crossProduct;
using detail::dotProduct;

Point unitVector(const Point& vector) {
    const double length = std::hypot(vector[0], vector[1], vector[2]);
    return {vector[0] / length, vector[1] / length, vector[2] / length};
}

}  // namespace

Frustum Frustum::fromMatrix(std::span<const double, 16> clipFromWorld, ClipDepth depth) noexcept {
    // -w <= z <= w holds all that 0 <= z <= w does, so it is safe for every convention of depth.
    Frustum frustum;
    for (std::size_t index = 0; index < frustum.planes.size(); ++index) {
        const double sign = index % 2 == 0 ? 1 : -1;
        for (std::size_t column = 0; column < 4; ++column)
            frustum.planes[index][column] =
                clipFromWorld[4 * column + 3] + sign * clipFromWorld[4 * column + index / 2];
    }
    if (depth == ClipDepth::unknown) return frustum;
    if (depth == ClipDepth::fromZero) {
        for (std::size_t column = 0; column < 4; ++column) frustum.planes[4][column] = clipFromWorld[4 * column + 2];
    }
    // Planes that are no longer sums of the matrix's rows are taken at their word.
    for (detail::Plane& plane : frustum.planes) plane = detail::unitPlane(plane);
    return frustum;
}

Frustum Frustum::perspective(const Point& eye, const Point& forward, const Point& up, double verticalAngle,
                             double aspect, double farthest, double nearest) noexcept {
    constexpr double kLeastSine = 1e-9;  // Below this, rounding would choose which way is up.
    const Point ahead = unitVector(forward), across = crossProduct(ahead, unitVector(up));
    const bool isPyramid = verticalAngle > 0 && verticalAngle < std::numbers::pi && aspect > 0 && nearest >= 0 &&
                           farthest > nearest && dotProduct(across, across) > kLeastSine * kLeastSine;
    if (!isPyramid) return {};
    const Point right = unitVector(across), top = crossProduct(right, ahead);
    const auto plane = [&](double alongAhead, double alongSide, const Point& side) {
        Point normal{};
        for (std::size_t axis = 0; axis < 3; ++axis) normal[axis] = alongAhead * ahead[axis] + alongSide * side[axis];
        return detail::Plane{normal[0], normal[1], normal[2], -dotProduct(normal, eye)};
    };
    const double high = std::tan(verticalAngle / 2), wide = high * aspect;
    Frustum frustum{{plane(wide, 1, right), plane(wide, -1, right), plane(high, 1, top), plane(high, -1, top),
                     plane(1, 0, top), plane(-1, 0, top)}};
    frustum.planes[4][3] -= nearest;
    frustum.planes[5][3] += farthest;
    return frustum;
}

bool Frustum::touches(const Bounds& box) const noexcept {
    // Nothing is known of a box whose corners are swapped or no number.
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!(box.low[axis] <= box.high[axis])) return true;
    }
    return std::none_of(planes.begin(), planes.end(),
                        [&](const detail::Plane& plane) { return detail::isOutside(box, plane); });
}

}  // namespace pvsbake
