pvsbake_library(raster PUBLIC pvsbake_scene PRIVATE pvsbake_gl)
