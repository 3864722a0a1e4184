#!/usr/bin/env bash
# Checks all C++, tests included, with clang-format and clang-tidy. Run scripts/test.sh first: clang-tidy reads the
# compile commands and generated headers in build/.
source "$(dirname "$0")/common.sh"

install_packages lint

find apps include src tests -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror

# The files of a target are compiled, and so checked, as one unit.
sed -n 's/^ *"file": "\(.*\.c[px][px]\)",\?$/\1/p' build/compile_commands.json | sort -u |
    xargs -d '\n' -n 1 -P "$(job_count)" clang-tidy -p build --config-file=.clang-tidy --quiet \
        2> >(grep -v 'warnings\? generated' >&2)
echo "clang-format and clang-tidy found nothing"
