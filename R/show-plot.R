#' Pictures of a test or a policy
#'
#' `plot()` uses base graphics, and `ggplot2::autoplot()` gives the same pictures as ggplots.
#'
#' @param x,object A result of [fiber_gof()], or a policy.
#' @param type `"null"`: the histogram of the null sample, with the observed value in red and any
#'   chi-squared limit in blue. `"trace"`: the draws in order. `"p-values"`: the histogram of
#'   replicates. `"training"`: the policy's reward and feasible share. `"residuals"`: a map of the
#'   Pearson residuals. `"profile"`: the `z` of every statistic, or of the 40 most extreme, which
#'   suits a statistic that gives a vector.
#' @param statistic The name or number of one of the test's statistics.
#' @param ... For `plot()`, graphical parameters such as `main`.
#' @return `plot()` gives `x`, invisibly; `autoplot()` gives a ggplot.
#' @examples
#' set.seed(1)
#' test <- fiber_gof(HairEyeColor, ~ .^2)
#' plot(test)
#' plot(test, "residuals")
#' @export
plot.fiber_gof <- function(x,
                           type = c(
                             "null", "trace", "p-values", "training", "residuals", "profile"
                           ),
                           statistic = 1, ...) {
  draw_picture(picture(x, type, statistic), list(...))
  invisible(x)
}

#' @rdname plot.fiber_gof
#' @export
plot.fiber_policy <- function(x, ...) {
  draw_picture(training_picture(x), list(...))
  invisible(x)
}

draw_picture <- function(shown, settings) {
  open_plot <- function(x, y, ...) {
    defaults <- list(
      type = "n", main = shown$title, xlab = shown$xlab, ylab = shown$ylab, las = 1, cex.main = 1
    )
    chosen <- Reduce(utils::modifyList, list(defaults, list(...), settings))
    do.call(graphics::plot, c(list(range(x), range(y)), chosen))
  }
  draw <- switch(
    shown$type,
    trace = draw_trace, training = draw_training, residuals = draw_map, forest = draw_forest,
    draw_bars
  )
  draw(shown, open_plot)
}

# The chi-squared density is unbounded at 0 on one degree of freedom.
density_limit <- function(shown) {
  tallest <- max(shown$bars$density)
  max(tallest, min(2 * tallest, max(0, shown$curve$y)))
}

draw_bars <- function(shown, open_plot) {
  top <- density_limit(shown)
  open_plot(shown$limits, c(0, top))
  bars <- shown$bars
  graphics::rect(
    bars$left, 0, bars$right, bars$density, col = picture_colours[["fill"]], border = "white"
  )
  if (!is.null(shown$curve)) graphics::lines(shown$curve, col = picture_colours[["line"]], lwd = 2)
  if (isTRUE(shown$is_far)) {
    from <- shown$mark + (mean(shown$limits) - shown$mark) / 5
    graphics::arrows(
      from, top / 2, shown$mark, length = 0.1, col = picture_colours[["observed"]], lwd = 2
    )
  } else {
    graphics::abline(v = shown$mark, col = picture_colours[["observed"]], lwd = 2)
  }
}

draw_trace <- function(shown, open_plot) {
  open_plot(shown$line$x, shown$line$y)
  graphics::lines(shown$line, col = picture_colours[["line"]], lwd = 0.4)
  graphics::abline(v = shown$cuts, lty = 3)
}

draw_training <- function(shown, open_plot) {
  before <- graphics::par(mfrow = c(1, 2))
  on.exit(graphics::par(before))
  for (panel in split(shown$line, shown$line$panel)) {
    open_plot(panel$x, panel$y, main = as.character(panel$panel[1]), ylab = "")
    graphics::lines(panel$x, panel$y, col = picture_colours[["line"]], lwd = 2)
  }
}

# The lines of margin that labels across an axis need.
room <- function(labels) min(10, 1.5 + 0.5 * max(nchar(labels, "width")))

draw_forest <- function(shown, open_plot) {
  before <- graphics::par(mar = c(4.5, room(shown$terms), 3, 1))
  on.exit(graphics::par(before))
  open_plot(shown$limits, c(0.5, length(shown$terms) + 0.5), xaxt = "n", yaxt = "n")
  graphics::axis(1, shown$ticks, shown$tick_labels)
  # Labels shrink to fit, since axis() would leave out those that touch.
  size <- min(1, graphics::par("pin")[2] / graphics::par("csi") / length(shown$terms))
  graphics::axis(
    2, rev(seq_along(shown$terms)), shown$terms, tick = FALSE, las = 1, cex.axis = size,
    gap.axis = -1
  )
  graphics::abline(v = 0, lty = 3)
  colour <- picture_colours[["line"]]
  for (rows in split(shown$rows, shown$rows$arrows)) {
    graphics::segments(rows$low, rows$y, rows$high, col = colour, lwd = 2)
    if (rows$arrows[1] == 0) next
    graphics::arrows(
      rows$low, rows$y, rows$high, code = rows$arrows[1], length = 0.08, col = colour, lwd = 2
    )
  }
  graphics::points(shown$rows$estimate, shown$rows$y, pch = shown$rows$shape, bg = "white")
}

draw_map <- function(shown, open_plot) {
  before <- graphics::par(mar = c(room(shown$columns), room(shown$rows), 3, 1))
  on.exit(graphics::par(before))
  across <- 0:ncol(shown$values) + 0.5
  down <- 0:nrow(shown$values) + 0.5
  open_plot(across, down, axes = FALSE, ylim = rev(range(down)), xaxs = "i", yaxs = "i")
  graphics::image(
    across, down, t(shown$values),
    zlim = c(-1, 1) * shown$most, col = grDevices::hcl.colors(41, "RdBu"), add = TRUE
  )
  graphics::axis(1, seq_along(shown$columns), shown$columns, tick = FALSE, las = 2, cex.axis = 0.8)
  graphics::axis(2, seq_along(shown$rows), shown$rows, tick = FALSE, las = 1, cex.axis = 0.8)
  graphics::box()
}
