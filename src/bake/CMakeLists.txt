find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
pvsbake_library(bake PUBLIC pvsbake_shield pvsbake_sweep PRIVATE nlohmann_json::nlohmann_json PkgConfig::zstd PkgConfig::xxhash TBB::tbb)
