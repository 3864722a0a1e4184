# What `cmake --install` copies. Nothing in it names the prefix, so an installation can be moved.

include(CMakePackageConfigHelpers)
set(generated ${PROJECT_BINARY_DIR}/share)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pvsbake)
set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/pvsbake)

function(pvsbake_install_pc pc_name pc_description pc_requires pc_libraries)
    if(IS_ABSOLUTE ${CMAKE_INSTALL_LIBDIR})
        set(pc_prefix ${CMAKE_INSTALL_PREFIX})
    else()
        file(RELATIVE_PATH up /prefix/${CMAKE_INSTALL_LIBDIR} /prefix)
        cmake_path(SET up NORMALIZE "../${up}")
        set(pc_prefix "\${pcfiledir}/${up}")
    endif()
    cmake_path(APPEND pc_includedir "\${prefix}" ${CMAKE_INSTALL_INCLUDEDIR})
    cmake_path(APPEND pc_libdir "\${prefix}" ${CMAKE_INSTALL_LIBDIR})
    configure_file(cmake/module.pc.in ${generated}/${pc_name}.pc @ONLY)
    install(FILES ${generated}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# The program writes its own man page and completion scripts, from the commands' declarations.
function(pvsbake_install_description form file folder)
    add_custom_command(OUTPUT ${generated}/${file} COMMAND pvsbake --describe ${form} > ${generated}/${file}
                       DEPENDS pvsbake COMMENT "Generating ${file}" VERBATIM)
    target_sources(pvsbake_manuals PRIVATE ${generated}/${file})
    install(FILES ${generated}/${file} DESTINATION ${folder})
endfunction()

install(TARGETS pvsbake_runtime EXPORT pvsbakeTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/pvsbake TYPE INCLUDE PATTERN bake.hpp EXCLUDE PATTERN mesh.hpp EXCLUDE)
install(FILES CHANGELOG.md LICENSE README.md CONTRIBUTING.md DESTINATION ${doc_folder})
install(DIRECTORY docs DESTINATION ${doc_folder})
# The runtime is a static library, so what it needs is not private.
list(TRANSFORM PVSBAKE_CXX_LIBRARIES PREPEND " -l" OUTPUT_VARIABLE cxx_flags)
string(JOIN "" runtime_flags -lpvsbake_runtime ${cxx_flags})
pvsbake_install_pc(pvsbake "Reads baked visibility, from C or C++ (MIT licence)" "libzstd libxxhash" "${runtime_flags}")

if(PVSBAKE_BAKER)
    install(TARGETS pvsbake pvsbake_bake_library EXPORT pvsbakeTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(FILES include/pvsbake/bake.hpp include/pvsbake/mesh.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pvsbake)
    install(FILES cmake/copyright DESTINATION ${doc_folder})
    pvsbake_install_pc(pvsbake-bake "Bakes visibility, from C++ (GPL, version 3 or later)" "" -lpvsbake_bake)

    if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
        add_custom_target(pvsbake_manuals ALL)
        pvsbake_install_description(man pvsbake.1 ${CMAKE_INSTALL_MANDIR}/man1)
        pvsbake_install_description(bash pvsbake ${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions)
        pvsbake_install_description(zsh _pvsbake ${CMAKE_INSTALL_DATAROOTDIR}/zsh/site-functions)
        pvsbake_install_description(fish pvsbake.fish ${CMAKE_INSTALL_DATAROOTDIR}/fish/vendor_completions.d)
    endif()
endif()

install(EXPORT pvsbakeTargets NAMESPACE pvsbake:: DESTINATION ${package_folder})
# Whatever is public keeps working, so any later version will do.
write_basic_package_version_file(${generated}/pvsbakeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/pvsbakeConfig.cmake cmake/pvsbakeDependencies.cmake cmake/pvsbakeAddLevel.cmake
              ${generated}/pvsbakeConfigVersion.cmake
        DESTINATION ${package_folder})
