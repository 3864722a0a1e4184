#pragma once

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

/// Its corners, in turn.
using Quad = std::array<Point, 4>;

/// Where the lines of sight in a frustum start. They all point away from the tip.
struct SightStart {
    Point tip{};
    /// Two where a matrix does not say which range its depth has. None if sight starts at the tip.
    std::array<Quad, 2> rectangles{};
    std::size_t count = 0;

    /// Around the tip and the rectangles.
    [[nodiscard]] Bounds bounds() const;
};

/// The planes may be in any order. With fewer than four, sight starts at `eye`. There is no result for a frustum that
/// is no pyramid, such as an orthographic one, or whose near plane is so slanted that its rectangle has no end.
[[nodiscard]] std::optional<SightStart> sightStartOf(const Frustum& frustum, const Point& eye) noexcept;

}  // namespace pvsbake::detail
