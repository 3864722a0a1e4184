#pragma once

// Between Eigen's boxes and the plain ones of the runtime and the sweep.

#include <bit>
#include <cmath>

#include "geometry/vec.hpp"
#include "pvsbake/runtime.hpp"

namespace pvsbake {

[[nodiscard]] inline Point toPoint(const Vec3& point) { return {point.x(), point.y(), point.z()}; }
[[nodiscard]] inline Bounds toBounds(const Box& box) { return {toPoint(box.min()), toPoint(box.max())}; }
[[nodiscard]] inline Box toBox(const Bounds& box) { return {Vec3(box.low.data()), Vec3(box.high.data())}; }

[[nodiscard]] inline std::array<double, 6> toSixNumbers(const Bounds& box) {
    return {box.low[0], box.low[1], box.low[2], box.high[0], box.high[1], box.high[2]};
}

/// The lower corner, then the upper.
using FloatBox = std::array<float, 6>;

/// The least float that is no less than `value`.
[[nodiscard]] inline float floatAbove(double value) {
    const auto nearest = static_cast<float>(value);
    const std::int32_t step = nearest < value ? (std::signbit(nearest) ? -1 : 1) : 0;
    return std::bit_cast<float>(std::bit_cast<std::int32_t>(nearest) + step);
}

/// Rounds outward.
[[nodiscard]] inline FloatBox toFloatBox(const Box& box) {
    return {-floatAbove(-box.min().x()), -floatAbove(-box.min().y()), -floatAbove(-box.min().z()),
            floatAbove(box.max().x()),   floatAbove(box.max().y()),   floatAbove(box.max().z())};
}

inline void extend(FloatBox& box, const FloatBox& other) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        box[axis] = std::min(box[axis], other[axis]);
        box[axis + 3] = std::max(box[axis + 3], other[axis + 3]);
    }
}

[[nodiscard]] inline Box toBox(const FloatBox& box) {
    return {Vec3(box[0], box[1], box[2]), Vec3(box[3], box[4], box[5])};
}

}  // namespace pvsbake
