#pragma once

#include "space/cover.hpp"

namespace pvsbake {

/// Covers close cracks on the faces of BSP leaves. But where a nearly flat surface has a small step, a thin leaf can
/// run right through it, from the air on one side to the air on the other.
///
/// If the convex leaf in front of all `sides` may do so at an edge of one of `covers`, returns a plane along that
/// edge, which cuts the leaf where it is closed.
[[nodiscard]] std::optional<Plane> findSeam(const Box& tile, std::span<const Plane> sides, Covers covers,
                                            Tolerance tolerance);

}  // namespace pvsbake
