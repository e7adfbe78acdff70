#!/bin/sh
# R CMD check --as-cran on the built tarball, without the checks that need the network or LaTeX.
set -eu
source=$(cd "$(dirname "$0")/.." && pwd)
. "$source/tools/debian.sh"
install_missing $RUN_PACKAGES $TEST_PACKAGES $CHECK_PACKAGES
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
R CMD build "$source"
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual fibergof_*.tar.gz
grep -q '^Status: OK' fibergof.Rcheck/00check.log
