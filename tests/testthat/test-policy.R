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

test_that("a sequential policy favours the classes that gained, and starves no cap", {
  set.seed(3)
  f <- fiber(diag(c(1, 1, 2, 9, 30)))
  engine <- chain_setting(f, "conditional")$engine
  rarity <- -log(1 - exp(-f$expected[f$free]))
  classes_of <- function(moves) {
    dense <- sparse_to_dense(moves)
    1 + floor(pmin(colSums(rarity * (dense > 0)), colSums(rarity * (dense < 0))))
  }
  classes <- classes_of(engine$moves)
  policy <- start_sequential()
  expect_true(all(equip_sequential(engine, policy, f)$proposal_weights == 1))

  policy$openings[] <- stats::rexp(48)
  policy$weights <- c(rep(-9, 7), 1, -2, -5, -9)
  shares <- prop.table(policy$openings, 2) + 0.002
  yield <- (shares[, 1] / shares[, 2])[classes]
  equipped <- equip_sequential(engine, policy, f)
  expect_equal(equipped$proposal_weights, ceiling(8 * yield / max(yield)))
  expect_equal(unname(equipped$detour_weights - engine$cap_shifts), c(rep(-9, 7), 1, -2, -3, -3))

  policy$moves <- sparse_spread_rows(engine$moves, f$free, 25)
  useful <- sparse_columns(engine$moves, which(classes < stats::median(classes)))
  expect_gt(sparse_ncol(useful), 0)
  expect_identical(useful_moves(engine, policy, f), useful)
  expect_null(useful_moves(engine, start_sequential(), f))
})

test_that("training adds to the tallies of openings, and leaves the policy given as it was", {
  set.seed(4)
  f <- fiber(sparse4)
  policy <- fiber_train(f, steps = 500)
  before <- policy$openings + 0
  further <- fiber_train(f, policy = policy, steps = 500)
  expect_identical(policy$openings, before)
  expect_identical(dim(further$openings), c(24L, 2L))
  expect_true(all(further$openings >= before) && all(colSums(further$openings) > colSums(before)))
})

test_that("moves are held once up to sign, and the shortest are kept", {
  one <- c(1L, -1L, -1L, 1L)
  engine <- with_moves(list(moves = as_moves(cbind(2 * one, one))), as_moves(outer(one, c(-1, 3))))
  expect_equal(sparse_to_dense(engine$moves), outer(one, c(2, 1, 3)))
  expect_identical(engine$proposal_weights, rep(1L, 3))
  kept <- shortest_moves(as_moves(outer(one, c(300:1, -5))), fiber(matrix(5, 2, 2)))
  expect_equal(sparse_to_dense(kept), outer(one, 1:230))
})
