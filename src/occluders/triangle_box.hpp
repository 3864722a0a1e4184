#pragma once

#include <algorithm>
#include <array>

namespace pvsbake::occluders {

/// Whether a triangle has a point in the closed box from `low` to `high`, by separating axes. Products are formed in
/// `Wide`, so the answer is exact for integers when `Wide` holds a product of three differences.
template <class Wide, class Point>
[[nodiscard]] bool triangleMeetsBox(const std::array<Point, 3>& triangle, const Point& low, const Point& high) {
    for (int k = 0; k < 3; ++k) {
        if (std::max({triangle[0][k], triangle[1][k], triangle[2][k]}) < low[k]) return false;
        if (std::min({triangle[0][k], triangle[1][k], triangle[2][k]}) > high[k]) return false;
    }
    using Axis = std::array<Wide, 3>;
    const auto difference = [](const Point& a, const Point& b) { return Axis{a[0] - b[0], a[1] - b[1], a[2] - b[2]}; };
    const auto cross = [](const Axis& a, const Axis& b) {
        return Axis{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    };
    const Axis second = difference(triangle[1], triangle[0]), third = difference(triangle[2], triangle[0]);
    const Axis from = difference(low, triangle[0]), to = difference(high, triangle[0]);
    const auto separates = [&](const Axis& axis) {
        Wide atSecond = 0, atThird = 0, least = 0, most = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            atSecond += axis[k] * second[k];
            atThird += axis[k] * third[k];
            least += axis[k] * (axis[k] > 0 ? from[k] : to[k]);
            most += axis[k] * (axis[k] > 0 ? to[k] : from[k]);
        }
        return std::max({Wide{0}, atSecond, atThird}) < least || std::min({Wide{0}, atSecond, atThird}) > most;
    };
    if (separates(cross(second, third))) return false;
    for (const Axis& edge : {second, third, difference(triangle[2], triangle[1])}) {
        for (const Axis& unit : {Axis{1, 0, 0}, Axis{0, 1, 0}, Axis{0, 0, 1}}) {
            if (separates(cross(edge, unit))) return false;
        }
    }
    return true;
}

}  // namespace pvsbake::occluders
