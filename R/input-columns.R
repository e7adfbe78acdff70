# The columns of a data frame, freed of the classes of the package that read them.

# A column with value labels is a factor if it has no more values than this, or if most have a
# label. Otherwise it is a measurement with a few codes, such as 99 for "refused".
most_coded_values <- 12

# Reads haven's value labels and missing codes, and bit64's integers, with neither package loaded.
plain_column <- function(column, as_labels = TRUE) {
  if (inherits(column, "integer64")) return(as.double(as.character(column)))
  if (!inherits(column, c("haven_labelled", "labelled")) || is.factor(column)) return(column)
  codes <- attr(column, "labels", exact = TRUE)
  range <- attr(column, "na_range", exact = TRUE)
  values <- as.vector(unclass(column))
  values[values %in% attr(column, "na_values", exact = TRUE)] <- NA
  if (!is.null(range)) values[which(values >= range[1] & values <= range[2])] <- NA
  seen <- sort(unique(values), method = "radix")
  labels <- names(codes)[match(seen, codes)]
  is_coded <- any(!is.na(labels)) &&
    (length(seen) <= most_coded_values || mean(is.na(labels)) <= 0.5)
  if (!as_labels || !is_coded) return(values)
  levels <- make.unique(ifelse(is.na(labels), as.character(seen), labels))
  structure(match(values, seen), levels = levels, class = "factor")
}

is_plain_vector <- function(column) is.atomic(column) && NCOL(column) == 1

without_byte_order_mark <- function(name) {
  mark <- "^(X[.]U[.]FEFF[.]|\\xef\\xbb\\xbf|\\xc3\\xaf[.][.]|\\xef[.][.]|X[.][.][.](?=[A-Za-z]))"
  if (!grepl(mark, name, perl = TRUE, useBytes = TRUE)) return(name)
  sub(mark, "", name, perl = TRUE, useBytes = TRUE)
}

# A plain data frame with distinct names, and without empty rows or columns.
tidy_frame <- function(x, as_labels = TRUE) {
  columns <- as.list(x)
  if (!all(vapply(columns, is_plain_vector, NA))) {
    nested <- names(columns)[!vapply(columns, is_plain_vector, NA)]
    abort("input", "Column ", quoted(nested[1]), " of the data frame is a list or a matrix.")
  }
  columns <- lapply(columns, plain_column, as_labels)
  blank <- lapply(columns, is_blank)
  rows <- !Reduce(`&`, blank, TRUE)
  if (!any(rows)) abort("input", "The data frame has no rows with data.")
  names <- as.character(names(columns) %||% character(length(columns)))
  names[is.na(names)] <- "<NA>"
  names[!nzchar(names)] <- paste0("...", which(!nzchar(names)))
  names[1] <- without_byte_order_mark(names[1])
  names(columns) <- make.unique(names)
  columns <- lapply(columns[!vapply(blank, all, NA)], function(v) v[rows])
  structure(columns, class = "data.frame", row.names = attr(x, "row.names")[rows])
}

row_shape <- function(x) list(size = nrow(x), names = paste("row", row.names(x)))

# The numbers that a column seems to hold, however they are written: "1,200", "12.5%", "0,25".
# Only a guide to its role; counts are read strictly, by read_counts().
apparent_numbers <- function(column) {
  if (is.numeric(column)) return(as.double(column))
  if (!is.character(column) && !is.factor(column)) return(rep(NA_real_, length(column)))
  values <- unique(column)
  text <- gsub("\\s*%$|(?<=[0-9])([,' ]|\\xc2\\xa0)(?=[0-9]{3}\\b)", "", trim_spaces(values),
    perl = TRUE, useBytes = TRUE
  )
  text_to_number(sub(",", ".", text, fixed = TRUE, useBytes = TRUE))[match(column, values)]
}

# "number"; "label"; or "either", for factors of digits and text such as 1, 2, "3+" or "<5".
column_kind <- function(column) {
  if (is.numeric(column)) return("number")
  values <- unique(column)
  values <- values[!is_blank(values)]
  if (is.character(values) && !anyNA(text_to_number(values))) return("number")
  is_number <- !is.na(apparent_numbers(values)) |
    grepl("^[0-9.,]+%? *[(][0-9.,]+ ?%?[)]$", values, useBytes = TRUE)
  if (mean(is_number) >= 0.5) "either" else "label"
}

is_count_like <- function(numbers) {
  numbers <- numbers[!is.na(numbers)]
  length(numbers) > 0 &&
    all(is.finite(numbers) & numbers >= 0 & abs(numbers - round(numbers)) < 1e-7)
}
