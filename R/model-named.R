# Models of a table that have names. Each is a function of the table and the options of fiber().

pair_term <- function(cells) {
  high <- pmax(cells$row, cells$column)
  list(level = high * (high - 1) / 2 + pmin(cells$row, cells$column))
}

beyond_independence <- function(table, term, name) {
  terms <- c(margin_terms(list(1, 2), dim(table)), list(term))
  list(design = terms_design(terms, length(table)), model = name)
}

named_models <- list(
  "independence" = function(table, name, options) {
    needs_axes(table, name, 2, Inf)
    margin_model(as.vector(seq_along(dim(table)), "list"), table, name)
  },
  "no-three-way" = function(table, name, options) {
    needs_axes(table, name, 3, Inf)
    pairs <- utils::combn(length(dim(table)), 2, simplify = FALSE)
    margin_model(pairs, table, "no three-way interaction")
  },
  "quasi-independence" = function(table, name, options) {
    if (!is.null(options$structural_zeros)) return(named_models$independence(table, name, options))
    cells <- square_cells(table, name)
    beyond_independence(table, list(level = cells$row, score = cells$row == cells$column), name)
  },
  "symmetry" = function(table, name, options) {
    terms <- list(pair_term(square_cells(table, name)))
    list(design = terms_design(terms, length(table)), model = name)
  },
  "quasi-symmetry" = function(table, name, options) {
    beyond_independence(table, pair_term(square_cells(table, name)), name)
  },
  "uniform-association" = function(table, name, options) {
    needs_axes(table, name, 2)
    beyond_independence(table, list(level = 1, score = as.vector(row(table) * col(table))), name)
  }
)

named_model <- function(name, table, options) {
  if (length(name) != 1 || !name %in% names(named_models)) {
    abort(
      "model", "`model` must be one of ", quoted(names(named_models)), " for a table, or one of ",
      quoted(names(network_models)), " for a network, or \"markov\" for a sequence."
    )
  }
  named_models[[name]](table, name, options)
}
