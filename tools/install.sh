#!/bin/sh
# Installs the package with all that it needs, and tests one model.
set -eu
cd "$(dirname "$0")/.."
. tools/debian.sh
install_missing $RUN_PACKAGES
# A user who may not write to R's site library gets their own.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0) dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE)'
R CMD INSTALL --preclean --clean .
Rscript -e 'library(fibergof); set.seed(1); fiber_gof(HairEyeColor, ~ .^2)'
