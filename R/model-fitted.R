# Fitted models: glm and MASS::loglm.

read_fitted <- function(fit, options) {
  if (inherits(fit, "loglm")) return(read_loglm(fit, options))
  if (check_log_linear(fit) == "binomial logit") return(binomial_problem(binomial_rows(fit)))
  frame <- fitted_frame(fit)
  check_same_span(fit, frame_terms(frame), nrow(frame))
  if (any(fit$prior.weights != 1)) {
    abort("model", "The fit has `weights`, so its response is not a Poisson count. Refit without.")
  }
  frame[[1]] <- read_counts(frame[[1]], row_shape(frame))
  frame_problem(frame, describing_columns(frame, fit$data), length(fit$na.action))
}

fitted_frame <- function(fit) {
  frame <- if (inherits(fit, "gnm")) gnm_frame(fit) else reading_model(stats::model.frame(fit))
  check_predictor(fit, frame)
  times_as_scores(frame)
}

# Contrasts with fewer columns than usual would make a smaller model than the one coded here.
check_same_span <- function(fit, terms, n, columns = stats::model.matrix(fit)) {
  rank <- sparse_rank(terms_design(terms, n))
  if (rank != fit$rank && inherits(fit, "gnm")) {
    abort(
      "model", "The gnm fit has rank ", fit$rank, " but its terms have rank ", rank, ". Write ",
      "what `constrain` or the contrasts fix as scores or an offset."
    )
  }
  if (rank != fit$rank && rank != qr(columns)$rank) {
    abort(
      "model", "The fit has rank ", fit$rank, " but its terms have rank ", rank, ". Replace ",
      "reduced contrasts by numeric scores, or pass t(model.matrix(fit)) as a design matrix."
    )
  }
}

is_logistic_fit <- function(x) {
  inherits(x, "glm") && identical(c(x$family$family, x$family$link), c("binomial", "logit"))
}

# The rows of a logistic fit, and the `group` of each. Cases that the model cannot tell apart share
# a group; rows given as binomial counts do not.
binomial_rows <- function(fit) {
  check_log_linear(fit)
  frame <- fitted_frame(fit)
  n <- nrow(frame)
  terms <- frame_terms(frame)
  check_same_span(fit, terms, n)
  trials <- fit$prior.weights
  share <- fit$y %||% round( # a fit that dropped `y` gives it back only up to rounding
    fit$fitted.values + fit$residuals * fit$family$mu.eta(fit$linear.predictors), 13
  )
  outcomes <- cbind(success = c(share * trials), failure = c((1 - share) * trials))
  counts <- matrix(read_counts(outcomes, new_shape(outcomes)), ncol = 2)
  offset <- rep_len(stats::model.offset(frame) %||% 0, n)
  is_single <- all(share %in% 0:1) && (NCOL(frame[[1]]) == 1 || all(trials <= 1))
  group <- if (is_single) design_groups(terms, offset) else seq_len(n)
  list(
    frame = frame, data = fit$data, terms = terms, counts = counts, offset = offset, group = group,
    left_out = length(fit$na.action)
  )
}

# Numbers the rows that differ in their terms or offset.
design_groups <- function(terms, offset) {
  n <- NROW(offset)
  # Where a score is zero, its level leaves no trace in the design.
  entries <- lapply(terms, function(term) {
    score <- rep_len(term$score %||% 1, n)
    cbind(term$level * (score != 0), score)
  })
  combination_ids(c(entries, list(offset)), n)
}

# Successes and failures, or the `outcomes` of the rows, are the columns of a table whose row totals
# are fixed. Each but the last has the terms and a column of the offset.
binomial_problem <- function(rows, group = rows$group) {
  first <- which(!duplicated(group))
  frame <- rows$frame[first, , drop = FALSE]
  terms <- attr(rows$frame, "terms")
  n <- length(first)
  k <- ncol(rows$counts)
  check_limit(as.double(k) * n, "cells")
  counts <- rowsum(rows$counts, group)
  dimnames(counts) <- list(row.names(frame), rows$outcomes %||% c("success", "failure"))
  of_groups <- function(values) rep_len(values, length(group))[first]
  on_successes <- lapply(rows$terms, function(term) {
    level <- of_groups(term$level)
    list(
      level = level + max(level) * rep(c(seq_len(k - 1) - 1, 0), each = n),
      score = c(rep(of_groups(term$score %||% 1), k - 1), numeric(n))
    )
  })
  grid <- row_grid(describing_columns(frame, rows$data), n)
  list(
    counts = as.vector(counts), shape = new_shape(counts),
    design = terms_design(c(list(list(level = rep(seq_len(n), k))), on_successes), k * n),
    offset = c(as.matrix(rows$offset)[first, ], numeric(n)),
    reading = new_reading(
      frame_variables(frame), rows_left_out = rows$left_out, covariates = frame_covariates(frame)
    ),
    grid = list(
      extent = c(k, grid$extent), position = k * (grid$position - 1L) + rep(seq_len(k), each = n)
    ),
    model = sub("model", if (k > 2) "multinomial model" else "logistic model", formula_words(terms))
  )
}

read_loglm <- function(fit, options) {
  check_installed("MASS", "to read a loglm fit")
  if (is.null(fit$frequencies) || is.null(fit$fitted)) fit <- refit_loglm(fit)
  table <- fit$frequencies
  margins <- read_margins(fit$margin, table)
  start <- read_loglm_start(fit)
  problem <- table_problem(new_tabulation(read_table(table, options)), margins, options)
  c(problem, list(structural = start == 0, offset = ifelse(start == 0, 0, log(start))))
}

# A loglm keeps its counts only on request, so its call is run again, as its own methods do.
refit_loglm <- function(fit) {
  call <- fit$call
  call[[1]] <- quote(MASS::loglm)
  call$keep.frequencies <- TRUE
  call$fitted <- TRUE
  again <- tryCatch(eval(call, environment(fit$terms) %||% globalenv()), error = function(e) NULL)
  if (!isTRUE(all.equal(again$lrt, fit$lrt))) {
    abort(
      "input", "The data of the loglm fit are gone or have changed. Fit it with ",
      "`keep.frequencies = TRUE, fitted = TRUE`."
    )
  }
  again
}

# `start` carries structural zeros and offsets. The fit differs from it by a factor in the model,
# so it serves as well. A fitted zero is either structural or fixed by a margin.
read_loglm_start <- function(fit) {
  if (is.null(fit$call$start)) as.double(fit$fitted > 0) else as.vector(fit$fitted)
}
