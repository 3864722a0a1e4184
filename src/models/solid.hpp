#pragma once

#include "cells/cell_shape.hpp"
#include "occluders/inner_boxes.hpp"

namespace pvsbake::models {

/// The inside of one level of a model: all that no sight line from outside it gets to. It is found as the level's own
/// rooms are, so T-junctions, overlapping parts and cracks under the gap do not open it.
class Solid {
public:
    /// `walls` are in a frame of the model's own, which `worldFromOwn` turns about the up axis. With a `base`, a level
    /// sheet at that height closes the underside.
    Solid(Scene walls, const Eigen::Matrix3d& worldFromOwn, std::optional<double> base, GraphSettings settings);

    /// Whether it is any thicker than a sheet.
    [[nodiscard]] bool hasVolume() const;
    /// Roughly how much of `box` it fills, from 0 to 1. That and the next are in the model's frame.
    [[nodiscard]] double shareOf(const Box& box) const;
    [[nodiscard]] occluders::Filling fillingOf(const Box& box) const;
    /// Takes itself out of the cell. False if nothing is left.
    [[nodiscard]] bool carveOutOf(CellShape& cell) const;

private:
    Eigen::Matrix3d worldFromOwn_;
    RoomGraph graph_;
    std::vector<bool> isReached_;  ///< For each room.
};

}  // namespace pvsbake::models
