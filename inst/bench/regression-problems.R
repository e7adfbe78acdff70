# Ordinary regression problems, one for each seed. The answers in results/ belong to these very
# draws, so any change here means computing them again.
#
# Every draw inverts runif(), because R's other generators may change between versions.

row_range <- c(30, 3000)
most_covariates <- 10
rows_per_covariate <- 8 # fewer than this, and an analyst would fit a smaller model
most_sets <- 200 # glm() takes time cubic in the number of matched sets

uniform <- function(low, high, n = 1) low + (high - low) * stats::runif(n)
log_uniform <- function(low, high, n = 1) exp(uniform(log(low), log(high), n))
normal <- function(n) stats::qnorm(stats::runif(n))
whole <- function(low, high, n = 1) floor(uniform(low, high + 1, n))
chance <- function(p) stats::runif(1) < p
category <- function(u, weights) findInterval(u, cumsum(weights) / sum(weights)) + 1
pick <- function(weights) names(weights)[category(stats::runif(1), weights)]

# Each kind of covariate is a function of a standard normal, through which covariates correlate.
covariate_kinds <- list(
  binary = function(z) as.numeric(stats::pnorm(z) < uniform(0.06, 0.6)),
  factor = function(z) letters[category(stats::pnorm(z), uniform(1, 5, whole(3, 5)))],
  grade = function(z) category(stats::pnorm(z), uniform(1, 4, whole(3, 7))),
  visits = function(z) stats::qnbinom(stats::pnorm(z), size = 1.5, mu = log_uniform(0.3, 5)),
  age = function(z) pmax(14, round(uniform(25, 65) + uniform(4, 14) * z)),
  skewed = function(z) round(log_uniform(5, 150) * exp(uniform(0.2, 0.9) * z)),
  heaped = function(z) {
    x <- log_uniform(15, 140) * exp(uniform(0.15, 0.5) * z)
    unit <- c(1, 5, 10)[category(stats::runif(length(z)), c(uniform(0.05, 1), 1, 1))]
    unit * round(x / unit)
  },
  doses = function(z) {
    doses <- c(0, 1, 2, 5, 10, 20, 25, 50, 100, 200)
    used <- sort(doses[order(stats::runif(length(doses)))][seq_len(whole(4, 7))])
    used[category(stats::pnorm(z), rep(1, length(used)))]
  },
  gapped = function(z) {
    exposed <- stats::pnorm(z) > uniform(0.3, 0.8)
    exposed * round(uniform(10, 40) + log_uniform(3, 15) * abs(normal(length(z))))
  }
)
score_shares <- c(grade = 2, visits = 2, age = 3, skewed = 3, heaped = 3, doses = 1, gapped = 1.5)
label_shares <- c(binary = 13, factor = 4)

# The first covariate is always a score. A column that came out constant is drawn again.
draw_covariates <- function(n, k, shared = normal(n)) {
  kinds <- c(
    pick(score_shares), vapply(seq_len(k - 1), function(j) pick(c(score_shares, label_shares)), "")
  )
  columns <- lapply(kinds, function(kind) {
    repeat {
      loading <- uniform(-0.7, 0.7)
      x <- covariate_kinds[[kind]](loading * shared + sqrt(1 - loading^2) * normal(n))
      if (length(unique(x)) > 1) return(if (is.character(x)) factor(x) else x)
    }
  })
  stats::setNames(data.frame(columns), paste0(kinds, seq_len(k)))
}

# Scores are capped at three deviations in sizing effects, so that outliers keep plausible means.
draw_effects <- function(covariates, strength) {
  effects <- vapply(covariates, function(x) {
    if (is.factor(x)) return(normal(nlevels(x))[x])
    z <- (x - mean(x)) / stats::sd(x)
    normal(1) * z / max(1, max(abs(z)) / 3)
  }, numeric(nrow(covariates)))
  strength * rowSums(effects) / sqrt(ncol(covariates))
}

draw_plan <- function() {
  family <- pick(c(logistic = 55, binomial = 10, poisson = 35))
  kind <- pick(c(plain = 46, rare = 18, strata = 12, interaction = 12, matched = 12))
  rows <- round(log_uniform(row_range[1], row_range[2]))
  most <- min(most_covariates, rows %/% rows_per_covariate)
  if (kind == "interaction") most <- min(most, 3)
  if (kind == "matched") most <- min(most, 4)
  list(
    family = family, kind = kind, rows = rows,
    covariates = category(stats::runif(1), 1 / sqrt(seq_len(most))),
    offset = chance(if (family == "poisson") 0.45 else 0.08), misfit = chance(0.2),
    sorted = pick(c(no = 6, outcome = 2, covariate = 2))
  )
}

# The stratum or matched set of each row.
draw_groups <- function(plan) {
  if (plan$kind == "matched") {
    size <- whole(2, 6)
    return(rep(seq_len(min(most_sets, ceiling(plan$rows / size))), each = size))
  }
  if (!plan$kind %in% c("strata", "interaction")) return(rep(1, plan$rows))
  n_groups <- whole(2, min(if (plan$kind == "strata") 12 else 4, plan$rows %/% 15))
  category((seq_len(plan$rows) - 0.5) / plan$rows, uniform(1, 3, n_groups))
}

