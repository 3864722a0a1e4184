find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(pvsbake ${sources})
pvsbake_source_target(pvsbake)
target_include_directories(pvsbake PRIVATE .)
target_compile_definitions(pvsbake PRIVATE PVSBAKE_VERSION="${PROJECT_VERSION}")
target_link_libraries(pvsbake PRIVATE pvsbake_bake pvsbake_generate pvsbake_inspect CLI11::CLI11
                                      nlohmann_json::nlohmann_json)
# Parsing and printing are never the slow part, and the full optimiser takes minutes over CLI11 and JSON.
target_compile_options(pvsbake PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(command_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
