#!/bin/sh
# Installs what the tests need, then the package, and runs the test suite.
set -eu
cd "$(dirname "$0")/.."
. tools/debian.sh
install_missing $RUN_PACKAGES $TEST_PACKAGES
library=$(mktemp -d)
trap 'rm -rf "$library"' EXIT
R CMD INSTALL --preclean --clean --library="$library" .
R_LIBS="$library${R_LIBS:+:$R_LIBS}" NOT_CRAN=true Rscript tools/run-tests.R
