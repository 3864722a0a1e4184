# Each folder may use only those before it.
foreach(folder runtime base geometry scene generate space gl occluders visibility/sweep visibility/shield bake inspect)
    add_subdirectory(${folder})
endforeach()
