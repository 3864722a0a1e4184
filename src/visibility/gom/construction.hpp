#pragma once

#include "raster/cpu_rasteriser.hpp"

namespace pvsbake::gom {

/// One of the paper's principal viewports, for one cell.
struct Viewport {
    Box cell;
    int face;
    /// The item buffer at each corner, in the order of Box::corner.
    std::array<std::span<const std::uint32_t>, 8> items;
};

/// The paper's ConstructGOM: sets each of `barriers`, with `gap` to spare.
void constructFace(const Scene& scene, const raster::CpuRasteriser& rasteriser, double gap, const Viewport& viewport,
                   std::span<float> barriers);

}  // namespace pvsbake::gom
