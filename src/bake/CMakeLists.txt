find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
# Every folder under visibility/ is a method.
file(GLOB methods CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src/visibility ../visibility/*/CMakeLists.txt)
list(TRANSFORM methods REPLACE "(.*)/CMakeLists.txt" "pvsbake_\\1")
pvsbake_library(bake PUBLIC ${methods} PRIVATE nlohmann_json::nlohmann_json PkgConfig::zstd PkgConfig::xxhash TBB::tbb)

# The baker's version is a hash of the source that can decide a file's bytes. An edit recompiles one small file for it.
file(GLOB_RECURSE hashed CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/src/*.[ch]pp ${PROJECT_SOURCE_DIR}/src/CMakeLists.txt
     ${PROJECT_SOURCE_DIR}/shaders/*.vert ${PROJECT_SOURCE_DIR}/shaders/*.frag)
list(FILTER hashed EXCLUDE REGEX "^src/(generate|inspect|picture|report|explain)/|/\\.")
list(APPEND hashed CMakeLists.txt)
file(CONFIGURE OUTPUT hashed_sources.txt CONTENT "@hashed@" @ONLY)
list(TRANSFORM hashed PREPEND ${PROJECT_SOURCE_DIR}/)
add_custom_command(OUTPUT baker_version.cpp
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/baker_version.cmake
                   DEPENDS baker_version.cmake ${CMAKE_CURRENT_BINARY_DIR}/hashed_sources.txt ${hashed}
                   COMMENT "Hashing the baker's source" VERBATIM)
target_sources(pvsbake_bake PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/baker_version.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/baker_version.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
