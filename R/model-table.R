# Models of a table: margins, formulas and names.

table_problem <- function(tabulation, model, options) {
  if (is_square_model(model, options)) tabulation <- pad_square(tabulation, options)
  table <- tabulation$table
  extent <- unname(dim(table)) %||% length(table)
  if (is.character(model)) {
    described <- named_model(model, table, options)
  } else if (is_number_matrix(model)) {
    described <- matrix_model(model, length(table))
  } else if (inherits(model, "formula")) {
    described <- table_formula_model(model, table)
  } else if (is.null(model)) {
    described <- named_model("independence", table, options)
  } else if (is.list(model) && !is.data.frame(model)) {
    described <- margin_model(read_margins(model, table), table)
  } else {
    abort("model", "`model` must be a list of margins, a formula, a design matrix or a name.")
  }
  grid <- list(extent = extent, position = seq_along(table))
  problem <- list(counts = as.vector(table), shape = new_shape(table), grid = grid)
  c(problem, list(reading = tabulation$reading), described)
}

read_margins <- function(margins, table) {
  names <- axis_names(table)
  lapply(margins, function(margin) {
    if (is.character(margin)) check_variables(margin, names)
    axes <- if (is.character(margin)) match(margin, names) else margin
    if (!is.numeric(axes) || !all(axes %in% seq_along(names))) {
      abort(
        "model", "Each margin in `model` must hold names, or numbers up to ", length(names), "."
      )
    }
    sort(unique(as.integer(axes)))
  })
}

maximal_margins <- function(margins) {
  margins <- unique(c(margins, list(integer())))
  axes <- unique(unlist(margins))
  holds <- matrix(unlist(lapply(margins, function(m) axes %in% m)), ncol = length(margins))
  kept <- logical(length(margins))
  for (size in sort(unique(lengths(margins)), decreasing = TRUE)) {
    these <- lengths(margins) == size
    shared <- crossprod(holds[, these, drop = FALSE], holds[, kept, drop = FALSE])
    kept[these] <- rowSums(shared == size) == 0
  }
  margins[kept]
}

# The level of each cell in a margin.
margin_levels <- function(extent, margin, position = seq_len(prod(extent))) {
  strides <- cumprod(c(1, extent))
  level <- 1
  size <- 1
  for (axis in margin) {
    take_interrupt()
    level <- level + size * ((position - 1) %/% strides[axis] %% extent[axis])
    size <- size * extent[axis]
  }
  rep_len(level, length(position))
}

# A term gives each cell a `level`, counting from 1, and maybe a whole `score`.
terms_design <- function(terms, n_cells) {
  check_limit(as.double(length(terms)) * n_cells, "design entries")
  sizes <- vapply(terms, function(term) max(term$level), 0)
  check_limit(sum(sizes), "sufficient statistics")
  # With a term to a row and a cell to a column, the entries are already in order.
  by_term <- function(values) {
    take_interrupt()
    as.integer(do.call(rbind, lapply(values, function(v) rep_len(as.integer(v), n_cells))))
  }
  rows <- by_term(Map(function(term, before) term$level + before - 1, terms, cumsum(sizes) - sizes))
  scores <- by_term(lapply(terms, function(term) term$score %||% 1L))
  starts <- length(terms) * (0:n_cells)
  if (any(scores == 0L)) {
    kept <- scores != 0L
    starts <- c(0L, cumsum(kept))[starts + 1L]
    rows <- rows[kept]
    scores <- scores[kept]
  }
  list(p = starts, i = rows, x = scores, nrow = as.integer(sum(sizes)))
}

margin_terms <- function(margins, extent) {
  check_limit(length(margins) * prod(extent), "design entries")
  lapply(margins, function(margin) list(level = margin_levels(extent, margin)))
}

margin_model <- function(margins, table, words = NULL) {
  margins <- maximal_margins(margins)
  labels <- vapply(margins, function(m) paste(axis_names(table)[m], collapse = ":"), "")
  if (length(labels) > 6) labels <- c(labels[1:5], "...")
  list(
    design = terms_design(margin_terms(margins, dim(table) %||% length(table)), length(table)),
    margins = margins,
    model = words %||% if (nzchar(labels[1])) paste("margins", toString(labels)) else "equal means"
  )
}

table_formula_model <- function(formula, table) {
  formula <- expand_given(if (is_two_sided(formula)) formula[-2] else formula)
  names <- axis_names(table)
  empty <- structure(rep(list(factor()), length(names)), names = names, class = "data.frame")
  check_formula_size(formula, names)
  terms <- reading_model(stats::terms(formula, data = empty))
  variables <- as.list(attr(terms, "variables"))[-1]
  if (all(vapply(variables, is.name, NA))) {
    axes <- unlist(read_margins(lapply(variables, as.character), table))
    margins <- lapply(term_variables(terms), function(used) sort(axes[used]))
    return(margin_model(margins, table))
  }
  extent <- dim(table) %||% length(table)
  cells <- lapply(seq_along(extent), function(k) {
    labels <- make.unique(as.character(dimnames(table)[[k]] %||% seq_len(extent[k])))
    structure(as.integer(margin_levels(extent, k)), levels = labels, class = "factor")
  })
  cells <- list2DF(stats::setNames(cells, names))
  frame_model(reading_model(stats::model.frame(terms, cells, na.action = stats::na.pass)))
}

matrix_model <- function(model, n_cells) {
  if (ncol(model) != n_cells) {
    abort(
      "model", "The design matrix has ", ncol(model), " columns, but needs one for each of the ",
      n_cells, " cells.", if (nrow(model) == n_cells) " Transpose it with t()."
    )
  }
  check_limit(nrow(model), "sufficient statistics")
  entries <- matrix_entries(model)
  check_limit(length(entries$x), "design entries")
  if (!all(is.finite(entries$x))) {
    abort("model", "The design matrix has missing or infinite values.")
  }
  rows <- unique(entries$i[entries$x != round(entries$x) | abs(entries$x) > 1e6])
  for (at in split(seq_along(entries$i), factor(entries$i, rows))) {
    entries$x[at] <- whole_scores(entries$x[at], paste("Row", entries$i[at[1]], "of `model`"))
  }
  design <- sparse_matrix(entries$i, entries$j, entries$x, nrow(model), n_cells)
  list(design = design, model = "a design matrix")
}
