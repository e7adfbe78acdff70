# lintr looks names up from the session, so what scripts share is loaded first.
library(fibergof)
shared <- c("inst/bench/common.R", "inst/bench/regression-problems.R")
for (file in c(shared, Sys.glob("tests/testthat/helper-*.R"))) source(file)
found <- lintr::lint_dir(pattern = "[.](R|Rmd)$")
print(found)
quit(status = length(found) > 0)
