# Is the error of an estimated small p-value honest, and what does the estimate cost as the p-value
# shrinks? Random fibers whose exact tails lie between 1e-5 and 1e-60.
source("common.R")

n_fibers <- 200
statistics <- c("pearson", "deviance", "probability")

estimate <- function(case) {
  control <- fiber_control(refine = "tail")
  tests <- fiber_gof(case$x, case$model, statistic = case$statistic, control = control)$tests
  list(
    log10_p = tests$log10.p, relative_se = tests$mc_se / tests$p.value,
    doubt = tests$method != "tail"
  )
}

# Uneven margins make the rare cells that rule the tail of Pearson's statistic.
associated_table <- function(extent, total) {
  margins <- lapply(extent, function(k) exp(stats::rnorm(k, sd = stats::runif(1, 0, 1.2))))
  association <- exp(stats::rnorm(prod(extent), sd = stats::runif(1, 1, 4)))
  chances <- Reduce(outer, margins) * association
  # Scaled back toward those margins, or one cell would take nearly all.
  for (axis in rep(seq_along(extent), 5)) {
    chances <- sweep(chances, axis, margins[[axis]] / apply(chances, axis, sum), `*`)
  }
  array(stats::rmultinom(1, total, chances), extent)
}

# Each shape is its extent, and then the largest total at which it can usually be enumerated.
enumerated_case <- function(model, ...) {
  shapes <- list(...)
  function(depth) {
    shape <- shapes[[sample.int(length(shapes), 1)]]
    total <- round(shape[length(shape)] * stats::runif(1, 0.4, 1))
    x <- associated_table(shape[-length(shape)], total)
    f <- fiber(x, model)
    deviance <- 2 * sum(x * log(x / f$expected), na.rm = TRUE)
    if (stats::pchisq(deviance, f$df, lower.tail = FALSE) > 10^-depth) return(NULL)
    statistic <- sample(statistics, 1, prob = c(2, 1, 1))
    fit <- fiber_gof(f, statistic = statistic, sampler = "enumerate")
    list(x = x, model = model, statistic = statistic, exact = log10(fit$p.value))
  }
}

# Kept to small counts and moderate tails, where fisher.test() is quick and has its digits.
fisher_case <- function(depth) {
  x <- associated_table(sample(4:5, 2, replace = TRUE), sample(25:45, 1))
  p <- stats::fisher.test(x, workspace = 2e7)$p.value
  list(x = x, statistic = "probability", exact = if (p > 1e-10) log10(p) else NA)
}

# With equal margins, every statistic is largest at the k! tables that have one full cell in a row.
diagonal_case <- function(depth) {
  k <- sample(3:8, 1)
  n <- sample(2:15, 1)
  exact <- (lfactorial(k) + k * lfactorial(n) - lfactorial(k * n)) / log(10)
  list(x = diag(n, k), statistic = sample(statistics, 1), exact = exact)
}

kinds <- list(
  "two-way" = enumerated_case(NULL, c(2, 4, 400), c(2, 7, 120), c(3, 3, 200), c(3, 4, 80)),
  "sparse two-way" = enumerated_case(NULL, c(4, 4, 42), c(3, 6, 38), c(5, 5, 22)),
  "quasi-independence" = enumerated_case("quasi-independence", c(4, 4, 160), c(5, 5, 40)),
  "no three-way" = enumerated_case("no-three-way", c(2, 3, 3, 400), c(3, 3, 3, 200)),
  "strata" = enumerated_case(list(c(1, 3), c(2, 3)), c(2, 2, 4, 300), c(2, 3, 3, 110)),
  "fisher.test()" = fisher_case,
  "diagonal" = diagonal_case
)
shares <- c(5, 4, 3, 4, 2, 1, 1)

# Deep tails are rare, so each case asks for a depth, and asks for less after each failure.
draw_case <- function(kind) {
  depth <- stats::runif(1, 5, 70)
  repeat {
    case <- tryCatch(suppressWarnings(kinds[[kind]](depth)), fibergof_error = function(e) NULL)
    if (isTRUE(case$exact <= -5 && case$exact >= -60)) return(c(case, kind = kind))
    depth <- max(5, 0.96 * depth)
  }
}

measure <- function(case) {
  run <- timed(suppressWarnings(estimate(case)))
  found <- run$value
  data.frame(
    kind = case$kind, extent = paste(dim(case$x), collapse = "x"), total = sum(case$x),
    statistic = case$statistic,
    # As text, since publish() would round them to three digits.
    exact_log10_p = sprintf("%.4f", case$exact), log10_p = sprintf("%.4f", found$log10_p),
    relative_se = found$relative_se, doubt = found$doubt,
    errors_off = if (found$doubt) NA else (1 - 10^(case$exact - found$log10_p)) / found$relative_se,
    seconds = run$seconds
  )
}

cases <- lapply(rep_len(rep(names(kinds), shares), n_fibers), draw_case)
results <- do.call(rbind, lapply(cases, measure))
publish(results, "tails")

off <- abs(results$errors_off[!results$doubt])
cat(sprintf(
  "%d doubted. Of the others, %.1f%% are within two errors, and the worst is off by %.1f.\n",
  sum(results$doubt), 100 * mean(off <= 2), max(off)
))
depth <- cut(-as.double(results$exact_log10_p), c(5, 10, 20, 40, 60), include.lowest = TRUE)
print(tapply(results$seconds, depth, stats::median))
stopifnot(off <= 5)
