# lintr does not know the generics of suggested packages.
# nolint start: object_name.

utils::globalVariables(".data")

#' @rdname plot.fiber_gof
#' @exportS3Method ggplot2::autoplot
autoplot.fiber_gof <- function(object,
                               type = c(
                                 "null", "trace", "p-values", "training", "residuals", "profile"
                               ),
                               statistic = 1, ...) {
  check_no_dots(..., known = c("type", "statistic"))
  as_ggplot(picture(object, type, statistic))
}

#' @rdname plot.fiber_gof
#' @exportS3Method ggplot2::autoplot
autoplot.fiber_policy <- function(object, ...) {
  check_no_dots(...)
  as_ggplot(training_picture(object))
}

as_ggplot <- function(shown) {
  layers <- switch(
    shown$type,
    trace = , training = line_layers, residuals = map_layers, forest = forest_layers, bar_layers
  )
  ggplot2::ggplot() + ggplot2::theme_minimal() + layers(shown) +
    ggplot2::labs(title = shown$title, x = shown$xlab, y = shown$ylab)
}

blue_line <- function(data) {
  ggplot2::geom_line(ggplot2::aes(.data$x, .data$y), data, colour = picture_colours[["line"]])
}

bar_layers <- function(shown) {
  bars <- ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = 0, ymax = .data$density)
  list(
    ggplot2::geom_rect(bars, shown$bars, fill = picture_colours[["fill"]], colour = "white"),
    if (!is.null(shown$curve)) blue_line(shown$curve),
    if (!is.null(shown$mark)) {
      ggplot2::geom_vline(
        xintercept = shown$mark, colour = picture_colours[["observed"]],
        linetype = if (shown$is_far) "dashed" else "solid"
      )
    },
    ggplot2::coord_cartesian(shown$limits, c(0, density_limit(shown)))
  )
}

line_layers <- function(shown) {
  list(
    blue_line(shown$line),
    if (length(shown$cuts) > 0) ggplot2::geom_vline(xintercept = shown$cuts, linetype = "dotted"),
    if (shown$type == "training") ggplot2::facet_wrap("panel", scales = "free_y")
  )
}

forest_layers <- function(shown) {
  interval <- function(rows) {
    ends <- c("first", "last", "both")[rows$arrows[1]]
    ggplot2::geom_segment(
      ggplot2::aes(.data$low, .data$y, xend = .data$high, yend = .data$y), rows,
      colour = picture_colours[["line"]],
      arrow = if (length(ends) > 0) ggplot2::arrow(length = ggplot2::unit(2, "mm"), ends = ends)
    )
  }
  list(
    ggplot2::geom_vline(xintercept = 0, linetype = "dotted"),
    unname(lapply(split(shown$rows, shown$rows$arrows), interval)),
    ggplot2::geom_point(
      ggplot2::aes(.data$estimate, .data$y), shown$rows, shape = shown$rows$shape, fill = "white"
    ),
    ggplot2::scale_x_continuous(
      breaks = shown$ticks, labels = shown$tick_labels, minor_breaks = NULL
    ),
    ggplot2::scale_y_continuous(
      breaks = rev(seq_along(shown$terms)), labels = shown$terms, minor_breaks = NULL
    ),
    ggplot2::coord_cartesian(shown$limits, c(0.5, length(shown$terms) + 0.5))
  )
}

map_layers <- function(shown) {
  cells <- data.frame(
    x = c(col(shown$values)), y = c(row(shown$values)), residual = c(shown$values)
  )
  list(
    ggplot2::geom_raster(ggplot2::aes(.data$x, .data$y, fill = .data$residual), cells),
    ggplot2::scale_fill_gradientn(
      colours = grDevices::hcl.colors(41, "RdBu"), limits = c(-1, 1) * shown$most
    ),
    ggplot2::scale_x_continuous(
      breaks = seq_along(shown$columns), labels = shown$columns,
      guide = ggplot2::guide_axis(angle = 90, check.overlap = TRUE)
    ),
    ggplot2::scale_y_reverse(
      breaks = seq_along(shown$rows), labels = shown$rows,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  )
}
# nolint end
