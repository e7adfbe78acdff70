law_work <- 2e9

normalised <- function(log_chances) log_chances - log_sum(log_chances)

expect_same_law <- function(law, gaps, log_chances) {
  testthat::expect_identical(law$gaps, as.double(gaps))
  testthat::expect_lt(max(abs(normalised(law$log_chances) - normalised(log_chances))), 1e-9)
}

# Each output on its own scale, and for each way of asking.
expect_same_inference <- function(law, whole) {
  for (asked in list(
    list(level = 0.999999, alternative = "two.sided", mid_p = FALSE),
    list(level = 0.9, alternative = "less", mid_p = TRUE)
  )) {
    found <- infer_from_law(law, asked)
    right <- infer_from_law(whole, asked)
    testthat::expect_true(all(found == right | abs(found / right - 1) < 1e-8))
  }
}

# The first cell of each 2 x 2 table, given its margins.
strata_law <- function(x) {
  x <- array(x, c(2, 2, length(x) / 4))
  f <- fiber(x, list(c(1, 3), c(2, 3)), as_is = TRUE)
  exact_total_law(f, as.integer(f$free %% 4 == 1), law_work)
}

hypergeometric_law <- function(x) {
  values <- max(0, x[1] - x[4]):(x[1] + min(x[2], x[3]))
  new_total_law(
    values - x[1], stats::dhyper(values, x[1] + x[2], x[3] + x[4], x[1] + x[3], log = TRUE)
  )
}

test_that("the law of a total is that of the enumerated fiber", {
  skip_if_quick()
  set.seed(1)
  for (kind in rep(names(score_kinds), 4)) {
    case <- random_score_case(kind)
    f <- case$fiber
    pool <- list(0:1, -3:3, c(-40, 0, 6, 100))[[sample(3, 1)]]
    scores <- sample(pool, length(f$free), TRUE)
    gaps <- drop(scores %*% (case$points - case$counts)[f$free, ])
    masses <- rowsum(case_masses(case, "conditional"), gaps)
    expect_same_law(exact_total_law(f, scores, law_work), sort(unique(gaps)), log(masses))
  }
})

test_that("no chance underflows, in one variable or in a recursion", {
  x <- c(3000, 2000, 2500, 4000)
  right <- hypergeometric_law(x)
  expect_same_law(strata_law(x), right$gaps, right$log_chances)
  # The last two of three binomials with one chance are together hypergeometric.
  design <- rbind(indicators(rep(1:3, 2)), rep(1:0, each = 3))
  f <- fiber(c(500, 300, 200, 700, 200, 400), design, as_is = TRUE)
  right <- hypergeometric_law(c(500, 600, 500, 700))
  law <- exact_total_law(f, c(0, 1, 1, 0, 0, 0), law_work)
  expect_same_law(law, right$gaps, right$log_chances)
})

test_that("a long law gives the inference of the whole one", {
  skip_if_quick()
  tables <- list(
    c(12100, 12000, 11900, 12050), c(13500, 11000, 11000, 12000), c(30000, 6000, 5000, 20000),
    c(12000, 0, 50, 13000), c(1, 12000, 11000, 2)
  )
  for (x in tables) {
    law <- strata_law(x)
    whole <- hypergeometric_law(x)
    expect_lt(length(law$gaps), length(whole$gaps))
    expect_same_inference(law, whole)
  }
})

test_that("many binomial strata give the binomial law", {
  skip_if_quick()
  for (ahead in c(5600, 6900, 11000)) {
    n <- 11000
    # Given its total, each pair of Poisson counts is binomial.
    size <- rep(n / 50, 50)
    first <- diff(round(seq(0, ahead, length.out = 51)))
    f <- fiber(c(first, size - first), indicators(rep(1:50, 2)), as_is = TRUE)
    law <- exact_total_law(f, rep(c(-2, 1), each = 50), law_work)
    expect_same_inference(law, new_total_law(3 * (ahead - n:0), lchoose(n, n:0)))
  }
})

test_that("a wide covariate may be given or be the total", {
  skip_if_not_installed("MASS")
  d <- MASS::birthwt
  law_of <- function(total, given) {
    f <- fiber(d$low, rbind(1, given), upper = 1, as_is = TRUE)
    exact_total_law(f, total[f$free], law_work)
  }
  asked <- list(level = 0.95, alternative = "two.sided", mid_p = FALSE)
  expect_equal(
    unname(infer_from_law(law_of(d$ht, d$lwt), asked)[1:5]),
    c(1.838097, 0.3160741, 3.542133, 0.01459389, 0.007296946), tolerance = 1e-6
  )
  # Within each level of `ht`, the cases are a simple random sample.
  law <- law_of(d$lwt, d$ht)
  cases <- split(d$low, d$ht)
  weights <- split(d$lwt, d$ht)
  over_levels <- function(value) sum(mapply(value, weights, lapply(cases, sum)))
  totals <- law$gaps + sum(d$low * d$lwt)
  expect_equal(min(totals), over_levels(function(w, m) sum(sort(w)[1:m])))
  expect_equal(max(totals), over_levels(function(w, m) sum(rev(sort(w))[1:m])))
  expect_equal(
    sum(totals * exp(normalised(law$log_chances))), over_levels(function(w, m) m * mean(w))
  )
})

test_that("a law that costs too much is not given", {
  set.seed(2)
  f <- fiber(stats::rbinom(60, 1, 0.5), rbind(1, sample(99, 60)), upper = 1, as_is = TRUE)
  expect_null(exact_total_law(f, sample(50, 60, TRUE), 1e5))
  expect_null(exact_total_law(f, sample(1e9, 60), law_work))
  expect_null(exact_total_law(f, 1e10 * (1:60), law_work))
})

test_that("a long law with holes and offsets gives the inference of the whole one", {
  skip_if_quick()
  points <- as.matrix(expand.grid(0:40, 0:40, 0:40))
  scores <- c(1, -97, 400)
  offset <- c(2, -3, 0.5)
  log_masses <- rowSums(lchoose(40, points)) + drop(points %*% offset)
  for (y in list(c(35, 2, 25), c(3, 30, 2), c(40, 0, 40), c(39, 0, 40))) {
    f <- fiber(c(y, 40 - y), indicators(rep(1:3, 2)), offset = c(offset, 0, 0, 0), as_is = TRUE)
    gaps <- drop(points %*% scores) - sum(y * scores)
    whole <- new_total_law(sort(unique(gaps)), log(as.vector(rowsum(exp(log_masses), gaps))))
    law <- exact_total_law(f, c(scores, 0, 0, 0), law_work)
    expect_identical(edge_of(law), edge_of(whole))
    expect_same_inference(law, whole)
  }
})
