#pragma once

#include <vector>

#include "pvsbake/runtime.hpp"

namespace pvsbake {

/// What a cell costs a game.
struct CellCost {
    CellId cell{};
    std::uint64_t objects = 0, triangles = 0, calls = 0;  ///< In its PVS, by pieces.
    std::uint64_t bytes = 0;                              ///< Its occlusion map, and its share of its block of the PVS.
};

/// For each fine cell, in order.
[[nodiscard]] std::vector<CellCost> costsOfCells(const BakedLevel& level);

}  // namespace pvsbake
