# A basis is saturated if its maximal minors have no common factor.
minors_gcd <- function(basis) {
  gcd <- function(a, b) if (b == 0) a else gcd(b, a %% b)
  minors <- utils::combn(nrow(basis), ncol(basis), function(rows) det(basis[rows, , drop = FALSE]))
  Reduce(gcd, abs(round(minors)))
}

test_that("the kernel of a random matrix is saturated, whatever its rank", {
  skip_if_quick()
  set.seed(1)
  for (trial in 1:80) {
    n_cells <- sample(2:7, 1)
    design <- matrix(sample(c(-6:9, 0, 0, 0), sample(0:3, 1) * n_cells, TRUE), ncol = n_cells)
    if (trial %% 3 == 0) design <- rbind(design, 2 * colSums(design), 0)
    basis <- fiber_basis(fiber(rep(5, n_cells), design, upper = 10))
    expect_equal(ncol(basis), n_cells - qr(design)$rank)
    expect_true(all(design %*% basis == 0))
    if (ncol(basis) > 0) expect_equal(minors_gcd(basis), 1)
  }
})

test_that("a pivot that fills a row of other vectors loses no part of the kernel", {
  design <- rbind(c(8, 9, -6, 7, -6), c(6, 0, -3, -3, 0), c(0, 0, -2, -5, 0))
  expect_equal(fiber(rep(5, 5), design, upper = 10)$df, 2)
})

test_that("the basis is reduced", {
  expect_equal(sort(colSums(fiber_basis(fiber(c(3, 3, 3), rbind(c(2, 3, 5))))^2)), c(3, 13))
  basis <- fiber_basis(fiber(array(2, c(4, 4, 4)), "no-three-way"), sparse = FALSE)
  expect_equal(colSums(abs(basis)), rep(8, 27))
})

test_that("a user's basis is kept if it generates the lattice, and completed if not", {
  skip_if_quick()
  counts <- by_rows(3, 3, 1, 2, 1, 4, 2, 2, 2, 1)
  basis <- fiber_basis(fiber(counts))
  skewed <- basis %*% upper.tri(diag(4), diag = TRUE)
  expect_equal(fiber_basis(fiber(counts, basis = skewed)), skewed)
  exact <- fiber_gof(counts)$p.value
  set.seed(2)
  for (partial in list(2 * basis, basis[, 1:2])) {
    f <- fiber(counts, basis = partial)
    expect_match(f$notes, "completed")
    expect_equal(minors_gcd(fiber_basis(f)), 1)
    expect_close_p(fiber_gof(f, sampler = "walk"), exact)
  }
})

test_that("moves outside the kernel, transposed or fractional are refused", {
  basis <- fiber_basis(fiber(sparse4))
  expect_fault(fiber(sparse4, moves = cbind(basis[, 1], 1)), "model", "Column 2 of `moves`")
  expect_fault(fiber(sparse4, basis = t(basis)), "model", "Transpose")
  expect_fault(fiber(sparse4, moves = basis / 2), "model", "whole numbers")
})
