#!/usr/bin/env bash
# Installs pvsbake as new users would, in the two ways that take too long for scripts/test.sh.
#
#     scripts/check-release.sh source [CMAKE_OPTION...]
#         Clones the last commit from a local git URL and builds it with no tests, OpenGL, viewer or MPI. Installs it,
#         deletes the clone, and bakes. Then builds a game that fetches the runtime from the same URL.
#     scripts/check-release.sh package [ROOT]
#         As root: packages build/, installs the package in a minimal Debian 12, and bakes and links a game there. ROOT
#         is such a system from `debootstrap --variant=minbase`; by default one is downloaded.
source "$(dirname "$0")/common.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

check_source() {
    local -r url=file://$PWD
    install_packages build
    git clone --quiet "$url" "$scratch/clone"
    cp -r tests/install/{c_game,fetching_game,level.*} data/building.* "$scratch"
    local -ri jobs=$(job_count)
    cd "$scratch/clone"
    configure build -DBUILD_TESTING=OFF -DPVSBAKE_OPENGL=OFF -DPVSBAKE_VIEWER=OFF -DPVSBAKE_MPI=OFF "$@"
    if grep -E '^(Catch2|MPI_|EGL_|GLFW_|glfw)' build/CMakeCache.txt; then
        echo "error: the build looked for these, though their options are off" >&2
        exit 1
    fi
    cmake --build build --parallel "$jobs"
    cmake --install build --prefix "$scratch/prefix" >/dev/null
    cd "$scratch"
    rm -rf clone

    export PATH=$scratch/prefix/bin:$PATH
    pvsbake bake building.obj -o building.pvs
    pvsbake verify building.obj building.pvs --rays 1000
    local -i status=0
    pvsbake rank level.obj --cell 1,1,1 --metric stencil 2>refusal || status=$?
    ((status == 3)) && grep 'this build has no OpenGL' refusal || exit 1

    cmake -S fetching_game -B game -DFROM="GIT_REPOSITORY;$url;GIT_TAG;$(git -C "${url#file://}" rev-parse HEAD)"
    cmake --build game
    [[ $(game/game game/levels/one.pvs) == 'room;door;' ]] || exit 1
}

check_package() {
    local -r system=${1:-$scratch/debian}
    [[ $# -gt 0 ]] || debootstrap --variant=minbase bookworm "$system"
    cpack --config build/CPackConfig.cmake -B "$scratch"
    mkdir -p "$system/tmp/check"
    cp -r "$scratch"/pvsbake_*.deb data/building.* tests/install/{c_game,level.*} "$system/tmp/check"
    # The program must run on its dependencies alone, before a compiler brings in more.
    # shellcheck disable=SC2016
    DEBIAN_FRONTEND=noninteractive LC_ALL=C chroot "$system" bash -euo pipefail -c '
        cd /tmp/check
        apt-get update -qq
        apt-get install -qq -y --no-install-recommends ./pvsbake_*.deb >/dev/null
        if ldd /usr/bin/pvsbake* $(dpkg -L pvsbake | grep "\.so$") | grep "not found"; then exit 1; fi
        pvsbake bake building.obj -o building.pvs
        pvsbake verify building.obj building.pvs --rays 1000
        apt-get install -qq -y --no-install-recommends g++ pkg-config >/dev/null
        pvsbake bake level.obj -o level.pvs --quiet
        cc c_game/game.c -o game $(pkg-config --cflags --libs pvsbake)
        [[ $(./game level.pvs) == "room;door;" ]] || exit 1
        apt-get purge -qq -y pvsbake >/dev/null'
}

case ${1:-} in
source | package) "check_$1" "${@:2}" ;;
*)
    echo "usage: scripts/check-release.sh source [CMAKE_OPTION...] | package [ROOT]" >&2
    exit 2
    ;;
esac
echo "The $1 check passed"
