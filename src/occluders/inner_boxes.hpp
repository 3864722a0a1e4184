#pragma once

#include <functional>
#include <span>
#include <vector>

#include "geometry/vec.hpp"

namespace pvsbake::occluders {

/// A few large boxes inside the solid that `shell` closes, the largest first. They may overlap each other.
///
/// The solid is cut into a grid by `slices` (at most 24) even steps along each axis, and by its largest faces that are
/// square to an axis, so that the boxes of a solid built from boxes reach its very surface.
[[nodiscard]] std::vector<Box> innerBoxes(std::span<const Corners> shell, int slices);

/// How much of a box a solid takes up, from least to most.
enum class Filling { empty, partial, full };

/// The same for any solid in `bounds`. The faces among `guides` only place the grid.
[[nodiscard]] std::vector<Box> innerBoxes(std::span<const Corners> guides, const Box& bounds, int slices,
                                          const std::function<Filling(const Box&)>& fillingOf);

}  // namespace pvsbake::occluders
