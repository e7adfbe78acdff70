# Values that come one for each cell: counts, masks, bounds and offsets.

# `may_miss` marks structural zeros, which are often written as NA.
read_counts <- function(values, shape, may_miss = FALSE) {
  if (is.factor(values)) values <- as.character(values)
  if (!is.numeric(values) && !is.character(values) && !is.logical(values)) {
    abort("input", "Counts must be numbers, not ", class(values)[1], " values.")
  }
  values <- as.vector(values)
  if (are_counts(values)) return(as.double(values))
  values[is.na(values) & may_miss] <- 0
  refuse_cell(
    is.na(values), values, shape,
    "a missing count. Use 0 if none was seen, or `structural_zeros` if none can occur."
  )
  counts <- if (is.character(values)) text_to_number(values) else as.double(values)
  refuse_cell(
    is.na(counts), values, shape,
    "which is not a number. Give each count in plain digits: 0 for a ",
    "dash, and no thousands separators, percentages or bounds such as \"<5\". Check too that the ",
    "file was read with the right `sep`, `header` and `skip`."
  )
  refuse_cell(is.infinite(counts), counts, shape, "an infinite count.")
  refuse_cell(counts < 0, counts, shape, "a negative count.")
  refuse_cell(
    abs(counts - round(counts)) > 1e-7, counts, shape, "which is not a whole number. An exact ",
    "test needs the counts themselves, not proportions, percentages or weights."
  )
  round(counts)
}

are_counts <- function(values) {
  is.numeric(values) && all(is.finite(values) & values >= 0 & values == floor(values))
}

check_cell_shape <- function(value, shape, name) {
  has_dims <- length(dim(value)) > 1 && length(shape[["dim"]]) > 1
  if (length(value) != shape$size || (has_dims && !identical(dim(value), unname(shape[["dim"]])))) {
    wanted <- paste(shape[["dim"]] %||% shape$size, collapse = " x ")
    abort("argument", "`", name, "` must have one value for each cell (", wanted, ").")
  }
  for (k in if (has_dims) seq_along(dim(value))) {
    given <- dimnames(value)[[k]]
    wanted <- shape$dimnames[[k]]
    if (setequal(given, wanted) && any(given != wanted)) {
      abort("argument", "The labels of `", name, "` are in another order than those of the data.")
    }
  }
  as.vector(value)
}

read_mask <- function(mask, problem) {
  shape <- problem$shape
  if (is.null(mask)) return(logical(shape$size))
  if (is.data.frame(mask) || inherits(mask, "Matrix")) mask <- as.matrix(mask)
  if (anyNA(mask)) abort("argument", "`structural_zeros` has missing values.")
  if (is.logical(mask)) return(check_cell_shape(mask, shape, "structural_zeros"))
  extent <- shape[["dim"]] %||% shape$size
  if (length(extent) == 1 && is.atomic(mask)) mask <- cbind(as.vector(mask))
  at <- read_indices(mask, extent, shape$dimnames %||% list(shape[["names"]]))
  seq_len(shape$size) %in% grid_position(at, extent)
}

read_indices <- function(at, extent, labels) {
  usable <- is.matrix(at) && ncol(at) == length(extent) && (is.numeric(at) || is.character(at))
  if (usable && is.character(at)) {
    found <- lapply(
      seq_along(extent), function(k) match(at[, k], if (k <= length(labels)) labels[[k]])
    )
    at <- do.call(cbind, found)
  }
  if (!usable || anyNA(at) || any(at < 1 | at != round(at) | at > extent[col(at)])) {
    abort(
      "argument", "`structural_zeros` must be a logical mask in the shape of the data, or a ",
      "matrix of valid indices or labels with ", length(extent), " column(s)."
    )
  }
  at
}

read_cell_numbers <- function(value, shape, name) {
  if (!is.numeric(value)) abort("argument", "`", name, "` must be numeric.")
  as.double(
    if (length(value) == 1) rep(value, shape$size) else check_cell_shape(value, shape, name)
  )
}

read_upper <- function(upper, problem) {
  upper <- read_cell_numbers(upper, problem$shape, "upper")
  if (anyNA(upper) || any(upper < 0 | upper != round(upper))) {
    abort("argument", "`upper` must hold whole numbers of at least 0, or Inf.")
  }
  upper
}

read_offset <- function(offset, problem) {
  offset <- read_cell_numbers(offset, problem$shape, "offset")
  offset[problem$structural] <- 0
  if (!all(is.finite(offset))) {
    abort(
      "argument", "`offset` is not finite in cell ",
      cell_labels(which(!is.finite(offset))[1], problem$shape),
      ". Mark cells with no exposure in `structural_zeros`."
    )
  }
  offset
}
