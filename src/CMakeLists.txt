# Each folder may use only those before it.
foreach(folder runtime base geometry scene generate space gl occluders rays raster visibility/* bake inspect picture
               report explain)
    pvsbake_add_folders(${folder})
endforeach()
