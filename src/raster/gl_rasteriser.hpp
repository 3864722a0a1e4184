#pragma once

#include "raster/rasteriser.hpp"

namespace pvsbake::raster {

/// Throws Error where there is no OpenGL 3.3.
[[nodiscard]] std::unique_ptr<Rasteriser> makeGlRasteriser(const Scene& scene);

}  // namespace pvsbake::raster
