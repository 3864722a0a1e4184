find_package(TBB REQUIRED)

pvsbake_library(walk PUBLIC pvsbake_cli PRIVATE TBB::tbb)
target_link_libraries(pvsbake PRIVATE pvsbake_walk)
