cmake_minimum_required(VERSION 3.22)
project(editor LANGUAGES CXX)

find_package(pvsbake 0.1 REQUIRED COMPONENTS bake)
add_executable(editor editor.cpp)
target_link_libraries(editor PRIVATE pvsbake::bake)

# This project sets no standard, so the package must ask for C++20.
add_executable(frame ../../../examples/frame.cpp)
target_link_libraries(frame PRIVATE pvsbake::runtime)
