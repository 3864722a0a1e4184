#!/usr/bin/env bash
# Installs what is missing, builds build/bin/pvsbake, then bakes and verifies a small building.
source "$(dirname "$0")/common.sh"

install_packages build
configure build -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF
cmake --build build --parallel "$(job_count)" --target pvsbake

echo
build/bin/pvsbake bake data/building.obj -o build/building.pvs
echo
build/bin/pvsbake verify data/building.obj build/building.pvs
echo
echo "Now try your own level: build/bin/pvsbake bake level.obj -o level.pvs"
