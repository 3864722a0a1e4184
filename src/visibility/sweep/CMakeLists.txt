find_package(hwy REQUIRED)
pvsbake_library(sweep PUBLIC pvsbake_space PRIVATE hwy::hwy)
