find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Parsing and printing are never the slow part, and the full optimiser takes minutes over CLI11 and JSON.
add_compile_options($<$<CONFIG:Release>:-O1>)

# What the programs share.
get_property(libraries GLOBAL PROPERTY PVSBAKE_LIBRARIES)
pvsbake_library(cli PUBLIC ${libraries} nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11 pvsbake_usage)
target_include_directories(pvsbake_cli PUBLIC .)
target_compile_definitions(pvsbake_cli PRIVATE PVSBAKE_VERSION="${PROJECT_VERSION}")
set_source_files_properties(command_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB commands CONFIGURE_DEPENDS commands/*.cpp)
foreach(command ${commands})
    file(STRINGS ${command} definition REGEX "^void add[A-Za-z]+\\(Command& program\\) {")
    string(REGEX MATCH "add[A-Za-z]+" function "${definition}")
    string(APPEND declarations "void ${function}(Command& program);\n")
    string(APPEND calls "        ${function}(program);\n")
    get_filename_component(name ${command} NAME_WE)
    string(APPEND PVSBAKE_COMMANDS " ${name}")
endforeach()
configure_file(main.cpp.in main.cpp @ONLY)
add_executable(pvsbake ${CMAKE_CURRENT_BINARY_DIR}/main.cpp ${commands})
pvsbake_source_target(pvsbake)
target_link_libraries(pvsbake PRIVATE pvsbake_cli)
add_executable(pvsbake::pvsbake ALIAS pvsbake)

pvsbake_add_folders(*)
