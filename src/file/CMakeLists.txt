find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
pvsbake_library(file PUBLIC pvsbake_visibility pvsbake_props pvsbake_pieces
                PRIVATE nlohmann_json::nlohmann_json PkgConfig::zstd PkgConfig::xxhash TBB::tbb)

# The baker's version is a hash of the source that can decide a file's bytes. An edit recompiles one small file for it.
set(patterns "")
foreach(folder ${PVSBAKE_BAKING_FOLDERS})
    list(APPEND patterns src/${folder}/*.[ch]pp src/${folder}/CMakeLists.txt)
endforeach()
list(APPEND patterns shaders/*.vert shaders/*.frag)
list(TRANSFORM patterns PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB_RECURSE hashed CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${patterns})
list(FILTER hashed EXCLUDE REGEX "^(src/scene/generate|shaders/viewer)/|/\\.")
list(APPEND hashed CMakeLists.txt cmake/targets.cmake)
file(CONFIGURE OUTPUT hashed_sources.txt CONTENT "@hashed@" @ONLY)
list(TRANSFORM hashed PREPEND ${PROJECT_SOURCE_DIR}/)
add_custom_command(OUTPUT baker_version.cpp
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/baker_version.cmake
                   DEPENDS baker_version.cmake ${CMAKE_CURRENT_BINARY_DIR}/hashed_sources.txt ${hashed}
                   COMMENT "Hashing the baker's source" VERBATIM)
target_sources(pvsbake_file PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/baker_version.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/baker_version.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
