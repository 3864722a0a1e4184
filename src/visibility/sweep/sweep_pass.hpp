#pragma once

#include "visibility/sweep/sweep.hpp"

namespace pvsbake {

/// One of the 24 bundles of directions: an octant, and the axis along which its rays run fastest.
struct PassFrame {
    std::size_t octant;
    /// The scene's axes that play x, y and z. z is the principal one.
    std::array<std::size_t, 3> axes;

    [[nodiscard]] bool falls(std::size_t role) const { return (octant >> axes[role] & 1U) != 0; }
};

/// Sweeps one bundle with the best instruction set. If the job wants depths, it fills in that quarter of a face.
void sweepPass(const SweepMethod& method, const SweepJob& job, const PassFrame& frame, SweepMemory& memory);

}  // namespace pvsbake
