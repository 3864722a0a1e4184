find_package(TBB REQUIRED)
pvsbake_library(models PUBLIC pvsbake_cells PRIVATE pvsbake_occluders TBB::tbb)
