pvsbake_library(gom PUBLIC pvsbake_raster pvsbake_space)
