# Which fitted models are log-linear. Many classes inherit from glm and are not.

not_log_linear <- function(classes, ...) {
  stats::setNames(rep(paste0(...), length(classes)), classes)
}

refused_fits <- c(
  not_log_linear(
    c("svyglm", "svyolr"),
    "is survey-weighted, so no exact test holds for it. Use survey::regTermTest()."
  ),
  not_log_linear(
    c("geeglm", "gee", "glmmPQL", "glmmTMB", "clmm"),
    "takes its cases to be correlated, but an exact conditional test takes them to be independent."
  ),
  not_log_linear(
    c("gam", "Gam"), "may have smooth terms or a penalty, so it is not log-linear. Use glm()."
  ),
  not_log_linear(
    c("polr", "clm"),
    "is of cumulative probabilities, so it is not log-linear and has no totals to condition on. ",
    "Use nnet::multinom(), or a Poisson glm() with scores for the ordered levels."
  ),
  not_log_linear(
    c("negbin", "zeroinfl", "hurdle"),
    "has a dispersion or extra zeros, so it is not log-linear and has no totals to condition on. ",
    "Test the Poisson glm(), to see whether they are needed."
  )
)

fit_classes <- c("glm", "loglm", "lm", "multinom", names(refused_fits))

# A fit's linear predictor lies this close to the span of its terms, as a share of its size.
span_tolerance <- 1e-6

# Gives the family and link of a fit that passes.
check_log_linear <- function(fit) {
  refused <- intersect(class(fit), names(refused_fits))
  if (length(refused) > 0) abort("model", "The fit ", refused_fits[[refused[1]]])
  family <- if (inherits(fit, "glm")) paste(fit$family$family, fit$family$link) else "gaussian"
  if (!isTRUE(family %in% c("poisson log", "binomial logit"))) {
    abort(
      "model", "The fit's family and link are ", quoted(family), ". An exact conditional test ",
      "needs sufficient statistics that are linear in the counts, with no dispersion or penalty: ",
      "a Poisson glm() with the log link, or a binomial one with the logit link."
    )
  }
  if (inherits(fit, "gnm") && any(attr(fit$terms, "type") != "Linear")) {
    abort(
      "model", "The fit has a nonlinear term, such as Mult(), so it is not log-linear and has no ",
      "totals to condition on. Give known scores in place of estimated ones."
    )
  }
  family
}

# For a class that inherits from glm, and may have added smooth or random terms to its formula's.
check_predictor <- function(fit, frame) {
  if (class(fit)[1] %in% c("glm", "gnm")) return(invisible())
  predictor <- as.vector(fit$linear.predictors)
  is_spanned <- length(predictor) == nrow(frame) && all(is.finite(predictor)) && {
    columns <- reading_model(stats::model.matrix(attr(frame, "terms"), frame))
    left <- qr.resid(qr(columns), predictor - (stats::model.offset(frame) %||% 0))
    all(abs(left) <= span_tolerance * max(1, abs(predictor)))
  }
  if (!is_spanned) {
    abort(
      "model", "The fit, of class ", quoted(class(fit)[1]), ", is not the log-linear model that ",
      "its formula describes: it may have smooth or random terms. Fit it with glm()."
    )
  }
}

# The frame of a gnm fit as glm() would have it, with the eliminated factor as a term.
gnm_frame <- function(fit) {
  check_installed("gnm", "to read a gnm fit")
  frame <- reading_model(stats::model.frame(fit))
  columns <- lapply(frame, function(column) if (length(dim(column)) == 1) c(column) else column)
  join <- function(parts, operator) Reduce(function(a, b) call(operator, a, b), parts)
  terms <- lapply(term_variables(fit$terms), function(used) {
    join(lapply(names(frame)[used], as.name), ":")
  })
  if (!is.null(frame[["(eliminate)"]])) {
    name <- deparse1(fit$call$eliminate)
    columns[[name]] <- frame[["(eliminate)"]]
    terms <- c(as.name(name), terms)
  } else if (attr(fit$terms, "intercept") == 0 || length(terms) == 0) {
    terms <- c(as.double(attr(fit$terms, "intercept")), terms)
  }
  formula <- stats::as.formula(call("~", as.name(names(frame)[1]), join(terms, "+")), baseenv())
  plain <- reading_model(stats::model.frame(formula, columns))
  plain[["(offset)"]] <- as.vector(stats::model.offset(frame))
  plain
}
