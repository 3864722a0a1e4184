# Defines pvsbake::zstd and pvsbake::xxhash, the two libraries that the runtime needs, both in its build and in its
# installed package. If one cannot be found, pvsbake_MISSING says so.

# The other arguments are the targets under which a project may already have the library.
function(_pvsbake_find_dependency name)
    if(TARGET pvsbake::${name})
        return()
    endif()
    foreach(target ${ARGN})
        if(TARGET ${target})
            add_library(pvsbake::${name} INTERFACE IMPORTED)
            target_link_libraries(pvsbake::${name} INTERFACE ${target})
            return()
        endif()
    endforeach()
    string(TOUPPER PVSBAKE_${name} prefix)
    find_path(${prefix}_INCLUDE_DIR ${name}.h)
    find_library(${prefix}_LIBRARY ${name})
    mark_as_advanced(${prefix}_INCLUDE_DIR ${prefix}_LIBRARY)
    if(NOT ${prefix}_INCLUDE_DIR OR NOT ${prefix}_LIBRARY)
        set(pvsbake_MISSING "The pvsbake runtime needs ${name}. Install it (on Debian, lib${name}-dev), or set \
${prefix}_INCLUDE_DIR and ${prefix}_LIBRARY." PARENT_SCOPE)
        return()
    endif()
    add_library(pvsbake::${name} UNKNOWN IMPORTED)
    set_target_properties(pvsbake::${name} PROPERTIES IMPORTED_LOCATION "${${prefix}_LIBRARY}"
                                                      INTERFACE_INCLUDE_DIRECTORIES "${${prefix}_INCLUDE_DIR}")
endfunction()

set(pvsbake_MISSING "")
_pvsbake_find_dependency(zstd zstd::libzstd zstd::libzstd_shared zstd::libzstd_static libzstd_shared libzstd_static)
_pvsbake_find_dependency(xxhash xxHash::xxhash)
