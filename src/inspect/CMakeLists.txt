find_package(embree 3 REQUIRED)
find_package(TBB REQUIRED)
pvsbake_library(inspect PUBLIC pvsbake_runtime pvsbake_scene PRIVATE embree TBB::tbb)
