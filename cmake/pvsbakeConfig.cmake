# find_package(pvsbake) gives the targets pvsbake::runtime, pvsbake::bake and pvsbake::pvsbake (the program), and the
# function pvsbake_add_level(). Each target is also a component, which is missing if only the runtime was installed.

include("${CMAKE_CURRENT_LIST_DIR}/pvsbakeDependencies.cmake")
if(pvsbake_MISSING)
    set(pvsbake_NOT_FOUND_MESSAGE "${pvsbake_MISSING}")
    set(pvsbake_FOUND FALSE)
    return()
endif()
include("${CMAKE_CURRENT_LIST_DIR}/pvsbakeTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/pvsbakeAddLevel.cmake")

foreach(_pvsbake_component ${pvsbake_FIND_COMPONENTS})
    if(TARGET pvsbake::${_pvsbake_component})
        set(pvsbake_${_pvsbake_component}_FOUND TRUE)
    elseif(pvsbake_FIND_REQUIRED_${_pvsbake_component})
        set(pvsbake_NOT_FOUND_MESSAGE "This installation has no component '${_pvsbake_component}'.")
        set(pvsbake_FOUND FALSE)
    endif()
endforeach()
