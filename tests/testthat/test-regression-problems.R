# A quick slice of the calibration study. Its answers come from code that is not the package's.

test_that("generated regressions agree with their independent answers", {
  skip_if_quick()
  bench <- new.env()
  sys.source(system.file("bench", "regression-problems.R", package = "fibergof"), bench)
  answers <- utils::read.csv(
    system.file("bench", "results", "regression-answers.csv", package = "fibergof")
  )
  answers <- answers[answers$exact_in_law %in% TRUE & answers$se < 0.01, ]
  small <- answers$seed[answers$rows <= 300 & answers$covariates <= 4]
  # The last two need hashed merges: of events, and of cells with large strata.
  for (seed in c(utils::head(small, 10), 68, 195)) {
    answer <- answers[answers$seed == seed, ]
    set.seed(seed)
    test <- fiber_gof(bench$regression_problem(seed)$fit, n_samples = 1999)$tests
    expect_equal(test$observed, answer$observed, tolerance = 1e-5)
    expect_lte(abs(test$p.value - answer$p), 4.5 * sqrt(test$mc_se^2 + answer$se^2) + 1 / 1000)
  }
})
