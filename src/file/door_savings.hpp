#pragma once

#include <functional>

#include "runtime/contents.hpp"

namespace pvsbake {

/// What shutting one door takes out of the PVS, other than doors.
struct DoorSaving {
    double amongOpen = 0, amongShut = 0;  ///< With all the other doors open, and with all of them shut.
};

/// For each door, summed over the first `cellWeights.size()` cells. `rowOf(cell)` is its PVS. Throws Error if a frame
/// is wrong.
[[nodiscard]] std::vector<DoorSaving> savingsOfDoors(
    std::span<const detail::StoredDoor> doors, const detail::PieceTable& pieces, const detail::DoorTable& table,
    const std::function<std::vector<std::uint32_t>(std::uint32_t)>& rowOf, std::span<const double> cellWeights,
    std::vector<std::uint32_t> pieceWeights);

}  // namespace pvsbake
