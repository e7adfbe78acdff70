#!/bin/sh
# Installs what the tests need, builds the package, and runs the test suite.
set -eu
cd "$(dirname "$0")/.."
. tools/debian.sh
install_missing $RUN_PACKAGES $TEST_PACKAGES
. tools/library.sh
NOT_CRAN=true Rscript tools/run-tests.R
