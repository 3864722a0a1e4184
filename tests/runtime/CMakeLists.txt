find_package(Threads REQUIRED)

# Nothing of the baker is linked, which proves that the runtime stands alone.
pvsbake_tests(pvsbake_runtime_internals PkgConfig::zstd PkgConfig::xxhash Threads::Threads)

# Builds examples/frame.<extension> and runs it west of the wall in a released file's hall.
function(pvsbake_example extension expected)
    set(target example_${extension})
    add_executable(${target} ${PROJECT_SOURCE_DIR}/examples/frame.${extension})
    pvsbake_source_target(${target})
    target_compile_options(${target} PRIVATE -pedantic)
    target_link_libraries(${target} PRIVATE pvsbake_runtime)
    set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF UNITY_BUILD OFF
                                               RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    set(name "runtime: examples/frame.${extension} draws what is on its side of a wall")
    add_test(NAME ${name} COMMAND ${target} ${CMAKE_CURRENT_SOURCE_DIR}/released/format1.pvs 0.02 1.6 3)
    set_tests_properties(${name} PROPERTIES LABELS runtime PASS_REGULAR_EXPRESSION "^${expected}$")
endfunction()

set(frame "draw hall\ndraw wall\ndraw west\n15 triangles\nmonster hidden\n")
pvsbake_example(c "${frame}")
pvsbake_example(cpp "${frame}rat hidden\n")
