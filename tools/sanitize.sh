#!/bin/sh
# Runs the test suite under GCC's AddressSanitizer and UBSan. Any finding ends R.
set -eu
cd "$(dirname "$0")/.."
export R_MAKEVARS_USER="$PWD/tools/sanitize.mk"
. tools/library.sh
# R itself does not free its memory on exit.
ASAN_OPTIONS=detect_leaks=0 LD_PRELOAD="$(gcc -print-file-name=libasan.so)" Rscript tools/run-tests.R
