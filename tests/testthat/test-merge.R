# An arm of `n` draws from each start. The draws of a `batch` share a merge.
merged_arms <- function(plan, n, batch, starts = list(plan$state)) {
  plan$engine$batch <- batch
  job <- new_job(plan$engine, no_statistics, one_thread(), keep_draws = TRUE)
  with_fixed_cells(plan$fiber, run_here(with_arms(job, starts, n, 1))$draws)
}

exact_points <- function(f, n) {
  vapply(fiber_sample(f, n, sampler = "direct"), as.integer, f$counts)
}

for (kind in names(score_kinds)) {
  test_that(paste("merges keep both targets with", kind), {
    skip_if_quick()
    set.seed(1)
    case <- random_score_case(kind, c(15, 300))
    for (target in both_targets) {
      as_task({
        plan <- merge_plan(case$fiber, target, yield = 32)
        masses <- case_masses(case, target)
        expect_law(merged_arms(plan, 1500, batch = 1), case$points, masses)
        expect_law(plan_draws(plan, 2000), case$points, masses, time = 3)
      })
    }
  })
}

test_that("one merge around a point of the target gives another, however poor the merge", {
  skip_if_quick()
  set.seed(2)
  # These have too many points for complete lists, and uneven weights that thinning must respect.
  offset <- stats::rnorm(60)
  fibers <- list(
    logistic_fiber(60, 0:400, offset = offset),
    fiber(stats::rpois(60, 1), rbind(1, sample(0:60, 60, TRUE)), offset = offset),
    fiber(stats::rpois(60, 1), rbind(indicators(rep(1:20, 3)), sample(60)), offset = offset)
  )
  summaries <- function(draws) rbind(draws, colSums(offset * draws - lfactorial(draws)))
  for (f in fibers) {
    # Independent starts need no allowance for autocorrelation.
    exact <- exact_points(f, 1500)
    starts <- lapply(1:1500, function(k) exact[f$free, k])
    for (yield in c(1, 16)) {
      merged <- as_task(merged_arms(merge_plan(f, yield = yield), 1, batch = 1, starts))
      expect_true(all(sparse_to_dense(f$design) %*% (merged - f$counts) == 0))
      expect_gt(mean(colSums(merged != exact) > 0), 0.1)
      change <- summaries(merged) - summaries(exact)
      expect_lt(max(abs(rowSums(change)) / sqrt(1 + rowSums(change^2))), 4.5)
    }
  }
})

test_that("merges that cut large strata into blocks keep the target, and change every block", {
  skip_if_quick()
  set.seed(7)
  strata <- rep(1:10, each = 26)
  offset <- stats::rnorm(260)
  design <- rbind(indicators(strata), sample(0:9, 260, TRUE))
  f <- fiber(stats::rbinom(260, 1, 0.5), design, upper = 1, offset = offset, as_is = TRUE)
  exact <- exact_points(f, 800)
  summaries <- function(draws) rbind(draws, colSums(offset * draws))
  as_task({
    plan <- merge_plan(f, yield = 512, merge_work = 3e6)
    rank_of <- function(draws) qr(draws - draws[, 1])$rank
    # One merge holds the sums of its blocks, which shows that it has some.
    expect_equal(rank_of(merged_arms(plan, 2000, batch = 2000)), f$df - 10)
    expect_equal(rank_of(merged_arms(plan, 2000, batch = 50)), f$df)
    merged <- merged_arms(plan, 1, batch = 1, lapply(1:800, function(k) exact[f$free, k]))
  })
  expect_true(all(design %*% (merged - f$counts) == 0))
  change <- summaries(merged) - summaries(exact)
  expect_lt(max(abs(rowSums(change)) / sqrt(1 + rowSums(change^2))), 4.5)
})

