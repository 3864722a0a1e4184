pvsbake_library(scene PUBLIC pvsbake_geometry)
