# What each picture shows, apart from how it is drawn.

picture_types <- c("null", "trace", "p-values", "training", "residuals", "profile")
picture_colours <- c(fill = "grey80", observed = "#B2182B", line = "#2166AC")

picture <- function(x, type, statistic) {
  type <- check_choice(type, "type", picture_types)
  x <- check_result(x)
  labels <- x$tests$statistic
  if (type %in% c("null", "trace")) x <- with_null(x)
  k <- if (is.character(statistic)) {
    match(check_choice(statistic[1], "statistic", labels), labels)
  } else {
    check_whole(statistic, "statistic", 1, length(labels))
  }
  if (type %in% c("null", "trace") && k > ncol(x$null)) {
    abort("argument", "This test kept the draws of only its first ", ncol(x$null), " rows.")
  }
  made <- switch(type,
    "null" = null_picture(x, k),
    "trace" = trace_picture(x, k),
    "p-values" = p_value_picture(x, k),
    "training" = training_picture(x$policy %||% abort("argument", "This test used no policy.")),
    "residuals" = residual_picture(x),
    "profile" = profile_picture(x)
  )
  c(made, list(type = type))
}

# A result that skipped its sample draws one to be shown.
with_null <- function(x) {
  if (x$sampler != "none") return(x)
  if (!all(vapply(x$tests$statistic, is_cell_statistic, NA))) {
    abort("argument", "This test kept no null distribution. Run it with `keep_null = TRUE`.")
  }
  control <- fiber_control(refine = FALSE)
  again <- fiber_gof(x$fiber, statistic = x$tests$statistic, target = x$target, control = control)
  replace(again, "tests", list(x$tests))
}

# Bars of density, between `breaks`.
histogram_bars <- function(values, weights, breaks) {
  bin <- findInterval(values, breaks, rightmost.closed = TRUE)
  inside <- bin >= 1 & bin < length(breaks)
  mass <- sum_by_group(weights[inside], bin[inside], length(breaks) - 1)
  data.frame(left = breaks[-length(breaks)], right = breaks[-1], density = mass / diff(breaks))
}

# A value far outside the null sample is marked at the edge, so that the histogram keeps its room.
null_picture <- function(x, k) {
  values <- x$null[, k]
  weights <- x$null_weights %||% rep(1 / length(values), length(values))
  sorted <- order(values)
  below <- findInterval(c(1e-4, 1 - 1e-3), cumsum(weights[sorted]), left.open = TRUE)
  bulk <- values[sorted][below + 1]
  if (diff(bulk) <= 1e-9 * abs(bulk[1])) bulk <- bulk + c(-1, 1)
  breaks <- pretty(bulk, 40)
  if (all(values == round(values))) {
    width <- ceiling(diff(bulk) / 50)
    breaks <- seq(bulk[1], bulk[2] + width, width) - 0.5
  }
  observed <- x$tests$observed[k]
  limits <- range(breaks)
  is_far <- observed < limits[1] - diff(limits) || observed > limits[2] + diff(limits)
  mark <- if (is_far) {
    max(limits[1] - diff(limits) / 6, min(limits[2] + diff(limits) / 6, observed))
  } else {
    observed
  }
  limits <- range(limits, mark)
  at <- seq(limits[1], limits[2], length.out = 300)
  curve <- data.frame(x = at, y = stats::dchisq(at, tests_df(x)[k]))
  list(
    bars = histogram_bars(values, weights, breaks), mark = mark, is_far = is_far, limits = limits,
    curve = if (!is.na(x$tests$p.asymptotic[k])) curve[at > 0, ],
    title = paste0(
      "Observed ", format(observed, digits = 4), if (is_far) " (off the scale)", ", p ",
      p_value_words(x, k, 3)
    ),
    xlab = x$tests$statistic[k], ylab = "Null density"
  )
}

trace_picture <- function(x, k) {
  if (x$sampler == "enumerate") abort("argument", "An enumeration has no trace.")
  n <- nrow(x$null)
  shown <- unique(round(seq(1, n, length.out = min(n, 1e4))))
  list(
    line = data.frame(x = shown, y = x$null[shown, k]),
    cuts = if (length(x$diagnostics$arms) <= 50) cumsum(x$diagnostics$arms),
    title = "Draws, arm after arm", xlab = "Draw", ylab = x$tests$statistic[k]
  )
}

p_value_picture <- function(x, k) {
  if (is.null(x$replicates)) {
    abort("argument", "This test has one p-value. Set `fiber_control(replicates =)` for more.")
  }
  n <- nrow(x$replicates)
  list(
    bars = histogram_bars(x$replicates[, k], rep(1 / n, n), 0:40 / 40), limits = c(0, 1),
    title = paste(n, "replicates"), xlab = "p-value", ylab = "Density"
  )
}

training_picture <- function(policy) {
  history <- check_policy(policy)$history
  if (nrow(history) == 0) abort("argument", "The policy has not been trained.")
  moving_average <- function(values) {
    width <- pmin(seq_along(values), ceiling(length(values) / 25))
    sums <- c(0, cumsum(values))
    (sums[-1] - sums[seq_along(values) + 1 - width]) / width
  }
  panels <- c("Moving-average reward", "Feasible share")
  line <- data.frame(
    x = history$step, y = c(moving_average(history$reward), moving_average(history$feasible)),
    panel = factor(rep(panels, each = nrow(history)), panels)
  )
  list(line = line, type = "training", title = NULL, xlab = "Training step", ylab = NULL)
}

# The first variable runs down the rows, and all others across.
residual_picture <- function(x) {
  values <- residuals(x)
  if (is.null(dim(values))) values <- matrix(values, 1, dimnames = list("", names(values)))
  labels <- lapply(
    seq_along(dim(values)), function(k) dimnames(values)[[k]] %||% seq_len(dim(values)[k])
  )
  columns <- if (length(labels) > 1) {
    do.call(paste, c(unname(expand.grid(labels[-1])), sep = ":"))
  } else {
    ""
  }
  most <- max(2, abs(values))
  list(
    values = matrix(values, nrow(values)), rows = as.character(labels[[1]]), columns = columns,
    most = most,
    title = paste0(
      "Pearson residuals: blue is too many, red too few (scale \u00b1", signif(most, 2), ")"
    ),
    xlab = "", ylab = ""
  )
}
