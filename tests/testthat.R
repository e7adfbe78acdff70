library(testthat)
library(fibergof)

options(fibergof.quick_tests = !identical(Sys.getenv("NOT_CRAN"), "true"))
test_check("fibergof")
