# Run by CPack on the staged files: where Debian's habits differ from a plain installation.

if(NOT CPACK_GENERATOR STREQUAL DEB)
    return()
endif()
# Without these, CPack would quietly make a package that depends on nothing.
foreach(tool dpkg-shlibdeps file gzip)
    find_program(path_of_${tool} ${tool})
    if(NOT path_of_${tool})
        message(FATAL_ERROR "${tool} is missing. Install dpkg-dev, file and gzip.")
    endif()
endforeach()

set(share "${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share")
file(GLOB pages "${share}/man/man1/*.1")
if(pages)
    execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
    file(RENAME "${share}/zsh/site-functions" "${share}/zsh/vendor-completions")
endif()

# These are compiled into the programs, so their notices must go with them.
file(MAKE_DIRECTORY "${share}/doc/pvsbake/notices")
foreach(package fonts-dejavu-core libboost-dev libcgal-dev libcli11-dev libeigen3-dev libstb-dev nlohmann-json3-dev
                python3-glad)
    if(EXISTS /usr/share/doc/${package}/copyright)
        file(COPY_FILE /usr/share/doc/${package}/copyright "${share}/doc/pvsbake/notices/${package}")
    else()
        message(WARNING "/usr/share/doc/${package}/copyright is missing, so the package lacks that notice.")
    endif()
endforeach()
