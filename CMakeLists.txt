cmake_minimum_required(VERSION 3.22)
project(pvsbake VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Conservative visibility baker for OBJ scenes")

option(BUILD_TESTING "Build the tests" ON)
option(PVSBAKE_WERROR "Treat warnings in the source as errors" OFF)
option(PVSBAKE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# A target's files compile together, since Eigen and the standard headers cost more than most of them do. So names in
# unnamed namespaces must differ within a folder. -DCMAKE_UNITY_BUILD=OFF is quicker for editing one file.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile each target's files together")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE ON)
set(CGAL_DATA_DIR unused)

# Fused multiply-adds round differently, and a bake must give the same bytes on every processor.
add_compile_options(-ffp-contract=off)
if(PVSBAKE_SANITIZE)
    add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
endif()

# Gives a target of ours the project's warnings and private include path.
function(pvsbake_source_target target)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion $<$<BOOL:${PVSBAKE_WERROR}>:-Werror>)
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
endfunction()

# Makes the static library pvsbake_<name> from the sources in the current folder. The other arguments go to
# target_link_libraries.
function(pvsbake_library name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_library(pvsbake_${name} STATIC ${sources})
    pvsbake_source_target(pvsbake_${name})
    target_link_libraries(pvsbake_${name} ${ARGN})
    set_property(GLOBAL APPEND PROPERTY PVSBAKE_LIBRARIES pvsbake_${name})
endfunction()

# Adds each folder that matches and has a CMakeLists.txt.
function(pvsbake_add_folders pattern)
    file(GLOB lists CONFIGURE_DEPENDS ${pattern}/CMakeLists.txt)
    foreach(list ${lists})
        get_filename_component(folder ${list} DIRECTORY)
        add_subdirectory(${folder})
    endforeach()
endfunction()

add_subdirectory(src)
add_subdirectory(apps)
if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
