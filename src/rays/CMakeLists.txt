find_package(embree 3 REQUIRED)
pvsbake_library(rays PUBLIC pvsbake_scene PRIVATE embree)
