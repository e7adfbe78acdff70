small <- matrix(c(3, 1, 0, 1, 2, 2, 0, 1, 3), 3)
corners <- function(x) c(first = x[1, 1], last = x[3, 3])

test_that("each entry of a vector is tested as it would be alone", {
  skip_if_quick()
  apart <- list(first = function(x) x[1, 1], last = function(x) x[3, 3])
  shown <- c("statistic", "observed", "p.value", "mc_se", "method")
  for (sampler in c("enumerate", "direct", "walk")) {
    test <- function(middle) {
      set.seed(1)
      statistic <- c(list(top = max), middle, "deviance")
      fiber_gof(small, statistic = statistic, sampler = sampler, n_samples = 499)
    }
    together <- test(corners)
    expect_equal(together$tests[shown], test(apart)$tests[shown])
    expect_equal(together$null, test(apart)$null)
    expect_equal(is.na(together$tests$p.asymptotic), c(TRUE, TRUE, TRUE, FALSE))
  }
})

test_that("entries are labelled by their names or numbers, and scalars as ever", {
  labels <- function(statistic) fiber_gof(small, statistic = statistic)$tests$statistic
  expect_equal(labels(range), c("custom[1]", "custom[2]"))
  expect_equal(labels(function(x) c(named = x[1])), "custom")
  expect_equal(labels(list(a = function(x) c(u = x[1], x[2]))), c("u", "a[2]"))
  expect_equal(labels(list(a = corners, b = range)), c("a: first", "a: last", "b[1]", "b[2]"))
  expect_equal(labels(list(corners, last = max)), c("first", "last.1", "last"))
  expect_equal(labels(function(x) x[1:2, 1:2]), c("1, 1", "2, 1", "1, 2", "2, 2"))
})

test_that("a function is called once for the data and once for each draw", {
  n_calls <- 0
  counted <- function(x) {
    n_calls <<- n_calls + 1
    corners(x)
  }
  fiber_gof(small, statistic = counted, sampler = "direct", n_samples = 50)
  expect_equal(n_calls, 51)
})

test_that("entries that change or are not finite are refused", {
  for (sampler in c("enumerate", "direct")) {
    refused <- function(statistic, words) {
      expect_fault(fiber_gof(small, statistic = statistic, sampler = sampler), "statistic", words)
    }
    set.seed(1)
    refused(function(x) x[x > 0], "length was 7")
    refused(function(x) if (x[1] == 3) 1 else 1:2, "length was 1")
    refused(function(x) sort(corners(x)), "names")
    refused(function(x) c(1, 1 / x[1]), "Inf in entry 2")
    refused(function(x) numeric(), "nothing")
    refused(function(x) list(1, 2), "list")
  }
  expect_fault(fiber_gof(small, statistic = function(x) numeric(1e6 + 1)), "limit", "entries")
})

test_that("scalars are refined beside a vector, whose entries are not", {
  set.seed(1)
  fit <- fiber_gof(diag(3) * 20 + 5, statistic = list(corners, "pearson"))
  expect_equal(fit$tests$method[1:2], c("sample", "sample"))
  expect_true(fit$tests$method[3] != "sample")
})

test_that("vectors serve sequences, graphs and replicates", {
  set.seed(1)
  steps <- sample(c("a", "b"), 60, TRUE)
  ends <- function(x) c(early = sum(x[1:20] == "a"), late = sum(x[41:60] == "a"))
  fit <- fiber_gof(steps, "markov", statistic = ends, n_samples = 99)
  expect_equal(fit$tests$observed, unname(ends(steps)))
  karate <- igraph::make_graph("Zachary")
  fit <- fiber_gof(
    karate, statistic = list(igraph::count_triangles, "triangles"), n_samples = 99,
    control = fiber_control(replicates = 2)
  )
  expect_equal(rowSums(fit$null[, 1:34]), 3 * fit$null[, "triangles"])
  expect_equal(colnames(fit$replicates), fit$tests$statistic)
})
