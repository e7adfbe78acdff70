#' @keywords internal
#' @useDynLib fibergof, .registration = TRUE, .fixes = "C_"
"_PACKAGE"

`%||%` <- function(x, fallback) if (is.null(x)) fallback else x

# Seeds for the core's random streams, drawn from R's so that set.seed() fixes them.
draw_seeds <- function(n) {
  floor(stats::runif(n) * 2^26) * 2^26 + floor(stats::runif(n) * 2^26)
}
