library(testthat)
library(fibergof)

test_check("fibergof")
