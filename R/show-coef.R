# Printouts, tidiers and the forest plot of coefficients.
# lintr does not know the generics of suggested packages.
# nolint start: object_name.

#' Methods for exact coefficients
#'
#' `print()` shows odds or rate ratios, and `plot()` draws them with their intervals as a forest
#' plot. An arrow marks an interval that has no end, and an open circle a median-unbiased estimate.
#'
#' @param x,object A result of [fiber_coef()].
#' @param parm The names or numbers of some of its rows.
#' @param level The confidence level, which must be the one that [fiber_coef()] was given.
#' @param exponentiate `TRUE` gives odds or rate ratios, and not their logarithms.
#' @param digits A whole number of significant digits.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise ignored.
#' @return `coef()` gives the named estimates and `confint()` a matrix of their limits, both on the
#'   log scale. `broom::tidy()` gives the rows as a tibble, and `ggplot2::autoplot()` a ggplot.
#'   `print()` and `plot()` give `x`, invisibly.
#' @examples
#' found <- fiber_coef(glm(breaks ~ wool + tension, poisson, warpbreaks))
#' confint(found)
#' plot(found)
#' @export
plot.fiber_coef <- function(x, ...) {
  draw_picture(forest_picture(x), list(...))
  invisible(x)
}

#' @rdname plot.fiber_coef
#' @exportS3Method ggplot2::autoplot
autoplot.fiber_coef <- function(object, ...) {
  check_no_dots(...)
  as_ggplot(forest_picture(object))
}

#' @rdname plot.fiber_coef
#' @export
print.fiber_coef <- function(x, digits = 3, ...) {
  if (!is_whole_result(x)) return(NextMethod())
  about <- about_coefficients(x)
  each <- function(values) vapply(values, format, "", digits = check_whole(digits, "digits", 1, 15))
  is_edge <- x$type %in% "median-unbiased"
  shown <- cbind(
    paste0(each(exp(x$estimate)), if (any(is_edge)) ifelse(is_edge, "*", " ")),
    each(exp(x$conf.low)), each(exp(x$conf.high)), sub("^0$", "< 1e-300", each(x$p.value))
  )
  dimnames(shown) <- list(x$term, c(about$ratio, limit_labels(about), "p-value"))
  title <- paste("Exact conditional inference for", about$model)
  writeLines(c("", strwrap(title, prefix = "\t"), ""))
  print(shown, quote = FALSE, right = TRUE)
  writeLines(c("", strwrap(coefficient_notes(x, about), exdent = 2)))
  invisible(x)
}

# Picking columns keeps the class, but not what the methods need.
is_whole_result <- function(x) {
  !is.null(attr(x, "about")) && all(names(new_coefficient("")) %in% names(x)) && nrow(x) > 0
}

about_coefficients <- function(x) {
  if (!is_whole_result(x)) abort("argument", "This is not a whole result of fiber_coef().")
  check_format(attr(x, "about"), "the result")
}

limit_labels <- function(about) {
  outside <- 1 - about$level
  ends <- switch(about$alternative,
    two.sided = c(outside / 2, 1 - outside / 2), greater = c(outside, 1), less = c(0, about$level)
  )
  paste(format(100 * ends, trim = TRUE, scientific = FALSE, digits = 7, drop0trailing = TRUE), "%")
}

coefficient_notes <- function(x, about) {
  is_sampled <- x$method %in% "sample"
  percent <- function(error) paste0(signif(100 * error, 2), "%")
  noted <- paste0(x$term, ifelse(is_sampled, " is in doubt: ", " has no estimate: "), x$note, ".")
  c(
    paste0(
      if (about$mid_p) "Mid-p" else "Exact", " intervals, and ",
      switch(about$alternative,
        two.sided = "two-sided p-values (twice the smaller tail).",
        paste0("one-sided p-values against a ratio ", about$alternative, " than 1.")
      )
    ),
    if (any(x$type %in% "median-unbiased")) {
      "* Median-unbiased: the data are as extreme as they can be, so the likelihood has no maximum."
    },
    if (any(x$method %in% "exact") && !any(is_sampled)) "No Monte Carlo error.",
    paste0(
      x$term, " was sampled. Monte Carlo standard errors: ", percent(x$mc_se.estimate),
      " of the ratio, ", percent(pmax(x$mc_se.low, x$mc_se.high)), " of its limits, ",
      signif(x$mc_se, 2), " in the p-value."
    )[is_sampled],
    noted[!is.na(x$note)]
  )
}

#' @rdname plot.fiber_coef
#' @importFrom stats coef confint
#' @export
coef.fiber_coef <- function(object, ...) {
  about_coefficients(object)
  stats::setNames(object$estimate, object$term)
}

#' @rdname plot.fiber_coef
#' @export
confint.fiber_coef <- function(object, parm, level, ...) {
  about <- about_coefficients(object)
  if (!missing(level) && !isTRUE(all.equal(level, about$level))) {
    abort(
      "argument", "These intervals have level ", about$level, ". For another, give `level` to ",
      "fiber_coef()."
    )
  }
  limits <- cbind(object$conf.low, object$conf.high)
  dimnames(limits) <- list(object$term, limit_labels(about))
  if (missing(parm)) return(limits)
  if (!all(parm %in% if (is.numeric(parm)) seq_len(nrow(limits)) else object$term)) {
    abort("argument", "`parm` must hold names or numbers among ", quoted(object$term, 20), ".")
  }
  limits[if (is.numeric(parm)) parm else as.character(parm), , drop = FALSE]
}

#' @rdname plot.fiber_coef
#' @exportS3Method generics::tidy
tidy.fiber_coef <- function(x, exponentiate = FALSE, ...) {
  about_coefficients(x)
  rows <- structure(x, about = NULL, class = "data.frame")
  if (check_flag(exponentiate, "exponentiate")) {
    logs <- c("estimate", "conf.low", "conf.high")
    errors <- c("mc_se.estimate", "mc_se.low", "mc_se.high")
    rows[logs] <- exp(rows[logs])
    rows[errors] <- Map(
      function(se, ratio) ifelse(se == 0, 0, se * ratio), rows[errors], rows[logs]
    )
  }
  as_tidy(rows)
}
# nolint end

# On the log scale, with `ticks` at round ratios. An interval with no end runs to the edge.
forest_picture <- function(x) {
  about <- about_coefficients(x)
  shown <- c(0, x$estimate, x$conf.low, x$conf.high)
  limits <- grDevices::extendrange(c(shown[is.finite(shown)], -0.1, 0.1), f = 0.12)
  ratios <- grDevices::axisTicks(limits / log(10), log = TRUE, nint = 5)
  list(
    type = "forest", title = paste0(
      if (about$mid_p) "Mid-p " else "Exact ", format(100 * about$level), "% intervals"
    ),
    xlab = sub("^(.)", "\\U\\1", about$ratio, perl = TRUE), ylab = "", limits = limits,
    ticks = log(ratios), tick_labels = vapply(ratios, format, ""), terms = x$term,
    rows = data.frame(
      y = rev(seq_len(nrow(x))), estimate = x$estimate, low = pmax(x$conf.low, limits[1]),
      high = pmin(x$conf.high, limits[2]), shape = ifelse(x$type %in% "conditional", 19, 21),
      arrows = is.infinite(x$conf.low) + 2 * is.infinite(x$conf.high)
    )[!is.na(x$estimate), ]
  )
}
