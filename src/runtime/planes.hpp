#pragma once

#include <algorithm>

#include "runtime/vectors.hpp"

namespace pvsbake::detail {

using Plane = std::array<double, 4>;

inline Point normalOf(const Plane& plane) { return {plane[0], plane[1], plane[2]}; }
inline double heightOver(const Plane& plane, const Point& point) {
    return dotProduct(normalOf(plane), point) + plane[3];
}

/// The same plane with a unit normal, if it has any.
inline Plane unitPlane(Plane plane) {
    if (const double length = lengthOf(normalOf(plane)); length > 0) {
        for (double& part : plane) part /= length;
    }
    return plane;
}

/// Whether all of `box` is on the outer side of one of a Frustum's planes. False if any of it is no number.
inline bool isOutside(const Bounds& box, const Plane& plane) {
    const auto most = [&](std::size_t axis) { return plane[axis] * (plane[axis] > 0 ? box.high : box.low)[axis]; };
    return most(0) + most(1) + most(2) + plane[3] < 0;
}

/// Likewise on the inner side.
inline bool isWithin(const Bounds& box, const Plane& plane) {
    const auto least = [&](std::size_t axis) { return plane[axis] * (plane[axis] > 0 ? box.low : box.high)[axis]; };
    return least(0) + least(1) + least(2) + plane[3] >= 0;
}

}  // namespace pvsbake::detail
