include(${PROJECT_SOURCE_DIR}/cmake/pvsbakeDependencies.cmake)
if(pvsbake_MISSING)
    message(FATAL_ERROR "${pvsbake_MISSING}")
endif()

pvsbake_library(runtime PRIVATE pvsbake::zstd pvsbake::xxhash)
target_compile_features(pvsbake_runtime PUBLIC cxx_std_20)
# A project that has not enabled C++ links with the C compiler.
target_link_libraries(pvsbake_runtime INTERFACE "$<INSTALL_INTERFACE:$<$<LINK_LANGUAGE:C>:${PVSBAKE_CXX_LIBRARIES}>>")
set_target_properties(pvsbake_runtime PROPERTIES EXPORT_NAME runtime)
add_library(pvsbake::runtime ALIAS pvsbake_runtime)