# The linear predictor, less its intercept. Misfit is a curve in the first score, or a lost factor.
draw_predictor <- function(plan, covariates, group) {
  strength <- if (plan$family == "poisson") uniform(0.1, 0.6) else uniform(0.2, 1.1)
  eta <- draw_effects(covariates, strength) + 0.5 * normal(max(group))[group]
  if (plan$kind == "interaction") {
    for (g in unique(group)) eta <- eta + (group == g) * draw_effects(covariates, strength / 2)
  }
  if (!plan$misfit) return(eta)
  position <- rank(covariates[[1]]) / length(eta) - 0.5
  eta + uniform(0.15, 0.4) * if (chance(0.5)) 12 * position^2 else normal(length(eta))
}

# One case in each set, or two in some studies with large sets, chosen by a race of exponentials.
draw_cases <- function(eta, group) {
  n_cases <- if (sum(group == 1) > 3 && chance(0.25)) 2 else 1
  arrival <- -log(stats::runif(length(eta))) / exp(eta)
  as.numeric(stats::ave(arrival, group, FUN = rank) <= n_cases)
}

draw_outcome <- function(plan, eta, group, trials) {
  if (plan$kind == "matched" && plan$family == "logistic") return(draw_cases(eta, group))
  n <- length(eta)
  events <- if (plan$kind == "rare") {
    log_uniform(3, min(40, n / 6))
  } else if (plan$family == "poisson") {
    n * log_uniform(0.2, 15)
  } else {
    sum(trials) * uniform(0.08, 0.7)
  }
  repeat {
    u <- stats::runif(n)
    y <- if (plan$family == "poisson") {
      stats::qpois(u, events * exp(eta) / sum(exp(eta)))
    } else {
      excess <- function(intercept) sum(trials * stats::plogis(intercept + eta)) - events
      intercept <- round(stats::uniroot(excess, c(-30, 30), tol = 1e-9)$root, 2)
      stats::qbinom(u, trials, stats::plogis(intercept + eta))
    }
    if (length(unique(y)) > 1) return(y)
  }
}

problem_formula <- function(plan, labels) {
  scores <- paste(labels, collapse = " + ")
  terms <- switch(plan$kind,
    strata = paste("g +", scores), interaction = paste0("g * (", scores, ")"),
    matched = paste("factor(set) +", scores), scores
  )
  response <- if (plan$family == "binomial") "cbind(y, trials - y)" else "y"
  paste(response, "~", terms, if (plan$offset) "+ offset(log(exposure))")
}

draw_problem <- function() {
  plan <- draw_plan()
  group <- draw_groups(plan)
  n <- length(group)
  shared <- if (max(group) > 1) 0.6 * normal(max(group))[group] + 0.8 * normal(n) else normal(n)
  covariates <- draw_covariates(n, plan$covariates, shared)
  # Follow-up times for counts; for a logistic model, the sampling fractions of three groups.
  exposure <- if (plan$family == "poisson") ceiling(12 * exp(0.7 * normal(n))) else 2^whole(0, 2, n)
  trials <- if (plan$family == "binomial") whole(2, log_uniform(4, 40), n) else rep(1, n)
  eta <- draw_predictor(plan, covariates, group) + plan$offset * log(exposure)
  y <- draw_outcome(plan, eta, group, trials)
  data <- data.frame(y, covariates, trials, exposure, g = factor(group), set = group)
  key <- switch(plan$sorted,
    outcome = y, covariate = covariates[[1]],
    no = if (plan$kind == "matched") group else stats::runif(n)
  )
  data <- data[order(key), ]
  row.names(data) <- NULL
  formula <- trimws(problem_formula(plan, names(covariates)))
  family <- if (plan$family == "poisson") quote(stats::poisson) else quote(stats::binomial)
  # Separated data draw warnings from glm(), and are kept: users meet them too.
  fit <- suppressWarnings(eval(bquote(stats::glm(.(str2lang(formula)), .(family), data))))
  description <- data.frame(
    family = plan$family, rows = n, covariates = plan$covariates, kind = plan$kind,
    events = sum(y), offset = plan$offset, misfit = plan$misfit, sorted = plan$sorted, formula
  )
  list(fit = fit, description = description)
}

# Evaluates `work` on a stream of its own, and puts the caller's back.
with_own_stream <- function(seed, work) {
  stream <- globalenv()[[".Random.seed"]]
  kinds <- RNGkind()
  on.exit({
    suppressWarnings(RNGkind(kinds[1], kinds[2], kinds[3]))
    if (is.null(stream)) {
      rm(".Random.seed", envir = globalenv())
    } else {
      assign(".Random.seed", stream, globalenv()) # nolint: object_name_linter.
    }
  })
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
  work
}

# A list: the `fit`, a glm, and its `description`, a data frame of one row.
regression_problem <- function(seed) with_own_stream(seed, draw_problem())
