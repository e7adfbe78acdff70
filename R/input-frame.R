# Data frames: a row a case, a row a cell, or a wide table. Where the layout is in doubt, an error.

frequency_names <- c(
  "freq", "freqs", "frequency", "frequencies", "count", "counts", "n", "nn", "wt", "weight",
  "weights", "number", "num"
)

is_blank <- function(column) {
  if (is.numeric(column)) is.na(column) else is.na(column) | !nzchar(trim_spaces(column))
}

# A plain data frame, without empty rows and columns or the trace of a byte-order mark.
tidy_frame <- function(x) {
  columns <- as.list(x)
  if (!all(vapply(columns, function(v) is.atomic(v) && NCOL(v) == 1, NA))) {
    abort("input", "The data frame has a column that is a list or a matrix.")
  }
  mark <- "^(X[.]U[.]FEFF[.]|\\xef\\xbb\\xbf|\\xc3\\xaf[.][.]|\\xef[.][.]|X[.][.][.](?=[A-Za-z]))"
  if (length(columns) > 0 && grepl(mark, names(columns)[1], perl = TRUE, useBytes = TRUE)) {
    names(columns)[1] <- sub(mark, "", names(columns)[1], perl = TRUE, useBytes = TRUE)
  }
  blank <- lapply(columns, is_blank)
  rows <- !Reduce(`&`, blank, TRUE)
  if (!any(rows)) abort("input", "The data frame has no rows with data.")
  columns <- lapply(columns[!vapply(blank, all, NA)], function(v) v[rows])
  structure(columns, class = "data.frame", row.names = attr(x, "row.names")[rows])
}

is_number_column <- function(column) {
  is.numeric(column) ||
    (is.character(column) && !anyNA(text_to_number(column[!is_blank(column)])))
}

misread <- function(...) abort("input", "The file seems misread: ", ...)

check_read_well <- function(x) {
  text <- lapply(Filter(Negate(is.numeric), x), as.character)
  for (k in seq_along(text)) {
    if (all(grepl("[;\t]", text[[k]], useBytes = TRUE))) {
      misread(
        "the values of ", quoted(names(text)[k]), " hold semicolons or tabs. Read it with ",
        "read.csv2(), or give the right separator as `sep`."
      )
    }
    is_text <- is.na(text_to_number(text[[k]])) & !is_blank(text[[k]])
    if (nrow(x) > 2 && is_text[1] && !any(is_text[-1])) {
      misread(
        "column ", quoted(names(text)[k]), " has the text ", quoted(text[[k]][1]), " above ",
        "numbers. Read it with `header = TRUE` and, if a title row comes first, `skip = 1`."
      )
    }
  }
  check_header(x, text)
}

# A header read as data is a first row whose labels never recur.
check_header <- function(x, text) {
  stands_out <- function(v) sum(v %in% v[1]) == 1 && anyDuplicated(v) > 0
  has_header_row <- length(text) == ncol(x) && all(vapply(text, stands_out, NA))
  if (has_header_row && identical(names(x), paste0("V", seq_along(x)))) {
    misread("the first row looks like the header. Read it with `header = TRUE`.")
  }
  is_unnamed <- grepl("^X[.][0-9]+$", names(x), useBytes = TRUE) | names(x) == "row.names"
  if (any(is_unnamed) || (has_header_row && "X" %in% names(x))) {
    misread("some columns have no name. If a title row precedes the header, use `skip = 1`.")
  }
}

frequency_column <- function(x, counts) {
  if (isFALSE(counts)) return(integer())
  if (!is.null(counts)) {
    found <- if (is.character(counts) && length(counts) == 1) which(names(x) == counts)
    if (length(found) != 1) {
      abort("argument", "`counts` must be FALSE or one of the columns ", quoted(names(x)), ".")
    }
    return(found)
  }
  found <- which(fold_label(names(x)) %in% frequency_names)
  has_digits <- function(v) is.numeric(v) || (is.character(v) && any(grepl("^ *[0-9]", v)))
  found <- found[vapply(x[found], function(v) has_digits(v) || is_number_column(paste(v)), NA)]
  if (length(found) > 1) {
    abort("input", "Columns ", quoted(names(x)[found]), " may each hold the counts. Set `counts`.")
  }
  found
}

frame_to_table <- function(x, options) {
  x <- tidy_frame(x)
  if (!options$as_is) check_read_well(x)
  frequency <- frequency_column(x, options$counts)
  is_number <- vapply(x, is_number_column, NA)
  if (length(frequency) == 0 && is.null(options$counts) && any(is_number)) {
    return(wide_to_table(x, is_number, options$as_is))
  }
  variables <- as.list(x)[setdiff(seq_along(x), frequency)]
  if (length(variables) == 0) abort("input", "The data frame has no column of labels.")
  if (!options$as_is) check_no_identifier(variables)
  counts <- rep(1, nrow(x))
  if (length(frequency) > 0) counts <- read_counts(x[[frequency]], row_shape(x))
  cross_classify(variables, counts)
}

row_shape <- function(x) list(size = nrow(x), names = paste("row", row.names(x)))

check_no_identifier <- function(variables) {
  distinct <- vapply(variables, anyDuplicated, 0L) == 0
  if (length(variables) > 1 && length(variables[[1]]) > 2 && any(distinct)) {
    abort(
      "input", "Column ", quoted(names(variables)[distinct][1]), " is different in every row, ",
      "like an identifier. Drop it; use as.matrix() on the counts of a wide table; or set ",
      "`as_is = TRUE`."
    )
  }
}

wide_to_table <- function(x, is_number, as_is) {
  has_labels <- !is_number[1] && !anyDuplicated(x[[1]])
  labels <- if (has_labels) as.character(x[[1]]) else attr(x, "row.names")
  columns <- if (has_labels) as.list(x)[-1] else as.list(x)
  is_wide <- is.character(labels) && length(columns) >= 2 && (has_labels || all(is_number))
  if (!is_wide) {
    abort(
      "input", "It is unclear whether the numbers in ", quoted(names(x)[is_number]), " are ",
      "counts or labels. Name the frequency column with `counts`; set `counts = FALSE` if each ",
      "row is a case; or use as.matrix() on the counts of a wide table."
    )
  }
  as_levels(labels, "The row label")
  heads <- text_to_number(sub("^X", "", names(columns)))
  if (!as_is && !anyNA(heads) && is.unsorted(heads) && is.unsorted(rev(heads))) {
    abort("input", "The column names look like counts. Read the file with `header = FALSE`.")
  }
  values <- lapply(columns, function(v) if (is.numeric(v)) v else as.character(v))
  matrix(unlist(values, use.names = FALSE), nrow(x), dimnames = list(labels, names(columns)))
}

# The columns of `data` that a one-sided formula names, and their frequencies.
formula_columns <- function(formula, options) {
  data <- options$data
  if (is.array(data)) data <- as.data.frame(as.table(data))
  if (!is.data.frame(data)) abort("argument", "A one-sided formula needs a data frame as `data`.")
  data <- tidy_frame(data)
  named <- all.vars(formula)
  if ("." %in% named) return(data)
  check_variables(named, names(data))
  frequency <- setdiff(names(data)[frequency_column(data, options$counts)], named)
  data[named] <- Map(as_levels, data[named], named)
  data[c(named, frequency)]
}

check_variables <- function(named, known) {
  if (!all(named %in% known)) {
    abort(
      "model", "The model names ", quoted(setdiff(named, known)), ", but the variables are ",
      quoted(known, 20), "."
    )
  }
}
