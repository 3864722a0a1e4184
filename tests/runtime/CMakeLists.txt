find_package(Threads REQUIRED)

# Nothing of the baker is linked, which proves that the runtime stands alone.
pvsbake_tests(pvsbake_runtime_internals PkgConfig::zstd PkgConfig::xxhash Threads::Threads)

# Builds examples/<file> and runs it on released files, with the arguments that follow `expected`.
function(pvsbake_example file expected)
    string(REPLACE "." "_" target example_${file})
    add_executable(${target} ${PROJECT_SOURCE_DIR}/examples/${file})
    pvsbake_source_target(${target})
    target_compile_options(${target} PRIVATE -pedantic)
    target_link_libraries(${target} PRIVATE pvsbake_runtime)
    set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF UNITY_BUILD OFF
                                               RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    set(name "runtime: examples/${file} draws what is on its side of a wall")
    add_test(NAME ${name} COMMAND ${target} ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/released)
    set_tests_properties(${name} PROPERTIES LABELS runtime PASS_REGULAR_EXPRESSION "^${expected}$")
endfunction()

set(frame "draw hall\ndraw wall\ndraw west\n15 triangles\nmonster hidden\n")
pvsbake_example(frame.c "${frame}" format1.pvs 0.02 1.6 3)
pvsbake_example(frame.cpp "${frame}rat hidden\n" format1.pvs 0.02 1.6 3)
set(of "of 324 triangles, from")
pvsbake_example(pieces.cpp "draw 20 ${of} 0\ndraw 72 ${of} 54\ndraw 6 ${of} 318\n" format3/pieces.pvs format3/merged.obj
                0.5 1.6 4)
