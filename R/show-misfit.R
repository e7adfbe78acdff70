# Where a model fails: its worst cells, and the features of a network that it misses.

# Built-in statistics that describe a network, of which a model may fix some.
network_features <- list(
  one_sided = c("triangles", "assortativity", "mutual", "degree-variance"),
  two_sided = c("c-score", "nodf", "assortativity", "degree-variance")
)
# The tests of features take some seconds: so many draws times edges, within these bounds. Fewer
# draws could not give a two-sided p-value of 0.05.
feature_draws <- c(times_edges = 2e7, least = 39, most = 999)
# The C-score and nestedness look at every pair of vertices on a side.
most_paired_vertices <- 5000

# Gives `cells`, and the columns of `labels` that a printout shows in place of their names.
worst_cells <- function(x, n) {
  if (is.null(x$cell_p_values)) {
    return(list(cells = if (inherits(x$fiber, "graph_fiber")) least_expected_ties(x$fiber, n)))
  }
  f <- residual_fiber(x$fiber)
  residual <- standardised_residuals(f)
  ranked <- order(-abs(residual))
  shown <- utils::head(which(is_shown_cell(f, f$free[ranked])), n)
  at <- f$free[ranked[shown]]
  labels <- cell_columns(f, at)
  names <- if (n_outcomes(f) > 0) covariate_names(labels) else cell_names(f, at)
  if (n_outcomes(f) > 1) labels <- cbind(labels, trials = row_trials(f, at))
  # A p-value falls as its residual grows, and older results kept them in the sampler's order.
  cells <- data.frame(
    cell = names, observed = f$counts[at], expected = f$expected[at],
    residual = residual[ranked[shown]], p.adjusted = sort(x$cell_p_values)[shown]
  )
  list(cells = cells, labels = labels)
}

# The failures of a binomial row only mirror its successes.
is_shown_cell <- function(f, cells) cells <= if (n_outcomes(f) == 2) f$shape$dim[1] else Inf

# The levels or covariates of cells, a column for each variable. NULL if they have no names.
cell_columns <- function(f, cells) {
  if (!inherits(f, "table_fiber")) return(NULL)
  shape <- f$shape
  at <- arrayInd(cells, shape[["dim"]] %||% shape$size)
  if (n_outcomes(f) == 0) {
    variables <- names(shape$dimnames)
    if (is.null(variables) || !all(nzchar(variables))) return(NULL)
    levels <- lapply(seq_along(variables), function(k) shape$dimnames[[k]][at[, k]] %||% at[, k])
    return(list2DF(stats::setNames(levels, variables)))
  }
  rows <- cell_rows(f, cells)
  columns <- c(
    list(row = (shape$dimnames[[1]] %||% shape[["names"]])[rows]),
    lapply(f$reading$covariates, `[`, rows)
  )
  has_outcomes <- n_outcomes(f) > 1 && !is_binomial_regression(f)
  list2DF(c(columns, if (has_outcomes) list(outcome = shape$dimnames[[2]][at[, 2]])))
}

# The row of a regression in which each of these cells lies, and that row's total.
cell_rows <- function(f, cells) (cells - 1) %% c(f$shape[["dim"]], f$shape$size)[1] + 1
row_trials <- function(f, cells) rowSums(matrix(f$counts, f$shape$dim[1]))[cell_rows(f, cells)]

covariate_names <- function(columns) {
  parts <- Map(function(name, column) {
    sprintf("%s = %s", name, vapply(seq_along(column), function(k) format(column[k]), ""))
  }, names(columns), columns)
  sprintf("[%s]", do.call(paste, c(unname(parts), sep = ", ")))
}

# From the fit of classes of vertices, so that no matrix of all pairs is needed.
least_expected_ties <- function(f, n) {
  graph <- f$graph
  tie <- value_ids(pair_keys(graph$from, graph$to, graph))
  from <- graph$from[!duplicated(tie)]
  to <- graph$to[!duplicated(tie)]
  classes <- f$fit$class_of[from] + f$fit$n_classes * f$fit$class_of[to] + 1
  expected <- f$fit$mean[classes] + (f$fit$mutual[classes] %||% 0)
  observed <- tabulate(tie, length(from))
  residual <- (observed - expected) / sqrt(expected)
  top <- utils::head(order(-residual), n)
  top <- top[settled(observed[top]) > settled(expected[top])]
  data.frame(
    cell = tie_labels(from[top], to[top], graph), observed = observed[top],
    expected = expected[top], residual = residual[top]
  )
}

# NULL for other data than a network, or if the model fixes all its features.
feature_tests <- function(x, n_samples) {
  graph <- fiber_network(x$fiber)
  if (is.null(graph) || x$fiber$df == 0 || isTRUE(n_samples == 0)) return(NULL)
  features <- network_features[[if (is.null(graph$side)) "one_sided" else "two_sided"]]
  if (graph$n > most_paired_vertices) features <- setdiff(features, c("c-score", "nodf"))
  affordable <- feature_draws[["times_edges"]] %/% max(1, length(graph$from))
  n <- n_samples %||% max(feature_draws[["least"]], min(feature_draws[["most"]], affordable))
  test <- with_seed(1, fiber_gof(
    x$fiber, statistic = intersect(features, offered_statistics(x$fiber)), target = x$target,
    n_samples = n, alternative = "two.sided"
  ))
  varied <- !test$diagnostics$constant
  columns <- c("statistic", "observed", "null.mean", "z", "p.value", "p.adjusted")
  if (any(varied)) structure(test$tests[varied, columns], n_samples = n)
}
