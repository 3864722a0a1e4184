# Each folder may use only those before it.
foreach(folder runtime base geometry scene generate space gl occluders visibility visibility/sweep visibility/shield
        bake inspect)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
        add_subdirectory(${folder})
    endif()
endforeach()
