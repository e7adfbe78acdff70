# Arms that run side by side on shared routes (src/sample/lanes.h).

lane_job <- function(f, moves, schedule, target = "conditional") {
  engine <- chain_engine(f, moves, target)
  engine$schedule <- as.integer(schedule)
  new_job(engine, no_statistics, list(threads = 1), keep_draws = TRUE)
}

lane_draws <- function(job, starts, lengths, thin, places, ...) {
  job <- with_arms(job, starts, lengths, thin, ...)
  job$places <- rep_len(as.double(places), length(job$from))
  matrix(run_here(job)$draws, length(starts[[1]]))
}

test_that("lanes keep the law along a line, whatever its counts, entries and odds", {
  skip_if_quick()
  set.seed(1)
  square <- margin_matrix(c(2, 2), list(1, 2))
  trend <- rbind(1, 1:3)
  cases <- list(
    list(c(2, 1, 1, 3), square, c(1, -1, -1, 1), 0),
    list(c(9, 7, 8, 12), square, c(1, -1, -1, 1), 0),
    list(c(60, 3, 50, 4), square, c(1, -1, -1, 1), c(0.7, 0, 0, 0)),
    list(c(3e5, 2e3, 1e5, 1e3), square, c(1, -1, -1, 1), c(0, 0, 0.2, 0)),
    list(c(2, 3, 2), trend, c(1, -2, 1), 0),
    list(c(20, 31, 12), trend, c(1, -2, 1), c(0, 0.3, 0))
  )
  for (case in cases) {
    names(case) <- c("counts", "design", "move", "offset")
    offset <- rep_len(case$offset, length(case$counts))
    f <- fiber(case$counts, case$design, offset = offset, as_is = TRUE)
    points <- case$counts + outer(case$move, -3000:3000)
    points <- points[, colSums(points < 0) == 0]
    for (target in c("conditional", if (max(points) < 200) "uniform")) {
      job <- lane_job(f, short_moves(f), 0, target)
      draws <- lane_draws(job, rep(list(as.integer(case$counts)), 8), 5000, 30, 1)
      logs <- colSums(offset * points - lfactorial(points)) * (target == "conditional")
      masses <- exp(logs - max(logs))
      expect_law(draws[1, , drop = FALSE], points[1, , drop = FALSE], masses / sum(masses), 1.1)
    }
  }
})

test_that("lanes keep the law beside steps that each takes alone", {
  skip_if_quick()
  set.seed(2)
  counts <- c(2, 0, 1, 1, 2, 1, 0, 1, 2)
  design <- margin_matrix(c(3, 3), list(1, 2))
  upper <- c(2, rep(10, 8))
  f <- fiber(counts, design, upper = upper, as_is = TRUE)
  points <- brute_fiber(counts, design, upper)
  moves <- short_moves(f)
  free <- which(sparse_to_dense(moves)[1, ] == 0) - 1
  schedule <- sample(c(rep(free, 30), seq_len(sparse_ncol(moves)) - 1, schedule_codes[1:2]))
  for (target in c("conditional", "uniform")) {
    job <- lane_job(f, moves, schedule, target)
    draws <- lane_draws(job, rep(list(as.integer(counts)), 8), 1500, 2000, 1)
    expect_law(draws, points, point_masses(points, target, 0))
  }
})

test_that("a route backwards is the time reversal of the route", {
  skip_if_quick()
  set.seed(3)
  counts <- c(1, 1, 0, 1, 0, 2)
  design <- margin_matrix(c(2, 3), list(1, 2))
  f <- fiber(counts, design, as_is = TRUE)
  points <- brute_fiber(counts, design)
  masses <- point_masses(points, "conditional", 0)
  moves <- short_moves(f)
  job <- lane_job(f, moves, rep_len(seq_len(sparse_ncol(moves)) - 1, 5))
  starts <- lapply(seq_len(ncol(points)), function(k) as.integer(points[, k]))
  n <- 8000
  from <- rep(seq_along(starts), each = n)
  flows <- function(place, thin) {
    ends <- lane_draws(job, starts, 1, thin, place, from = from)
    to <- factor(match(column_keys(ends), column_keys(points)), seq_along(starts))
    unclass(table(from, to)) / n * masses
  }
  errors_apart <- function(a, b) max(abs(a - t(b)) / sqrt((a * masses + t(b * masses) + 1e-9) / n))
  lopsided <- 0
  for (place in 1:4) {
    for (thin in c(2, 7)) {
      forth <- flows(place, thin)
      expect_lt(errors_apart(forth, flows(-place, thin)), 4)
      lopsided <- max(lopsided, errors_apart(forth, forth))
    }
  }
  expect_gt(lopsided, 10) # a route is not its own reversal
})

test_that("an arm's draws do not depend on its neighbours, the threads or the processor", {
  set.seed(4)
  f <- fiber(HairEyeColor, model = list(1:2, 2:3, c(1, 3)))
  moves <- short_moves(f)
  job <- lane_job(f, moves, sample(c(rep(seq_len(sparse_ncol(moves)) - 1, 3), schedule_codes[1:2])))
  lengths <- c(40, 40, 0, 25, 40, 3, 40, 40, 40, 40, 10)
  places <- c(5, 5, 5, 20, 5, 44, 5, 5, 5, 5, -900)
  seeds <- draw_seeds(length(lengths))
  run <- function(arms, in_lanes = TRUE) {
    starts <- rep(list(observed_state(f)), length(arms))
    lane_draws(job, starts, lengths[arms], 50, places[arms] * in_lanes, seeds = seeds[arms])
  }
  together <- run(seq_along(lengths))
  expect_false(identical(run(seq_along(lengths), in_lanes = FALSE), together))
  expect_identical(do.call(cbind, lapply(seq_along(lengths), run)), together)
  job$threads <- 2
  expect_identical(run(seq_along(lengths)), together)
  on.exit(.Call(C_choose_vectors, list(wide = TRUE)))
  .Call(C_choose_vectors, list(wide = FALSE))
  expect_identical(run(seq_along(lengths)), together)
  expect_error(lane_draws(job, list(observed_state(f)), 1, 1, NaN), class = "fibergof_error")
})

test_that("every arm of a star takes the same route at a depth, in batches too", {
  # With one step for a draw, the cells that change show which move the route had.
  set.seed(5)
  f <- fiber(matrix(30, 4, 4))
  moves <- short_moves(f)
  job <- lane_job(f, moves, seq_len(sparse_ncol(moves)) - 1)
  state <- observed_state(f)
  for (batch_size in c(1000, 70, 70)) {
    draws <- matrix(0L, 16, 320)
    add <- function(run, rows) draws[, rows] <<- run$draws
    collector <- list(add = add, batch_size = batch_size)
    star <- draw_stars(collector, job, state, 320, 1, list(replicates = 1, arms = 8))
    depth <- star$depth
    own <- cbind(draws[, seq_len(depth)], state, draws[, depth + seq_len(40 - depth)])
    arms <- c(list(own), lapply(1:7, function(k) cbind(own[, 1], draws[, 40 * k + 1:40])))
    changes <- sapply(arms, function(arm) colSums((arm[, -1] != arm[, -41]) * 2^(0:15)))
    expect_true(all(apply(changes, 1, function(seen) length(setdiff(seen, 0)) <= 1)))
    expect_gt(mean(changes > 0), 0.5)
  }
})
