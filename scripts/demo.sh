#!/usr/bin/env bash
# Installs what is missing, builds build/bin/pvsbake, then bakes and verifies a small building and writes its report.
source "$(dirname "$0")/common.sh"

install_packages build
configure build -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF
cmake --build build --parallel "$(job_count)" --target pvsbake

echo
build/bin/pvsbake bake data/building.obj -o build/building.pvs --report build/building.json
echo
build/bin/pvsbake verify data/building.obj build/building.pvs
echo
build/bin/pvsbake report data/building.obj build/building.pvs --bake-report build/building.json -o build/report.html
echo
echo "Try your own level next: build/bin/pvsbake bake level.obj -o level.pvs"
echo "The building's report is $PWD/build/report.html; open it in a browser."
