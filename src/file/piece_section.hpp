#pragma once

#include "pieces/cutting.hpp"

namespace pvsbake {

/// The section PIEC, before it is packed. `pieces` is the scene once `cutting` has cut it, taken from the file's
/// origin.
[[nodiscard]] std::string encodePieces(const Scene& pieces, const Cutting& cutting);

}  // namespace pvsbake
