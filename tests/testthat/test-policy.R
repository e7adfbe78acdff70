as_moves <- function(dense) {
  entries <- matrix_entries(dense)
  sparse_matrix(entries$i, entries$j, entries$x, nrow(dense), ncol(dense))
}

# Each layer's weights, outputs by inputs, with the bias last.
weight_matrices <- function(network) {
  n_out <- network$widths[-1]
  sizes <- (utils::head(network$widths, -1) + 1) * n_out
  unname(Map(matrix, split(network$weights, rep(seq_along(sizes), sizes)), n_out))
}

test_that("a Gaussian policy starts with unit spreads and the mask asked for, within the bound", {
  set.seed(1)
  f <- fiber(matrix(2, 5, 5))
  policy <- start_gaussian(f, fiber_control(layers = c(40, 30), mask = 4))
  layers <- weight_matrices(policy)
  expect_identical(policy$widths, c(50L, 40L, 30L, 48L))
  expect_identical(policy$critic, numeric(31))
  expect_equal(layers[[3]][, 31], rep(stats::qlogis(c(0.5, 0.5 / 2.5, 4 / 16)), each = 16))
  expect_true(all(layers[[1]][, 51] == 0) && all(layers[[2]][, 41] == 0))
  deviations <- vapply(layers, function(w) stats::sd(w[, -ncol(w)]), 0)
  expect_lt(max(abs(deviations * sqrt(c(50, 40, 30)) / c(1, 1, 0.01) - 1)), 0.1)
  expect_equal(max(abs(start_gaussian(f, fiber_control(parameter_bound = 0.1))$weights)), 0.1)
})

test_that("on another fiber a Gaussian policy keeps the weights of shared cells and moves", {
  set.seed(2)
  without_row <- function(i) fiber(replace(matrix(2, 5, 3), row(matrix(0, 5, 3)) == i, 0))
  trained <- without_row(1)
  policy <- start_gaussian(trained, fiber_control(layers = c(4, 3)))
  policy$weights <- seq_along(policy$weights) + 0
  basis <- sparse_to_dense(policy$basis)
  n_compared <- 0
  for (f in lapply(1:5, without_row)) {
    usable <- which(colSums(basis[-f$free, ] != 0) == 0)
    here <- equip_gaussian(list(), policy, f)$gaussian
    expect_identical(is.null(here), length(usable) == 0)
    if (is.null(here)) next
    known <- match(f$free, trained$free)
    layers <- weight_matrices(policy)
    layers[[1]] <- layers[[1]][, c(known, known + 12, 25)]
    layers[[1]][is.na(layers[[1]])] <- 0
    layers[[3]] <- layers[[3]][c(usable, usable + 6, usable + 12), ]
    expect_identical(weight_matrices(here), layers)
    expect_identical(sparse_to_dense(here$basis), basis[f$free, usable, drop = FALSE])
    n_compared <- n_compared + anyNA(known)
  }
  expect_gt(n_compared, 0)
  expect_identical(equip_gaussian(list(), policy, fiber(rbind(1:3, 3:1, 0, 0, 0))), list())
})

test_that("an untrained policy treats all moves alike, and no weights starve a choice", {
  set.seed(3)
  f <- fiber(diag(c(1, 1, 2, 9, 30)))
  engine <- chain_setting(f, "conditional")$engine
  frozen <- function(policy) freeze_sequential(equip_sequential(engine, policy, f))
  policy <- start_sequential()
  plain <- frozen(policy)
  expect_true(all(plain$turns == 1, plain$proposal_weights == 1, plain$finishes == 0))
  expect_equal(plain$shares, c(0.5, 0.5, 0, 0))
  expect_equal(plain$cap_chances, unname(prop.table(exp(engine$detour_weights[8:11]))))

  policy$weights <- stats::rnorm(length(policy$weights), sd = 10)
  wild <- frozen(policy)
  expect_gt(max(wild$turns), 1)
  expect_true(all(wild$turns >= 1, wild$proposal_weights >= 1))
  for (kind in c("shares", "cap_chances")) expect_true(all(wild[[kind]] >= 0.039 * plain[[kind]]))
})

test_that("a discovered move is used only if it applies more often than most known ones", {
  f <- fiber(diag(c(1, 1, 2, 9, 30)))
  engine <- chain_engine(f, short_moves(f), "conditional")
  rarity <- -log(1 - exp(-f$expected[f$free]))
  dense <- sparse_to_dense(engine$moves)
  classes <- floor(pmin(colSums(rarity * (dense > 0)), colSums(rarity * (dense < 0))))
  useful <- sparse_columns(engine$moves, which(classes < sort(classes)[ncol(dense) %/% 2 + 1]))
  expect_gt(sparse_ncol(useful), 0)
  policy <- list(moves = sparse_spread_rows(engine$moves, f$free, 25))
  expect_identical(useful_moves(engine, policy, f), useful)
  expect_null(useful_moves(engine, start_sequential(), f))
})

test_that("the critic is trained, steers the actor, and makes its gradient less noisy", {
  skip_if_quick()
  set.seed(4)
  f <- fiber(array(stats::rpois(64, exp(stats::rnorm(64))), rep(4, 3)), "no-three-way")
  setting <- learning_setting(f, "conditional", "sequential")
  policy <- new_policy(f, fiber_control())
  train <- function(seed, ...) {
    run_trainer(f, setting, policy, fiber_control(), list(seed = seed, most_work = 8e6, ...))
  }
  expect_false(identical(train(1)$critic, policy$critic))
  expect_false(identical(train(1)$weights, train(1, critic = policy$critic + 1)$weights))
  noise <- vapply(c(TRUE, FALSE), function(has_critic) {
    gradients <- sapply(1:10, function(k) train(k, rate = 1e-12, has_critic = has_critic)$gradient)
    sum(apply(gradients, 1, stats::var))
  }, 0)
  expect_lt(noise[1], noise[2])
})

test_that("moves are held once up to sign, and the shortest are kept", {
  one <- c(1L, -1L, -1L, 1L)
  engine <- with_moves(list(moves = as_moves(cbind(2 * one, one))), as_moves(outer(one, c(-1, 3))))
  expect_equal(sparse_to_dense(engine$moves), outer(one, c(2, 1, 3)))
  expect_identical(engine$proposal_weights, rep(1L, 3))
  kept <- shortest_moves(as_moves(outer(one, c(300:1, -5))), fiber(matrix(5, 2, 2)))
  expect_equal(sparse_to_dense(kept), outer(one, 1:230))
})
