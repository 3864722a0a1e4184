pvsbake_library(runtime_bench PUBLIC pvsbake_runtime)
target_include_directories(pvsbake_runtime_bench PUBLIC ..)
