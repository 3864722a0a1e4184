find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
# Every folder under visibility/ is a method.
file(GLOB methods CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src/visibility ../visibility/*/CMakeLists.txt)
list(TRANSFORM methods REPLACE "(.*)/CMakeLists.txt" "pvsbake_\\1")
pvsbake_library(bake PUBLIC ${methods} pvsbake_advice pvsbake_models pvsbake_jobs pvsbake_update
                PRIVATE nlohmann_json::nlohmann_json PkgConfig::zstd PkgConfig::xxhash TBB::tbb)
