set.seed(1)
hair_eye <- margin.table(HairEyeColor, 1:2)
test <- fiber_gof(
  hair_eye, statistic = c("pearson", "deviance"), n_samples = 499,
  control = fiber_control(replicates = 3)
)

test_that("residuals and fitted values have the data's shape and chisq.test()'s values", {
  reference <- stats::chisq.test(hair_eye)
  expect_equal(unclass(fitted(test)), reference$expected)
  expect_equal(residuals(test), reference$residuals)
  expect_equal(residuals(test, "adjusted"), reference$stdres, tolerance = 1e-6)
  expect_equal(summary(test)$cells$cell[1], "[Blond, Blue]")
})

test_that("adjusted p-values are the tail of the largest residual", {
  x <- by_rows(3, 5, 0, 1, 1, 3, 1, 0, 2, 2)
  points <- brute_fiber(x, margin_matrix(c(3, 3), 1:2))
  residual <- function(cells) abs(suppressWarnings(stats::chisq.test(matrix(cells, 3)))$stdres)
  largest <- apply(points, 2, function(cells) max(residual(cells)))
  tails <- vapply(
    sort(residual(x), TRUE), function(r) sum(point_masses(points)[largest >= r - 1e-8]), 0
  )
  expect_equal(summary(fiber_gof(x), n = 9)$cells$p.adjusted, tails)
  set.seed(2)
  expect_lt(
    max(abs(summary(fiber_gof(x, sampler = "direct"), n = 9)$cells$p.adjusted - tails)), 0.02
  )
})

test_that("printing shows the p-value with its precision", {
  expect_output(print(test), "df = 9, p-value < 0.002.*mc_se.*499 independent draws")
  expect_output(print(summary(test)), "p.asymptotic.*p.adjusted")
  expect_output(print(fiber_gof(band4)), "all 282 tables")
  expect_output(
    print(fiber(nber, ~ .^2, structural_zeros = nber == 0)), "12 structural zeros.*df 26"
  )
})

test_that("simulate() is seeded without disturbing the caller's stream", {
  expect_identical(simulate(test, 2, seed = 1), simulate(test, 2, seed = 1))
  expect_equal(rowSums(simulate(test)[[1]]), rowSums(hair_eye))
  after <- function(seed) {
    set.seed(9)
    simulate(test, seed = seed)
    stats::runif(1)
  }
  expect_identical(after(1), after(2))
})

test_that("other packages accept a result", {
  expect_identical(as.data.frame(test), test$tests)
  skip_if_not_installed("broom")
  expect_equal(broom::tidy(test)$statistic, test$tests$observed)
  expect_equal(as.list(broom::glance(test)[c("p.value", "sampler")]), test[c("p.value", "sampler")])
  skip_if_not_installed("posterior")
  expect_equal(posterior::variables(posterior::as_draws_df(test)), c("pearson", "deviance"))
  skip_if_not_installed("coda")
  expect_equal(coda::niter(coda::as.mcmc(test)), 499)
})

test_that("4ti2 files round-trip, and damaged ones are refused", {
  file <- tempfile()
  on.exit(unlink(file))
  for (x in list(matrix(c(1L, -2L, 100000L, 4L, 0L, 6L), 2), matrix(0L, 0, 3))) {
    expect_identical(read_4ti2(write_4ti2(x, file)), x)
  }
  writeLines("2 2\n1 2 3", file)
  expect_fault(read_4ti2(file), "input", "has 3")
  writeLines("1 2\n1 x", file)
  expect_fault(read_4ti2(file), "input", "\"x\"")
  expect_fault(read_4ti2(tempfile()), "input", "cannot be used")
  expect_fault(write_4ti2(0.5, file), "argument", "whole")
})

test_that("4ti2 reads our design, and its Markov basis serves as moves", {
  skip_if(Sys.which("4ti2-markov") == "")
  set.seed(3)
  stem <- tempfile()
  on.exit(unlink(paste0(stem, "*")))
  x <- 2L * latin_square(3)
  write_4ti2(fiber(x, "no-three-way"), paste0(stem, ".mat"))
  system2("4ti2-markov", c("-q", stem), stdout = FALSE)
  moves <- t(read_4ti2(paste0(stem, ".mar")))
  expect_equal(dim(moves), c(27, 81))
  walked <- fiber_gof(x, "no-three-way", moves = moves, target = "uniform", sampler = "walk")
  expect_close_p(walked, fiber_gof(x, "no-three-way", target = "uniform")$p.value)
})
