#!/usr/bin/env bash
# Checks all C and C++, tests and examples included, with clang-format and clang-tidy. Run scripts/test.sh first:
# clang-tidy reads the compile commands and generated headers in build/.
source "$(dirname "$0")/common.sh"

install_packages lint

find apps examples include src tests \( -name '*.[ch]pp' -o -name '*.[ch]' \) -print0 |
    xargs -0 clang-format --dry-run --Werror

# The files of a target are compiled, and so checked, as one unit. Those that the build does not compile are listed
# last, and clang-tidy takes their flags from their neighbours.
{
    sed -n 's/^ *"file": "\(.*\.c\([px][px]\)\?\)",\?$/\1/p' build/compile_commands.json | sort -u
    find src/gl/absent tests/install -name '*.cpp' -o -name '*.c'
} | xargs -d '\n' -n 1 -P "$(job_count)" clang-tidy -p build --config-file=.clang-tidy --quiet \
    2> >(grep -v 'warnings\? generated' >&2)
echo "clang-format and clang-tidy found nothing"
