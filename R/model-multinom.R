# Multinomial logit fits from nnet::multinom().

# nnet rounds extreme probabilities to 0 or 1, which moves each by less than this.
multinom_tolerance <- 1e-6

# The same as binomial_rows() gives, with a column of counts for each of the `outcomes`.
multinom_rows <- function(fit) {
  check_installed("nnet", "to read a multinom fit")
  if (any(fit$decay != 0)) {
    abort("model", "The fit has a penalty, `decay`, which an exact test cannot use. Refit without.")
  }
  if (isTRUE(fit$censored)) {
    abort("model", "The fit is `censored`, so its response does not count outcomes.")
  }
  frame <- multinom_frame(fit)
  counts <- multinom_counts(frame, fit$lev)
  offset <- stats::model.offset(frame) %||% 0
  if (NCOL(offset) == 1) offset <- outer(rep_len(offset, nrow(frame)), seq_len(ncol(counts)) > 1)
  columns <- reading_model(stats::model.matrix(attr(frame, "terms"), frame, fit$contrasts))
  check_multinom_data(fit, columns, counts, offset)
  frame <- times_as_scores(frame)
  terms <- frame_terms(frame)
  check_same_span(fit, terms, nrow(frame), columns)
  # The last outcome is the baseline. Two levels are then laid out as for glm().
  order <- if (length(fit$lev) == 2) 2:1 else seq_len(ncol(counts))
  last <- order[length(order)]
  offset <- offset[, setdiff(order, last), drop = FALSE] - offset[, last]
  is_single <- !is.matrix(frame[[1]]) || all(rowSums(frame[[1]]) == 1 & frame[[1]] %in% 0:1)
  list(
    frame = frame, terms = terms, counts = unname(counts[, order, drop = FALSE]), offset = offset,
    group = if (is_single) design_groups(terms, offset) else seq_len(nrow(frame)),
    outcomes = colnames(counts)[order], left_out = length(fit$na.action)
  )
}

# A multinom keeps its frame only on request, and its own method leaves the weights out.
multinom_frame <- function(fit) {
  if (!is.null(fit[["model"]])) return(fit[["model"]])
  call <- fit$call[c(TRUE, names(fit$call)[-1] %in% c("data", "weights", "subset", "na.action"))]
  call[[1]] <- quote(stats::model.frame)
  call$formula <- stats::formula(fit$terms)
  tryCatch(eval(call, environment(fit$terms)), error = function(e) refuse_lost_data())
}

refuse_lost_data <- function() {
  abort(
    "input", "The data of the multinom fit are gone or have changed. Fit it with `model = TRUE`."
  )
}

multinom_counts <- function(frame, levels) {
  weights <- stats::model.weights(frame) %||% 1
  response <- frame[[1]]
  if (!is.matrix(response)) {
    if (!all(as.character(response) %in% levels)) refuse_lost_data()
    check_limit(as.double(nrow(frame)) * length(levels), "cells")
    response <- outer(as.character(response), stats::setNames(nm = levels), `==`)
  }
  counts <- response * as.vector(weights)
  if (!all(is_whole(weights) & weights >= 0)) {
    abort(
      "model", "The fit has `weights` that are not whole numbers, so they do not count cases. An ",
      "exact test needs the counts themselves."
    )
  }
  outcomes <- colnames(counts) %||% as.character(seq_len(ncol(counts)))
  matrix(read_counts(counts, new_shape(counts)), nrow(counts), dimnames = list(NULL, outcomes))
}

# The data that were found again must give the fit's own sums, which outlast merging rows by `summ`.
check_multinom_data <- function(fit, columns, counts, offset) {
  coefficients <- rbind(0, stats::coef(fit))
  if (!identical(dim(coefficients), c(ncol(counts), ncol(columns)))) refuse_lost_data()
  predictor <- tcrossprod(columns, coefficients) + offset
  odds <- exp(predictor - predictor[cbind(seq_len(nrow(counts)), max.col(predictor, "first"))])
  both_levels <- function(shares) if (ncol(shares) == 1) cbind(1 - shares, shares) else shares
  kept <- both_levels(fit$fitted.values + fit$residuals) * as.vector(fit$weights)
  gaps <- crossprod(counts, odds / rowSums(odds)) - crossprod(kept, both_levels(fit$fitted.values))
  if (!isTRUE(all(abs(gaps) <= multinom_tolerance * sum(counts)))) refuse_lost_data()
}
