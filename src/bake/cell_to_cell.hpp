#pragma once

#include "bake/cell_baker.hpp"

namespace pvsbake {

/// For each cell, those that may be seen from it, itself included. The table is symmetric.
[[nodiscard]] std::vector<PackedRow> findVisibleCells(const BakeContext& context, std::span<const BakedCell> cells,
                                                      const BakeListener& listener);

}  // namespace pvsbake
