#pragma once

#include <cmath>

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

inline double dotProduct(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

inline Point crossProduct(const Point& a, const Point& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Point wayBetween(const Point& from, const Point& to) {
    return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

inline double lengthOf(const Point& vector) { return std::sqrt(dotProduct(vector, vector)); }

}  // namespace pvsbake::detail
