#pragma once

#include <algorithm>

#include "visibility/sweep/sweep_memory.hpp"
#include "visibility/sweep/sweep_pass.hpp"

namespace pvsbake {

/// A box in a pass's frame: the cell is centred on the origin, and rays x = s + u z, y = t + v z never fall.
struct Extent {
    Corner low, high;
};

/// Bounds on u and v, a little wider than those of some beams; then twice those on the slope of z itself.
struct SlopeWindow {
    Corner low, high;
};

/// One pass's view of the scene from one cell. extent_inl.hpp takes boxes into it.
struct BeamFrame {
    BeamFrame(const Box& cell, double gap, const PassFrame& pass, std::size_t binCount)
        : bins(binCount), binWidth(1 / static_cast<float>(bins)), axes(pass.axes) {
        for (std::size_t lane = 0; lane < 4; ++lane) {
            const std::size_t role = std::min<std::size_t>(lane, 2), axis = axes[role];
            const double middle = cell.center()[static_cast<Eigen::Index>(axis)];
            centre[lane] = static_cast<float>(middle);
            const double reach =
                cell.sizes()[static_cast<Eigen::Index>(axis)] / 2 + gap + std::abs(middle - centre[lane]);
            half[lane] = floatAbove(reach * (1 + 4 * kWider));
            least[lane] = -half[lane];
            sign[lane] = pass.falls(role) ? -1 : 1;
            exitFaces[role] = 2 * axis + (pass.falls(role) ? 0 : 1);
            opposedWays |= 1U << (exitFaces[role] ^ 1U);
            lowBytes[lane] = bytesOfFloat(axis);
            highBytes[lane] = bytesOfFloat(axis + 1);
        }
    }

    /// How deep a box begins, with its sign turned so that it rises along the rays.
    [[nodiscard]] float frontOf(const FloatBox& box) const {
        return sign[2] * box[sign[2] < 0 ? axes[2] + 3 : axes[2]];
    }

    /// From now on every ray is at least this deep.
    void startAt(float depth) { ringStart[2] = ringStart[3] = depth * (1 - kWider); }

    /// Until the next call no ray is before `corner`. A beam is too thick to know that it has passed under a floor.
    [[gnu::always_inline]] void enterAt(const Corner& corner) {
        for (std::size_t lane = 0; lane < 4; ++lane) least[lane] = std::max(corner[lane], ringStart[lane]);
    }

    void enterAnywhere() { enterAt({-half[0], -half[1], -half[2], -half[3]}); }

    std::size_t bins;  ///< For each slope. Where they are fewer than kBins, the rest of every table is unused.
    float binWidth;    ///< A power of two, so that it scales exactly.
    std::array<std::size_t, 3> axes;
    /// The faces of a tile by which rays leave it, as RoomGraph::portalsOn numbers them.
    std::array<std::size_t, 3> exitFaces{};
    unsigned opposedWays = 0;            ///< Those of a Facet that its rays go against.
    const RingShapes* shapes = nullptr;  ///< Of the ring in hand.

    Corner centre{}, sign{}, half{}, least{}, ringStart = filled(std::numeric_limits<float>::lowest());
    /// Byte shuffles that pick a Corner from a FloatBox's first four floats, and from its last four.
    alignas(16) std::array<std::uint32_t, 4> lowBytes{}, highBytes{};

private:
    static std::uint32_t bytesOfFloat(std::size_t index) {
        return 0x03020100U + 0x04040404U * static_cast<std::uint32_t>(index);
    }
};

}  // namespace pvsbake
