# Looks for a linear statistic that a chain holds fixed, or nearly so. Chains can agree, and forget
# a few random probes, and still never change it. So the draws' variance is compared with the one
# that the fit implies, for every cell and in every direction.

# Less than this share of the implied variance is too little.
least_variance_share <- 0.05
# A variance is judged only if it implies this many changes among the audit's draws.
least_changes <- 30
# With this many cells or fewer, all directions are compared. With more, the slowest are sought.
most_compared_cells <- 100
n_sought_directions <- 4
audit_draws <- c(least = 96, usual = 400, for_a_direction = 8, most_counts = 6e6)
# A chain that fails is tried once more, with draws so many times further apart.
audit_stretch <- 8

implied_variances <- function(cells) {
  .Call(C_implied, list(cells = cells, vectors = numeric()))$variances
}

# The covariance of the linear statistics in the columns of `directions`.
implied_covariance <- function(cells, directions) {
  products <- .Call(C_implied, list(cells = cells, vectors = as.double(directions)))$products
  crossprod(directions, matrix(products, nrow(directions)))
}

# Orthonormal columns. With too few draws for each, some direction would look held by chance.
suspect_directions <- function(engine, variances, is_judged, draws) {
  if (sum(is_judged) <= min(most_compared_cells, ncol(draws) / audit_draws[["for_a_direction"]])) {
    return(outer(seq_along(is_judged), which(is_judged), "==") + 0)
  }
  some <- draws[, round(seq(1, ncol(draws), length.out = 32))]
  found <- .Call(C_slow_directions, c(engine, list(
    variances = variances * is_judged, states = as.vector(some), wanted = n_sought_directions
  )))
  qr.Q(qr(found))
}

# The least ratio of the variance within chains to the implied one, over cells and directions.
least_variance_ratio <- function(pilot, spacing, control) {
  cells <- pilot$engine$cells
  cells$design <- thinned_rows(cells$design)
  variances <- implied_variances(cells)
  n_directions <- min(most_compared_cells, length(variances))
  n <- max(audit_draws[["usual"]], audit_draws[["for_a_direction"]] * n_directions)
  n <- max(audit_draws[["least"]], min(n, audit_draws[["most_counts"]] / length(variances)))
  each <- ceiling(n / length(pilot$ends))
  is_judged <- variances * n >= least_changes
  if (!any(is_judged)) return(1)
  job <- new_job(pilot$engine, no_statistics, control, keep_draws = TRUE)
  draws <- matrix(run_here(with_arms(job, pilot$ends, each, spacing))$draws, length(variances))
  chain <- rep(seq_along(pilot$ends), each = each)
  judged <- t(draws[is_judged, , drop = FALSE])
  deviations <- (judged - (rowsum(judged + 0, chain) / each)[chain, , drop = FALSE]) / sqrt(n)
  directions <- suspect_directions(pilot$engine, variances, is_judged, draws)
  # The ridge stands for the totals, which vary neither in the draws nor in the fit.
  ridge <- diag(least_variance_share * least_changes / n, ncol(directions))
  implied <- implied_covariance(cells, directions)
  root <- tryCatch(chol((implied + t(implied)) / 2 + ridge), error = function(e) NULL)
  by_cell <- min(colSums(deviations^2) / variances[is_judged])
  if (is.null(root)) return(by_cell)
  observed <- crossprod(deviations %*% directions[is_judged, , drop = FALSE]) + ridge
  whitened <- backsolve(root, t(backsolve(root, observed, transpose = TRUE)), transpose = TRUE)
  min(by_cell, eigen(whitened, symmetric = TRUE, only.values = TRUE)$values)
}

# Marks a pilot whose chain holds something, with draws `stretch` times as far apart as it chose.
# Exact redraws of all parts need no audit, whose normal approximation fails on the smallest fibers.
audit_pilot <- function(pilot, control, stretch = 1) {
  is_exact <- pilot$name == "redraws" && pilot$engine$redraws$n_left_out == 0
  if (is_exact || !(pilot$mixed || isTRUE(pilot$holds))) return(pilot)
  memory <- stretch * pilot$memory
  pilot$holds <- least_variance_ratio(pilot, ceiling(1.4 * memory), control) < least_variance_share
  pilot$mixed <- !pilot$holds
  if (pilot$mixed) pilot[c("memory", "cost")] <- list(memory, stretch * pilot$cost)
  pilot
}
