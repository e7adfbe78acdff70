pairs_of <- function(k) utils::combn(k, 2, simplify = FALSE)

random_cases <- function(extent, n) {
  array(tabulate(sample(prod(extent), n, TRUE), prod(extent)), extent)
}

# Levels that are no power of two leave codes with no cell. Only cubes keep all two-way margins.
case_tables <- list(
  "independence" = list(extent = c(2, 3, 2), n = 4, margins = list(1, 2, 3)),
  "a chain of margins" = list(extent = rep(2, 5), n = 5, margins = list(1:2, 2:3, 3:4, 4:5)),
  "a cycle of margins" = list(extent = rep(2, 4), n = 9, margins = list(1:2, 2:3, 3:4, c(1, 4))),
  "all two-way margins" = list(extent = rep(2, 4), n = 14, margins = pairs_of(4)),
  "three levels" = list(extent = c(3, 2, 3), n = 18, margins = pairs_of(3)),
  "an offset" = list(extent = rep(2, 4), n = 14, margins = pairs_of(4), offset_sd = 0.4),
  "upper bounds" = list(extent = c(2, 3, 2), n = 7, margins = list(1:2, 3), upper = 2),
  "structural zeros" = list(extent = c(2, 3, 2), n = 5, margins = list(1, 2, 3), n_zeros = 2)
)

random_table_case <- function(kind) {
  design <- margin_matrix(kind$extent, kind$margins)
  repeat {
    counts <- random_cases(kind$extent, kind$n)
    zeros <- array(FALSE, kind$extent)
    zeros[sample(length(zeros), kind$n_zeros %||% 0)] <- TRUE
    upper <- (kind$upper %||% kind$n) * !zeros
    if (any(counts > upper)) next
    points <- brute_fiber(counts, design, upper)
    if (ncol(points) >= 10 && ncol(points) <= 200) break
  }
  offset <- if (!is.null(kind$offset_sd)) stats::rnorm(length(counts), sd = kind$offset_sd)
  f <- fiber(
    counts, kind$margins, structural_zeros = zeros, upper = kind$upper, offset = offset,
    as_is = TRUE
  )
  list(fiber = f, points = points, offset = offset)
}

for (name in names(case_tables)) {
  test_that(paste("moves of cases alone keep both targets with", name), {
    skip_if_quick()
    set.seed(1)
    case <- random_table_case(case_tables[[name]])
    f <- case$fiber
    for (target in both_targets) {
      engine <- chain_engine(f, f$kernel, target)
      engine$grid <- cell_grid(f)
      draws <- schedule_draws(f, engine, schedule_codes[["cases"]], 2000, 100)
      expect_law(draws, case$points, case_masses(case, target))
      # Uneven chances of the 275 choices of classes, as a policy has them.
      choices <- expand.grid(third = 0:10, second = 0:9, first = 0:9)
      choices <- choices[with(choices, first <= second & second <= third), ]
      engine$case_chances <- prop.table(stats::rexp(275) / (1 + 100 * (choices$second > 2)))
      draws <- schedule_draws(f, engine, schedule_codes[["cases"]], 2000, 250)
      expect_law(draws, case$points, case_masses(case, target))
    }
  })
}

# With no moves to search by, only annealing can find them.
annealed_starts <- function(f) {
  engine <- c(chain_engine(f, f$kernel, "conditional"), list(grid = cell_grid(f)))
  found <- .Call(C_chain_starts, list(
    engine = engine, moves = sparse_columns(f$kernel, integer()), origin = f$origin, df = f$df,
    tries_moves = FALSE, threads = 1, seed = 1
  ))
  with_fixed_cells(f, unlist(found$starts[seq_len(min(4, found$n_found))]))
}

test_that("annealed starts have the totals of the data, and know nothing else of them", {
  set.seed(2)
  shapes <- list(
    list(extent = rep(2, 7), n = 60, margins = pairs_of(7)),
    list(extent = c(3, 2, 4, 2, 3), n = 70, margins = pairs_of(5)),
    list(extent = rep(2, 6), n = 40, margins = lapply(1:4, `+`, 0:2))
  )
  for (shape in shapes) {
    counts <- random_cases(shape$extent, shape$n)
    f <- fiber(counts, shape$margins)
    starts <- annealed_starts(f)
    expect_length(setdiff(column_keys(starts), column_keys(cbind(c(counts)))), 4)
    expect_gte(min(starts), 0)
    expect_true(all(margin_matrix(shape$extent, shape$margins) %*% (starts - c(counts)) == 0))
    # Any start is another table with the same totals.
    other <- fiber(array(starts[, 4], shape$extent), shape$margins)
    expect_identical(annealed_starts(other), starts)
  }
})

test_that("annealed starts keep to bounds and structural zeros", {
  set.seed(3)
  counts <- array(stats::rbinom(128, 2, 0.2), rep(2, 7))
  zeros <- counts == 0 & stats::runif(128) < 0.1
  starts <- annealed_starts(fiber(counts, pairs_of(7), structural_zeros = zeros, upper = 2))
  expect_gt(ncol(starts), 0)
  expect_true(all(starts >= 0 & starts <= 2 * c(!zeros)))
  expect_true(all(margin_matrix(dim(counts), pairs_of(7)) %*% (starts - c(counts)) == 0))
})

test_that("a chain has starts of its own on margins that are hard to anneal", {
  skip_if_quick()
  set.seed(1)
  counts <- random_cases(rep(2, 6), 40)
  margins <- list(1:3, 3:5, c(1, 5, 6))
  f <- fiber(counts, margins)
  setting <- chain_setting(f, "conditional")
  starts <- with_fixed_cells(f, unlist(setting$starts[seq_len(setting$n_starts)]))
  expect_gt(ncol(starts), 0)
  expect_gte(min(starts), 0)
  expect_true(all(margin_matrix(dim(counts), margins) %*% (starts - c(counts)) == 0))
})

test_that("a table with thousands of empty cells is walked by its cases, to the right p-value", {
  skip_if_quick()
  set.seed(4)
  # The model is decomposable, so independent draws give the answer.
  f <- fiber(random_cases(rep(2, 11), 150), lapply(1:10, `+`, 0:1))
  walked <- fiber_gof(f, sampler = "walk", n_samples = 999)
  expect_equal(walked$diagnostics$kernels, "cases")
  expect_gt(walked$diagnostics$starts, 0)
  exact <- fiber_gof(f, sampler = "direct", n_samples = 9999)$p.value
  expect_close_p(walked, exact)
  # Without the samplers that need no chain, the default goes straight to learning.
  request <- test_request(f)
  request$sampler <- "auto"
  expect_identical(walk_sampler$obstacle(f, request, NULL), "")
  plan <- as_task(make_plan(f, request, list(walk_sampler, learned_sampler)))
  expect_close_p(fiber_gof(f, policy = plan$policy, n_samples = 999), exact)
})

test_that("the audit passes a healthy chain on many sparse cells", {
  set.seed(5)
  f <- fiber(random_cases(rep(2, 6), 60), pairs_of(6))
  pilot <- as_task(walk_plan(f, test_request(f)))$pilot
  expect_true(pilot$mixed)
  expect_false(any(replicate(10, audit_pilot(pilot, test_request(f))$holds)))
})
