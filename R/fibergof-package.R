#' @keywords internal
#' @useDynLib fibergof, .registration = TRUE, .fixes = "C_"
"_PACKAGE"
