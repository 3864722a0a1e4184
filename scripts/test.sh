#!/usr/bin/env bash
# Installs what is missing, builds everything and runs every test; then those of the runtime and the geometry again
# under AddressSanitizer and UndefinedBehaviorSanitizer. PVSBAKE_WERROR=ON makes warnings in the source errors.
source "$(dirname "$0")/common.sh"

install_packages build test
declare -ri jobs=$(job_count)

configure build -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=ON -DPVSBAKE_WERROR="${PVSBAKE_WERROR:-OFF}"
cmake --build build --parallel "$jobs"
ctest --test-dir build --parallel "$jobs" --output-on-failure --no-tests=error

configure build/sanitized -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-g1 -DPVSBAKE_SANITIZE=ON
cmake --build build/sanitized --parallel "$jobs" --target sanitized_tests
ctest --test-dir build/sanitized --parallel "$jobs" --output-on-failure --no-tests=error -L '^(runtime|geometry|space)$'
