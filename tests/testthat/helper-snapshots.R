# Snapshots hold only text that the package wrote, under a label. testthat's own rendering of code
# and conditions changes with its version and with R's.
expect_texts <- function(texts, transform = NULL) {
  lines <- unlist(Map(c, paste("##", names(texts)), texts), use.names = FALSE)
  testthat::expect_snapshot(writeLines(lines), transform = transform)
}

expect_printouts <- function(..., transform = NULL) {
  objects <- list(...)
  # Where a line breaks would depend on the digits that are masked.
  testthat::local_reproducible_output(width = if (is.null(transform)) 80 else 400)
  expect_texts(lapply(objects, function(x) utils::capture.output(print(x))), transform)
}

# The classes and the message of the first error or warning of each argument.
expect_conditions <- function(..., transform = NULL) {
  calls <- as.list(substitute(list(...)))[-1]
  caller <- parent.frame()
  expect_texts(transform = transform, lapply(calls, function(call) {
    condition <- tryCatch(eval(call, caller), error = identity, warning = identity)
    if (!inherits(condition, "condition")) return("There was no error or warning.")
    c(paste0("<", toString(class(condition)), ">"), conditionMessage(condition))
  }))
}

number_pattern <- "-?[0-9]([0-9.,]*[0-9])?(e[-+][0-9]+)?"

# Hides the numbers that depend on the draws, and no others.
mask_sampled <- function(lines) {
  phrases <- c(
    "p-value = #", "standard error #", "worth #", "p-values: #, #, #", "kept # moves", "#%"
  )
  for (phrase in phrases) {
    lines <- gsub(gsub("#", number_pattern, phrase, fixed = TRUE), phrase, lines)
  }
  lines
}

# For tables: hides every number, and the padding that depends on their widths.
mask_numbers <- function(lines) gsub(" +", " ", trimws(gsub(number_pattern, "#", lines)))

# The adjacency matrix of a ring, in which each vertex is joined to those `steps` away.
ring <- function(n, steps = 1) {
  gaps <- outer(seq_len(n), seq_len(n), "-") %% n
  matrix(as.numeric(gaps %in% c(steps, n - steps)), n)
}
