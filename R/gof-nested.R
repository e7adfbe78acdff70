# The likelihood-ratio statistic of a model against a larger one.

# A memo of ratios stops growing at this many, and is of no use with more totals than this: they
# seldom recur, and their key would be too long for a name.
most_remembered <- c(ratios = 1e5, totals = 100)
# Offsets that differ by less than this along a move, in log weight, differ by rounding error.
offset_tolerance <- 1e-8

# The fibers of both models, on the same cells. `f` is that of `x` alone.
nested_fibers <- function(f, x, against, ...) {
  if (is_logistic_fit(x) && is_logistic_fit(against) && !inherits(against, "gam")) {
    small <- binomial_rows(x)
    large <- binomial_rows(against)
    if (identical(small$counts, large$counts)) {
      group <- combination_ids(list(small$group, large$group), length(small$group))
      if (!identical(group, small$group)) {
        check_no_cell_options(list(...))
        f <- problem_fiber(binomial_problem(small, group))
      }
      return(list(smaller = f, larger = problem_fiber(binomial_problem(large, group))))
    }
  }
  smaller <- as_cell_fiber(f)
  # The data are read again, and any warning about them has been given.
  larger <- suppressWarnings(larger_fiber(x, against, ...), classes = "fibergof_input_warning")
  list(smaller = smaller, larger = larger)
}

check_no_cell_options <- function(options) {
  given <- intersect(names(Filter(Negate(is.null), options)), setdiff(cell_options, "as_is"))
  if (length(given) > 0) {
    abort(
      "argument", "`", given[1], "` does not apply when `against` splits the cells of `x`. Fit ",
      "both models to the same grouped counts."
    )
  }
}

larger_fiber <- function(x, against, ..., basis = NULL, moves = NULL) {
  if (inherits(against, "fiber")) return(as_cell_fiber(check_fiber(against, "against")))
  if (inherits(against, c("glm", "loglm"))) return(fiber(against))
  if (inherits(x, c("fiber", "glm", "loglm"))) {
    abort("argument", "With a fiber or fitted model as `x`, `against` must be one too.")
  }
  if (!inherits(x, "formula")) return(as_cell_fiber(fiber(x, against, ...)))
  if (!inherits(against, "formula")) {
    abort("argument", "With a formula as `x`, `against` must be one too.")
  }
  fiber(reading_model(stats::update(expand_given(x), expand_given(against))), ...)
}

check_nested <- function(f, larger) {
  if (!identical(f$counts, larger$counts) || !identical(f$upper, larger$upper)) {
    abort("model", "`against` must describe the same cells and counts as `model`.")
  }
  design_on_larger <- sparse_columns(f$design, larger$free)
  # Offsets may differ by a term that the larger model absorbs.
  shift <- (f$offset - larger$offset)[larger$free]
  along_moves <- rowsum(
    larger$kernel$x * shift[larger$kernel$i + 1], sparse_entry_columns(larger$kernel)
  )
  offsets_differ <- any(abs(along_moves) > offset_tolerance)
  if (first_outside_kernel(design_on_larger, larger$kernel) > 0 || offsets_differ) {
    abort("model", "`against` must contain every term of `model`, and have the same offset.")
  }
}

# The larger model is fitted to the free cells of the smaller, since other points of the fiber may
# fill cells that the data's own margins leave empty.
nested_statistic <- function(f, larger) {
  check_nested(f, larger)
  design <- sparse_columns(larger$design, f$free)
  extra <- extra_totals(sparse_columns(f$design, f$free), design)
  if (is.null(extra)) {
    abort("model", "`against` must contain every term of `model`.")
  }
  asked <- list(cells = free_cells(f), design = design)
  ratio <- function(state) {
    found <- .Call(C_likelihood_ratio, c(asked, list(state = state)))
    check_converged(found)
    found$statistic
  }
  list(
    "likelihood-ratio" = structure(
      remember_by_totals(ratio, extra),
      class = "state_statistic", df = as.integer(extra$nrow), against = larger$model,
      scores = if (extra$nrow == 1) as.vector(sparse_to_dense(extra))
    )
  )
}

# Independent rows of the `larger` design that the `smaller` lacks. NULL if they are not nested.
extra_totals <- function(smaller, larger) {
  rows <- sparse_cbind(sparse_transpose(smaller), sparse_transpose(larger))
  basic <- which(column_standings(rows) == "basic")
  if (length(basic) > sparse_rank(larger)) return(NULL)
  sparse_transpose(sparse_columns(rows, basic[basic > smaller$nrow]))
}

# For a function that depends on a point of the fiber only through the totals of `design`.
remember_by_totals <- function(compute, design) {
  if (design$nrow > most_remembered[["totals"]]) return(compute)
  known <- new.env(parent = emptyenv())
  n_known <- 0
  cells <- sparse_entry_columns(design)
  rows <- design$i + 1L
  scores <- as.double(design$x)
  n_totals <- design$nrow
  function(state) {
    terms <- scores * state[cells]
    # One total is the usual case, and this runs for every draw.
    key <- if (n_totals == 1) {
      sprintf("%.0f", sum(terms))
    } else {
      paste(c("at", sprintf("%.0f", sum_by_group(terms, rows, n_totals))), collapse = " ")
    }
    value <- known[[key]]
    if (!is.null(value)) return(value)
    value <- compute(state)
    n_known <<- n_known + 1
    if (n_known <= most_remembered[["ratios"]]) assign(key, value, known)
    value
  }
}
