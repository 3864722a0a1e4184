#pragma once

#include <memory>

#include "space/tile_contents.hpp"

namespace pvsbake {

/// A kd-tree as it is grown, with its tiles surveyed.
struct TileTree {
    int axis = KdNode::kTile;
    double position = 0;
    std::array<std::unique_ptr<TileTree>, 2> children;
    std::unique_ptr<TileContents> contents;  ///< Of a tile.
};

/// Splits `bounds` into tiles, finely only where a room wraps around a surface and an eye is near.
[[nodiscard]] std::unique_ptr<TileTree> splitIntoTiles(const Scene& scene, const Box& bounds,
                                                       std::span<const Box> eyeSpace, const GraphSettings& settings,
                                                       const std::function<void(double)>& progress);

}  // namespace pvsbake
