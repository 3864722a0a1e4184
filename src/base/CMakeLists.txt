find_package(fmt REQUIRED)
pvsbake_library(base PUBLIC fmt::fmt)
