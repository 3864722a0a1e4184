cmake_minimum_required(VERSION 3.22)
project(game LANGUAGES C)

include(FetchContent)
set(FROM SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/../../.. CACHE STRING "Where to fetch pvsbake")
FetchContent_Declare(pvsbake ${FROM})
FetchContent_MakeAvailable(pvsbake)

add_executable(game ../c_game/game.c)
target_link_libraries(game PRIVATE pvsbake::runtime)
pvsbake_add_level(level SCENE ../level.obj OUTPUT levels/one.pvs OPTIONS --no-gom)

get_property(packages GLOBAL PROPERTY PACKAGES_FOUND)
list(REMOVE_ITEM packages Git)
if(packages)
    message(FATAL_ERROR "The runtime looked for ${packages}")
elseif(CMAKE_BUILD_TYPE OR DEFINED CACHE{BUILD_TESTING} OR DEFINED CACHE{CMAKE_UNITY_BUILD})
    message(FATAL_ERROR "pvsbake changed this project's settings")
endif()
