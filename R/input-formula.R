# A two-sided formula, where each row of the data is a cell.

read_formula <- function(formula, options) {
  repeated <- check_choice(options$repeated, "repeated", c("refuse", "add", "separate"))
  data <- options$data
  if (is.array(data)) data <- as.data.frame(as.table(data))
  if (is.data.frame(data) && !any(vapply(data, is.matrix, NA))) {
    data <- tidy_frame(data)
    if (!options$as_is) check_read_well(data)
  }
  check_formula_size(formula, setdiff(names(data), all.vars(formula[[2]])))
  frame <- reading_model(stats::model.frame(formula, data, na.action = stats::na.pass))
  frame[-1] <- times_as_scores(frame[-1])
  if (NCOL(frame[[1]]) != 1) {
    abort("model", "The response must be one count. For two outcomes, pass a binomial glm().")
  }
  check_frame_size(frame)
  may_miss <- read_mask(options$structural_zeros, list(shape = row_shape(frame)))
  frame[[1]] <- read_counts(frame[[1]], row_shape(frame), may_miss)
  if (!options$as_is) check_frame_labels(frame)
  descriptors <- describing_columns(frame, data)
  id <- combination_ids(descriptors, nrow(frame))
  if (anyDuplicated(id) && length(descriptors) > 0 && repeated != "separate") {
    frame <- add_repeated(frame, id, repeated)
    descriptors <- lapply(descriptors, function(column) column[!duplicated(id)])
  }
  frame_problem(frame, descriptors)
}

check_frame_labels <- function(frame) {
  for (k in which(vapply(frame, function(v) is.character(v) || is.factor(v), NA))) {
    labels <- as.character(frame[[k]])
    check_labels(labels, names(frame)[k])
    is_total <- is_total_label(labels)
    if (length(unique(labels)) > 2 && any(is_total) &&
      sum(frame[[1]][is_total]) >= sum(frame[[1]][!is_total])) {
      abort(
        "input", "Level ", quoted(labels[is_total][1]), " of ", quoted(names(frame)[k]), " looks ",
        "like the total of the others. Remove those rows, or set `as_is = TRUE`."
      )
    }
  }
}

# What tells the cells apart: the model's own variables first, then the data's others.
describing_columns <- function(frame, data) {
  formula <- stats::formula(attr(frame, "terms"))
  columns <- as.list(frame)[-1]
  if (is.data.frame(data) && nrow(data) == nrow(frame)) {
    named <- intersect(all.vars(formula[[3]]), names(data))
    others <- setdiff(names(data), all.vars(formula))
    columns <- c(as.list(data)[named], columns, as.list(data)[others])
  }
  Filter(function(column) is.atomic(column) && is.null(dim(column)), columns)
}

add_repeated <- function(frame, id, repeated) {
  if (repeated == "refuse") {
    rows <- row.names(frame)[id == id[anyDuplicated(id)]]
    abort(
      "input", "Rows ", rows[1], " and ", rows[2], " are repeated: they differ only in their ",
      "count. Set `repeated = \"add\"` if they are one cell, or `repeated = \"separate\"` to keep ",
      "a cell for each row, as glm() does."
    )
  }
  sums <- sum_by_group(frame[[1]], id, max(id))
  frame <- frame[!duplicated(id), , drop = FALSE]
  frame[[1]] <- sums
  frame
}

# Lays the rows out in an array, with an axis for each column that tells more of them apart.
row_grid <- function(columns, n) {
  extent <- integer()
  position <- rep(1, n)
  axes <- character()
  for (k in seq_along(columns)) {
    level <- value_ids(columns[[k]])
    finer <- position + prod(extent) * (level - 1)
    too_large <- prod(extent) * max(level) > max(1e5, 20 * n)
    if (too_large || length(unique(finer)) == length(unique(position))) next
    extent <- c(extent, max(level))
    position <- finer
    axes <- c(axes, names(columns)[k])
  }
  list(extent = extent, position = as.integer(position), axes = axes)
}

# The margins of the grid, if the model is no more than those and the grid is full.
frame_margins <- function(frame, grid) {
  terms <- attr(frame, "terms")
  margins <- lapply(term_variables(terms), function(used) {
    sort(match(names(frame)[used], grid$axes), na.last = TRUE)
  })
  is_full <- prod(grid$extent) == nrow(frame) && !anyDuplicated(grid$position)
  has_scores <- any(vapply(frame[unique(unlist(term_variables(terms)))], is.numeric, NA))
  has_total <- attr(terms, "intercept") == 1 || length(margins) > 0
  if (is_full && has_total && !has_scores && !anyNA(unlist(margins))) maximal_margins(margins)
}

frame_problem <- function(frame, descriptors) {
  if (nrow(frame) == 0) abort("input", "The data have no rows.")
  check_limit(nrow(frame), "cells")
  # A factor of the model makes a better axis than the numbers that it was made from.
  factors <- Filter(Negate(is.numeric), as.list(frame)[-1])
  grid <- row_grid(c(factors, descriptors), nrow(frame))
  shape <- list(size = nrow(frame), names = row.names(frame))
  problem <- list(counts = as.vector(frame[[1]]), shape = shape, grid = grid)
  c(problem, list(margins = frame_margins(frame, grid)), frame_model(frame))
}
