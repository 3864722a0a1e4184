#pragma once

#include <vector>

#include "geometry/bounds.hpp"

namespace pvsbake {

/// How much an opening may be overstated.
struct RectangleBudget {
    std::size_t most;       ///< Rectangles. At most 12.
    double tolerableWaste;  ///< Two become one if that adds no more than this share of the area around them all.
};

/// Replaces `rectangles`, which lie in one plane square to `axis`, by a few that hold them all.
void mergeRectangles(std::vector<FloatBox>& rectangles, std::size_t axis, RectangleBudget budget);

}  // namespace pvsbake
