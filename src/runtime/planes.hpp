#pragma once

#include <algorithm>

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

using Plane = std::array<double, 4>;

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
