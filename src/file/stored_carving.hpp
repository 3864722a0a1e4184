#pragma once

#include "cells/cell_shape.hpp"
#include "runtime/format.hpp"

namespace pvsbake {

/// A cell's shape as a file holds it.
struct StoredCell {
    Box box;                                 ///< In the scene's own coordinates.
    std::vector<format::CarveNode> carving;  ///< In floats about the box's centre, with the root first.
};

/// `cell` is taken from `origin`.
[[nodiscard]] StoredCell storedCell(const CellShape& cell, const Vec3& origin, Tolerance tolerance);

}  // namespace pvsbake
