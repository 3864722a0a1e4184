# Nothing of the baker is linked, which proves that the runtime stands alone.
pvsbake_tests(pvsbake_runtime PkgConfig::zstd PkgConfig::xxhash)
