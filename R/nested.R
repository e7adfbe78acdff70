# The likelihood-ratio statistic of a model against a larger one.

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
  fiber(reading_model(stats::update(x, against)), ...)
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
  if (first_outside_kernel(design_on_larger, larger$kernel) > 0 || any(abs(along_moves) > 1e-8)) {
    abort("model", "`against` must contain every term of `model`, and have the same offset.")
  }
}

# The larger model is fitted to the free cells of the smaller, since other points of the fiber may
# fill cells that the data's own margins leave empty.
nested_statistic <- function(f, larger) {
  check_nested(f, larger)
  design <- sparse_columns(larger$design, f$free)
  kernel <- kernel_basis(design)
  if (first_outside_kernel(sparse_columns(f$design, f$free), kernel) > 0) {
    abort("model", "`against` must contain every term of `model`.")
  }
  asked <- list(cells = free_cells(f), design = design)
  ratio <- function(state) {
    found <- .Call(C_likelihood_ratio, c(asked, list(state = state)))
    check_converged(found)
    found$statistic
  }
  df <- f$df - sparse_ncol(kernel)
  list(
    "likelihood-ratio" = structure(
      ratio, class = "state_statistic", df = df, against = larger$model
    )
  )
}
