pvsbake_library(sample PUBLIC pvsbake_rays pvsbake_space)
