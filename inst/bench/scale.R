# Time and peak memory of large problems, each in a process of its own (Linux), on two threads.
source("common.R")

cube <- function(side, total, ...) fiber_gof(random_table(rep(side, 3), total), "no-three-way", ...)
square <- function(side, total, ...) fiber_gof(random_table(rep(side, 2), total), ...)
many_draws <- function(n) {
  fiber_gof(HairEyeColor, ~ .^2, n_samples = n, control = fiber_control(thin = 4))
}
dense <- function(p) fiber_gof(igraph::sample_gnp(3000, p), n_samples = 199)
sparse <- function(n) {
  fiber_gof(igraph::sample_gnm(n, 5 * n), statistic = "triangles", n_samples = 199)
}
on_threads <- function(threads) {
  fiber_gof(
    nber, "no-three-way", n_samples = 5e5, control = fiber_control(threads = threads, thin = 200)
  )
}
as_in_paper <- function(f) {
  policy <- fiber_train(f, policy = "gaussian", reward = "paper", steps = 1e5)
  fiber_gof(f, policy = policy, n_samples = 100, control = fiber_control(replicates = 100))
}
basis <- function() {
  cells <- expand.grid(a = 1:10, b = 1:10, c = 1:10)
  margin <- function(one, other) outer(1:100, 10 * (one - 1) + other, "==")
  design <- 1 * rbind(margin(cells$a, cells$b), margin(cells$a, cells$c), margin(cells$b, cells$c))
  stopifnot(ncol(fiber_basis(fiber(rep(2, 1000), design))) == 729)
}

cases <- alist(
  "10 x 10 x 10 no three-way, n = 2,000" = cube(10, 2000),
  "20 x 20 x 20 no three-way, n = 16,000" = cube(20, 16000),
  "ten binary variables, all two-way terms, n = 5,000" = fiber_gof(
    random_table(rep(2, 10), 5000), ~ .^2
  ),
  "200 x 200 quasi-independence, n = 20,000" = fiber_gof(
    random_table(c(200, 200), 2e4), "quasi-independence"
  ),
  "4 x 4 x 4 no three-way, 300 a cell, 300,000 draws" = cube(4, 64 * 300, n_samples = 3e5),
  "the same, 3 million a cell" = cube(4, 64 * 3e6, n_samples = 3e5),
  "5 x 5 independence, 300 a cell, 3 million draws" = square(5, 25 * 300, n_samples = 3e6),
  "the same, 3 million a cell" = square(5, 25 * 3e6, n_samples = 3e6),
  "HairEyeColor, 10 million draws with `thin = 4` (76 MB of statistics)" = many_draws(1e7),
  "the same, 100 million draws (763 MB)" = many_draws(1e8),
  "lattice basis of a 300 x 1,000 design matrix" = basis(),
  "G(3000, 0.1), 199 draws" = dense(0.1),
  "G(3000, 0.3), 199 draws" = dense(0.3),
  "G(3000, 0.5), 199 draws" = dense(0.5),
  "25,000 vertices, 125,000 edges, triangles, 199 draws" = sparse(25000),
  "100,000 vertices, 500,000 edges, triangles, 199 draws" = sparse(1e5),
  "NBER, 500,000 draws, one thread" = on_threads(1),
  "NBER, 500,000 draws, two threads" = on_threads(2),
  "sparse4: 100,000 Gaussian training steps, 100 samples of 100" = as_in_paper(fiber(sparse4)),
  "NBER: the same" = as_in_paper(fiber(nber, "no-three-way", structural_zeros = nber == 0))
)

publish_costs(cases, "scale")
