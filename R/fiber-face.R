# The face of the polytope that holds the fiber: which cells are not stuck at a bound, and their
# fit. Single totals settle most cells. The fit then shows which others may be stuck, and a linear
# program decides for those.

# A misfit is the largest relative error in a total. Past `rough`, the fit cannot clear any cell of
# being stuck; past `failed`, it is not fit to test against.
misfits <- c(rough = 1e-9, failed = 1e-7)
# A stuck cell's mean ends nearer its bound than this many counts, plus the error of a rough total.
stuck_distance <- 1e-5
# In squared counts. The core divides by a cell's spread, which must not underflow to zero.
least_variance <- 1e-200
# The digits of a fit that are the same with any BLAS.
settled_digits <- 7

# `binomial` cells are fitted with `upper` trials, and the others as Poisson.
find_face <- function(design, counts, upper, offset, binomial = upper == 1,
                      needs_bounds = TRUE) {
  upper <- as.double(upper)
  bounds <- .Call(C_bounds, list(design = design, counts = as.double(counts), upper = upper))
  free <- which(bounds$fixed == 0)
  free_design <- sparse_columns(design, free)
  bound <- pmin.int(upper, bounds$implied)
  if (needs_bounds) bound[free] <- finite_bounds(free_design, counts[free], bound[free])
  bounded <- upper < bounds$implied
  fit_free <- function(has_trials) {
    trials <- replace(upper, !has_trials, 0)
    fit_cells(free_design, counts[free], offset[free], trials[free])
  }
  fit <- fit_free(bounded | binomial)
  slack <- stuck_distance + misfits[["rough"]] * sum(counts)
  if (fit$misfit > misfits[["rough"]]) slack <- Inf
  side <- (counts[free] == 0 & fit$mean < slack) -
    (counts[free] == upper[free] & upper[free] - fit$mean < slack)
  stuck <- stuck_cells(free_design, side)
  if (any(stuck) || any((bounded & !binomial)[free])) {
    free <- free[!stuck]
    free_design <- sparse_columns(design, free)
    fit <- fit_free(binomial)
  }
  check_converged(fit)
  list(
    free = free, mean = fit$mean, variance = pmax.int(fit$variance, least_variance),
    bound = bound[free], bounded = bounded[free]
  )
}

fit_cells <- function(design, counts, offset, trials) {
  .Call(C_fit, list(
    design = thinned_rows(design), counts = as.double(counts), offset = offset,
    trials = as.double(trials)
  ))
}

check_converged <- function(fit) {
  if (!isTRUE(fit$misfit <= misfits[["failed"]])) {
    abort("model", "The fit did not converge. Look for extreme values among offsets and scores.")
  }
}

finite_bounds <- function(design, counts, bound) {
  open <- bound > limits[["counts in total"]]
  if (!any(open)) return(bound)
  solved <- solve_program(
    as.double(open), design, sparse_multiply(design, counts), numeric(length(bound)), bound
  )
  if (is.null(solved)) {
    abort(
      "model", "The fiber is unbounded: some counts can grow without changing any total. ",
      "Add an intercept (a row of ones) to the model, or give `upper`."
    )
  }
  check_limit(solved$optimum, "counts in total")
  replace(bound, open, ceiling(solved$optimum))
}

# `side` is 1 for a cell that may be stuck at zero, -1 at its upper bound, and 0 otherwise. Those
# others can move either way, so a suspect in their span is free, and a basis stands for them all.
stuck_cells <- function(design, side) {
  stuck <- logical(length(side))
  if (all(side == 0)) return(stuck)
  standing <- column_standings(design, side == 0)
  if (!any(standing == "beyond")) return(stuck)
  kept <- which(standing != "spanned")
  replace(stuck, kept, stuck_by_program(sparse_columns(design, kept), side[kept]))
}

# Looks for one direction in the kernel that takes as many suspects as possible a unit away from
# their bounds.
stuck_by_program <- function(design, side) {
  suspects <- which(side != 0)
  design$x <- design$x * ifelse(side < 0, -1L, 1L)[sparse_entry_columns(design)]
  n <- length(side)
  solved <- solve_program(
    gain = rep(0:1, c(n, length(suspects))),
    sparse_cbind(design, sparse_columns(design, suspects)), numeric(design$nrow),
    lower = c(ifelse(side == 0, -Inf, 0), numeric(length(suspects))),
    upper = rep(c(Inf, 1), c(n, length(suspects)))
  )
  seq_len(n) %in% suspects[round(solved$solution[-seq_len(n)]) == 0]
}

# The last digits of a fit depend on the BLAS, and must not break a tie in any choice made from it.
settled <- function(fitted) signif(fitted, settled_digits)
