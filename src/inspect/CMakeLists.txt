find_package(TBB REQUIRED)
pvsbake_library(inspect PUBLIC pvsbake_rays pvsbake_runtime PRIVATE TBB::tbb)
