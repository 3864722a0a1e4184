#!/usr/bin/env bash
# Installs what is missing, builds the benchmark and runs it with these arguments. docs/performance.md describes them.
declare -r caller=$PWD
source "$(dirname "$0")/common.sh"

install_packages build
configure build -DCMAKE_BUILD_TYPE=Release
cmake --build build --parallel "$(job_count)" --target pvsbake-bench >&2

declare -r bench=$PWD/build/bin/pvsbake-bench
cd "$caller"
exec "$bench" run "$@"
