find_package(TBB REQUIRED)
pvsbake_library(pieces PUBLIC pvsbake_scene pvsbake_runtime_internals PRIVATE TBB::tbb)