test_that("the pilot of merges finds draws that are alike, and does not look at the data", {
  set.seed(8)
  f <- logistic_fiber(60, 0:400)
  other <- f
  other$counts <- exact_points(f, 1)[, 1]
  piloted <- function(f, yield) {
    set.seed(9)
    as_task(piloted_yield(merge_plan(f, yield = yield), test_request(f)))
  }
  expect_lt(5 * piloted(f, 1), piloted(f, 512))
  expect_identical(piloted(other, 1), piloted(f, 1))
})

test_that("p-values from batches hold their level, however alike the draws", {
  skip_if_quick()
  set.seed(3)
  f <- logistic_fiber(40, 0:400)
  probe <- stats::rnorm(40)
  exact <- exact_points(f, 1200)
  # The data's rank is uniform for any statistic that treats all points alike. How near a point is
  # to the others shows best whether the data have a special place in the star.
  ranks_of_data <- function(points) {
    values <- cbind(crossprod(points, probe), crossprod(points, rowMeans(points)))
    apply(signif(values, 10), 2, rank, ties.method = "random")[1, ]
  }
  as_task({
    plan <- merge_plan(f, yield = 1)
    # Claiming a large yield makes long batches from poor merges.
    plan$engine$redraws$yield <- 512
    for (arms in c(1, 3)) {
      # At this cost an arm has three batches.
      plan$engine$redraws$merge_work <- cheap_share * merging_budget / arms / 2.9
      control <- one_thread(arms = arms)
      expect_gt(batch_size(plan$engine$redraws, even_lengths(19, arms)), 1)
      ranks <- apply(exact, 2, function(data) {
        plan$state <- data[f$free]
        ranks_of_data(cbind(data, plan_draws(plan, 19, control)))
      })
      for (k in 1:2) expect_law(t(ceiling(ranks[k, ] / 4)), t(1:5), rep(0.2, 5), time = 1)
    }
  })
})

test_that("batches fill every row once, whatever the sizes of the sample and its arms", {
  skip_if_quick()
  set.seed(4)
  case <- random_score_case("two scores")
  as_task({
    plan <- merge_plan(case$fiber, yield = 32)
    for (n in c(1, 2, 16, 101)) {
      for (arms in c(1, 4, Inf)) {
        control <- one_thread(arms = arms, replicates = 3)
        drawn <- draw_sample(plan, no_statistics, n, control, keep_draws = TRUE)
        keys <- column_keys(with_fixed_cells(case$fiber, drawn$draws))
        expect_equal(sum(keys %in% column_keys(case$points)), 3 * n)
        expect_equal(vapply(drawn$batches, sum, 0), drawn$lengths)
        expect_equal(sum(drawn$lengths), n)
      }
    }
  })
})

test_that("a merged test has the p-value of a direct one", {
  skip_if_quick()
  set.seed(5)
  f <- logistic_fiber(60)
  direct <- fiber_gof(f, statistic = c("pearson", "deviance"), sampler = "direct", n_samples = 1e5)
  merged <- as_task(plan_test(merge_plan(f, yield = 256), c("pearson", "deviance"), 9999))
  expect_equal(merged$diagnostics$kernels, "redraws")
  expect_close_p(merged, direct$tests$p.value)
})

seeded_redraws <- function(threads) {
  set.seed(6)
  f <- logistic_fiber(40)
  control <- fiber_control(threads = threads)
  as_task({
    merged <- plan_draws(merge_plan(f, yield = 16), 299, control)
    direct <- fiber_gof(f, sampler = "direct", n_samples = 299, control = control)$null
    list(merged, direct, stats::runif(1))
  })
}

test_that("one seed gives the same redraws on one thread or two", {
  expect_identical(seeded_redraws(2), seeded_redraws(1))
})

test_that("workers, which build their own tables, give the same redraws", {
  skip_on_cran()
  skip_if_not_installed("future")
  reference <- seeded_redraws(1)
  before <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(before))
  expect_identical(seeded_redraws(1), reference)
})
