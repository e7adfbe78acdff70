read_saved <- function(lines, ..., mark = raw()) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  writeBin(c(mark, charToRaw(paste0(lines, "\r\n", collapse = ""))), file)
  utils::read.csv(file, ...)
}

as_lines <- function(frame) {
  c(paste(names(frame), collapse = ","), do.call(paste, c(frame, sep = ",")))
}

# The same table, up to the order of its levels.
expect_reads <- function(f, meant) {
  if (inherits(f, "fiber_gof")) f <- f$fiber
  meant <- fiber(as.table(as.matrix(meant)), "independence", as_is = TRUE)
  cells <- function(f) sort(f$counts + 1000 * round(f$expected, 3))
  testthat::expect_equal(cells(f), cells(meant))
}

printed <- function(x) gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))

# Expects an error or warning about the input, and runs the call that it gives for `meaning`.
follow_advice <- function(code, meaning, x, y = NULL) {
  told <- tryCatch(code, fibergof_error = identity, fibergof_input_warning = identity)
  testthat::expect_s3_class(told, "condition")
  lines <- strsplit(conditionMessage(told), "\n")[[1]]
  call <- lines[grep(paste0("# If .*", meaning), lines)[1] + 1]
  eval(str2lang(call), list(x = x, y = y))
}

expect_slip <- function(code, pattern) {
  testthat::expect_warning(code, pattern, class = "fibergof_input_warning")
}
