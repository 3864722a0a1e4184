# Each folder may use only those before it; cmake/targets.cmake sees to that.

pvsbake_precompile_headers()

# These decide a baked file's bytes, so the baker's version is a hash of their source.
set(PVSBAKE_BAKING_FOLDERS runtime base exact geometry gl scene rays raster space props cells advice occluders
                           models pieces visibility file jobs update bake)
# A change to these makes no baked level stale.
set(others scene/generate options driver library analysis/baked analysis/verify analysis/check analysis/diff
           analysis/export analysis/why analysis/walk analysis/compare analysis/timing analysis/bench pictures/views
           pictures/plots pictures/report_page)

foreach(folder ${PVSBAKE_BAKING_FOLDERS} ${others})
    pvsbake_add_folders(${folder})
endforeach()
