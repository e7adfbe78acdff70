# Runs the tests against the installed package, and ends with a count.
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "fibergof", load_package = "installed", reporter = "check", stop_on_failure = FALSE
))
failed <- sum(results$failed > 0 | results$error | results$warning > 0)
cat(sum(!results$skipped) - failed, " passed, ", failed, " failed\n", sep = "")
quit(status = failed > 0)
