# Faults of a kernel that leave the law of its draws right, or nearly so, on small fibers.

# Thirty separate edges. Nearly every swap succeeds, and the edges that are gone count the swaps.
ends <- matrix(1:60, ncol = 2, byrow = TRUE)
matching <- replace(matrix(0, 60, 60), rbind(ends, ends[, 2:1]), 1)

test_that("the data are the hub of one star in three, if a star has three nodes", {
  set.seed(6)
  is_far <- function(x) as.numeric(sum(x[ends] == 0) > 2)
  fit <- ignoring_mixing(fiber_gof(
    matching, "beta", statistic = is_far, alternative = "less", sampler = "walk", n_samples = 2,
    control = fiber_control(threads = 1, thin = 1, arms = 2, replicates = 1000)
  ))
  # Only the hub is one swap from both other nodes. Swaps that fail add about 0.05 to the share.
  share <- mean(fit$replicates == 1)
  expect_gt(share, 0.27)
  expect_lt(share, 0.5)
})

test_that("a walk keeps the law where nearly every move is blocked", {
  skip_on_cran()
  set.seed(1)
  # The 2 x 2 blocks of ones, which are the only places where a basic move can go either way.
  pairs <- upper.tri(diag(14))
  blocks <- function(x) sum(crossprod(x)[pairs] == 2)
  fit <- fiber_gof(
    2 * diag(14), "independence", statistic = blocks, sampler = "walk", n_samples = 6e4,
    control = fiber_control(threads = 1)
  )
  # A factorial moment of the hypergeometric law.
  exact <- choose(14, 2)^2 * 2^4 / prod(25:28)
  expect_lt(abs(mean(fit$null) - exact), 5 * stats::sd(fit$null) / sqrt(fit$tests$ess))
})

test_that("each direct draw of a table is independent of the last", {
  set.seed(2)
  x <- by_rows(2, 1, 0, 1, 1, 1, 0)
  points <- brute_fiber(x, margin_matrix(2:3, 1:2))
  masses <- point_masses(points)
  both <- expand.grid(first = seq_along(masses), second = seq_along(masses))
  pairs <- matrix(as_columns(fiber_sample(fiber(x), 4000, sampler = "direct")), 2 * length(x))
  expect_law(
    pairs, rbind(points[, both$first], points[, both$second]),
    masses[both$first] * masses[both$second], time = 1
  )
})

test_that("swaps favour no edge, and owe nothing to the order in which the data list them", {
  set.seed(3)
  gone <- list()
  note_gone <- function(x) {
    gone[[length(gone) + 1]] <<- x[ends] == 0
    0
  }
  # Each replicate is two swaps away from the data.
  ignoring_mixing(fiber_gof(
    matching, "beta", statistic = note_gone, sampler = "walk", n_samples = 1,
    control = fiber_control(threads = 1, thin = 2, replicates = 500)
  ))
  gone <- do.call(rbind, gone)
  # Four edges of the 30 go, and 37% of such sets hold two neighbours in the list.
  expect_lt(max(colMeans(gone)), 0.25)
  expect_gt(min(colMeans(gone)), 0.04)
  expect_lt(mean(rowSums(gone & gone[, c(2:30, 1)]) > 0), 0.7)
})

test_that("mutual dyads trade partners in one step", {
  set.seed(4)
  x <- diag(12)[, c(rbind(seq(2, 12, 2), seq(1, 11, 2)))]
  draws <- ignoring_mixing(fiber_sample(
    fiber(x, "p1", directed = TRUE), 2000, sampler = "walk",
    control = fiber_control(threads = 1, thin = 1)
  ))
  # About 0.6 of the steps move. Single arcs alone would seldom get from one matching to another.
  expect_gt(mean(rowSums(abs(diff(t(as_columns(draws))))) > 0), 0.35)
})

test_that("swaps that pass through loops and repeated arcs leave no bias in a large sample", {
  skip_on_cran()
  set.seed(5)
  x <- replace(matrix(0, 5, 5), c(3, 5, 8, 16, 17), 1)
  control <- fiber_control(threads = 1, thin = 30)
  fit <- fiber_gof(x, "beta", directed = TRUE, sampler = "walk", n_samples = 2e6, control = control)
  # Pearson's statistic tells the graphs of this fiber apart, and they are equally likely.
  n_graphs <- ncol(brute_graphs(x, TRUE)$graphs)
  values <- round(fit$null[, 1], 5)
  seen <- tabulate(match(values, unique(values)))
  expect_length(seen, n_graphs)
  expect_gt(stats::chisq.test(seen)$p.value, 1e-6)
})
