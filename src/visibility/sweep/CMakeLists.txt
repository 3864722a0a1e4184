find_package(hwy REQUIRED)
pvsbake_library(sweep PUBLIC pvsbake_space PRIVATE hwy::hwy)
# Highway includes this file once for each instruction set.
set_source_files_properties(sweep_pass.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
