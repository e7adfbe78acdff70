# The conditional p-value of Pearson's statistic for each generated problem, without the package.
#
#   Rscript regression-answers.R first last            updates results/regression-answers.csv
#   Rscript regression-answers.R first last thorough   the same with longer lists, for a dispute
#   Rscript regression-answers.R first last rounding   measures the error of the method "rounded"
#
# Methods:
#   enumerated  The search found all of the fiber's weight, but for what `se` allows.
#   sampled     Weighted points of the fiber itself, from independent replicates. Exact in law.
#   rounded     Approximate, for huge fibers only: conditions on coarser scores, and adjusts the
#               statistic linearly for the rest. `se` includes the error that this adds.
#   none        No search came within `worst_se`.
source("regression-problems.R")

boundary_variance <- 1e-9 # a cell with less is fixed, or as good as fixed
option_tail <- 1e-13 # counts further out in a cell's law are left out
tie_share <- 1e-10 # of the statistic: above rounding error, below real differences
wanted_se <- 0.005
fair_se <- 0.01 # enough, once the usual work is spent
poor_se <- 0.03 # with more, coarser scores are tried
worst_se <- 0.05 # an answer with more error could not show a p-value to be wrong
least_replicates <- 12 # fewer would not give a usable standard error
usual_work <- 4e7 # list entries handled, about a second's worth
most_work <- 1.5e8
list_bits <- 10:16 # log2 of the lengths of list to choose from
thorough <- list(list_bits = 16:19, usual_work = 5e8, most_work = 1e9)
wanted_yield <- 9 # log2 of the points in a replicate: the fewest replicates then give `fair_se`
spare_bits <- 4 # collision entropy is ruled by outcomes that the totals mostly exclude
huge_fiber_bits <- 16 # log2 of the fewest points over which to smooth
roundings <- c(1 / 8, 1 / 4, 1 / 2, 1, 2) # units for the scores, in their standard deviations
probe_odds <- 10^-(0:8 / 2) # weights, relative to the data's, of points that a search might miss
convolution_draws <- 2e5 # adds an error of 0.001 at most

# Above what measure_rounding() finds, because it runs on easier problems. With few cells it
# has found an error of 0.12, which is no answer.
rounding_error <- function(rounding, n_cells) {
  if (rounding == 0) 0 else if (n_cells < 100) 0.12 else 0.01 * (1 + rounding)
}

load_merge_tree <- function() {
  folder <- tempfile()
  dir.create(folder)
  file.copy("regression-answers.c", folder)
  home <- setwd(folder)
  on.exit(setwd(home))
  stopifnot(tools::Rcmd("SHLIB regression-answers.c", stdout = FALSE) == 0)
  compiled <- dyn.load(paste0("regression-answers", .Platform$dynlib.ext))
  getNativeSymbolInfo("merge_tree", compiled)
}
merge_tree <- load_merge_tree()

## Cells and their fit. `trials` is infinite for a Poisson cell.

read_cells <- function(fit) {
  frame <- stats::model.frame(fit)
  logistic <- fit$family$family == "binomial"
  cells <- data.frame(
    y = round(fit$y * fit$prior.weights), trials = if (logistic) fit$prior.weights else Inf,
    offset = if (is.null(fit$offset)) 0 else fit$offset,
    set = if ("factor(set)" %in% names(frame)) as.integer(frame[["factor(set)"]]) else 0
  )
  cells$design <- stats::model.matrix(fit)
  stopifnot(cells$design == round(cells$design))
  cells$part <- if (any(startsWith(colnames(cells$design), "g2:"))) as.integer(frame$g) else 1
  if (!logistic || NCOL(frame[[1]]) > 1) return(cells)
  pattern <- do.call(paste, unname(frame[-1]))
  totals <- rowsum(cells[c("y", "trials")], pattern, reorder = FALSE)
  cells <- cells[!duplicated(pattern), ]
  cells[c("y", "trials")] <- totals
  cells
}

with_predictor <- function(cells, eta) {
  cells$eta <- eta
  if (is.finite(cells$trials[1])) {
    cells$mean <- cells$trials * stats::plogis(eta)
    cells$variance <- cells$mean * stats::plogis(-eta)
  } else {
    cells$mean <- cells$variance <- exp(eta)
  }
  cells
}

log_density <- function(x, cells, i = seq_along(x)) {
  eta <- cells$eta[i]
  trials <- cells$trials[i]
  if (is.infinite(trials[1])) return(x * eta - exp(eta) - lfactorial(x))
  lchoose(trials, x) + x * eta + trials * stats::plogis(-eta, log.p = TRUE)
}

# The fitted values of a weighted regression of `score / variance` on the design.
project <- function(score, cells) {
  root <- sqrt(pmax(cells$variance, .Machine$double.xmin))
  coefficients <- qr.coef(qr(root * cells$design, tol = 1e-10), score / root)
  drop(cells$design %*% replace(coefficients, is.na(coefficients), 0))
}

newton_fit <- function(cells, tolerance, most_steps) {
  likelihood <- function(cells) sum(log_density(cells$y, cells))
  for (iteration in seq_len(most_steps)) {
    step <- project(cells$y - cells$mean, cells)
    decrement <- sum(cells$variance * step^2)
    repeat {
      moved <- with_predictor(cells, cells$eta + step)
      if (likelihood(moved) >= likelihood(cells) - 1e-9) break
      step <- step / 2
    }
    cells <- moved
    if (decrement < tolerance) break
  }
  cells
}

# Newton's method drives the variances of boundary cells to 0. The rest are then fitted alone.
free_cells <- function(cells) {
  exposure <- pmin(cells$trials, 1e3)^is.finite(cells$trials) * exp(cells$offset)
  cells <- with_predictor(cells, cells$offset + log(sum(cells$y) / sum(exposure)))
  cells <- newton_fit(cells, boundary_variance / 100, 200)
  cells <- cells[pmax(cells$variance, abs(cells$y - cells$mean)) > boundary_variance, ]
  if (nrow(cells) == 0) return(cells)
  cells <- newton_fit(cells, 1e-20, 5)
  stopifnot(abs(crossprod(cells$design, cells$y - cells$mean)) < 1e-6)
  cells[order(cells$set), ]
}

## A part: cells that share no constraint with the others, as the merge tree reads them.

list_options <- function(cells) {
  end <- function(lower) {
    if (is.infinite(cells$trials[1])) return(stats::qpois(option_tail, cells$mean, lower))
    rarer <- stats::qbinom(option_tail, cells$trials, stats::plogis(-abs(cells$eta)), FALSE)
    if (lower) (cells$eta > 0) * (cells$trials - rarer) else
      ifelse(cells$eta > 0, cells$trials, rarer)
  }
  low <- pmin(end(TRUE), cells$y)
  n <- pmax(end(FALSE), cells$y) - low + 1
  i <- rep(seq_along(n), n)
  x <- sequence(n, low)
  y <- cells$y[i]
  log_p <- log_density(x, cells, i)
  list(
    start = as.integer(c(0, cumsum(n))), change = as.integer(x - y),
    log_odds = log_p - log_density(y, cells, i),
    statistic = (x - y) * (x + y - 2 * cells$mean[i]) / cells$variance[i],
    cell = i, entropy = c(rowsum(-exp(log_p) * log_p, i)) / log(2),
    collision_entropy = -sum(log2(rowsum(exp(2 * log_p), i)))
  )
}

common_divisor <- function(x) {
  divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
  max(1, Reduce(divisor, unique(abs(x))))
}

# About -log2 of the chance that a Gaussian whole number equals its mean.
match_bits <- function(variance) log2(1 + 2 * pi * variance) / 2

# The same for all totals, given those of the matched sets.
design_bits <- function(design, cells) {
  if (cells$set[1] > 0) {
    set <- as.integer(factor(cells$set))
    centre <- rowsum(cells$variance * design, set) / c(rowsum(cells$variance, set))
    design <- design - centre[set, , drop = FALSE]
  }
  decomposition <- qr(sqrt(cells$variance) * design)
  sum(match_bits(diag(decomposition$qr)[seq_len(decomposition$rank)]^2))
}

# With a `rounding`, the statistic loses its regression on the totals. That changes nothing on the
# fiber, and removes the first-order effect of leaving it.
describe_part <- function(cells, rounding = 0) {
  matched <- cells$set[1] > 0
  options <- list_options(cells)
  design <- cells$design[, !startsWith(colnames(cells$design), "factor(set)"), drop = FALSE]
  design <- sweep(design, 2, apply(design, 2, common_divisor), "/")
  if (rounding > 0) {
    moments <- stats::cov.wt(design, cells$variance / sum(cells$variance), method = "ML")
    unit <- pmax(1, floor(rounding * sqrt(diag(moments$cov))))
    design <- floor(sweep(design, 2, unit, "/") + 0.5)
    slope <- project(1 - 2 * cells$mean / cells$trials, cells)
    options$statistic <- options$statistic - slope[options$cell] * options$change
  }
  unit <- if (matched) cells$set else seq_len(nrow(cells))
  entropy <- c(rowsum(options$entropy, unit))
  if (matched) entropy <- entropy - match_bits(c(rowsum(cells$variance, unit)))
  entropy <- pmax(entropy, boundary_variance)
  list(
    design = array(as.integer(design), dim(design)), options = options,
    units = list(c(which(!duplicated(unit)) - 1L, nrow(cells)), entropy, matched),
    entropy = sum(entropy), match_bits = design_bits(design, cells), rounding = rounding,
    collision_share = options$collision_entropy / sum(options$entropy)
  )
}

fiber_bits <- function(part) part$entropy - part$match_bits

## The search.

# How many bits each level fixes, with lists of 2^n. A level can fix n - 1 more than the one below,
# if that leaves it enough of its likeliest outcomes, which would otherwise be rare and very heavy.
# `yield` is log2 of the points in a replicate.
tree_plan <- function(n, part) {
  levels <- seq_len(max(1, floor(log2(length(part$units[[2]]))) - 1))
  entropy <- part$entropy * part$collision_share
  most <- Reduce(
    function(level, below) max(0, min(below + n - 1, entropy / 2^level - n + spare_bits)),
    levels, 0, right = TRUE, accumulate = TRUE
  )[levels]
  needed <- part$match_bits - 2 * n + wanted_yield - (levels - 1) * (n - 1)
  bits <- pmax(0, pmin(floor(most), ceiling(needed)))
  yield <- min(n, 2 * min(n, part$entropy / 2 - bits[1]) + bits[1] - part$match_bits)
  work <- 2^(n + 3.5 + sum(bits > 0)) + 400 * min(part$entropy, nrow(part$design))
  list(size = 2^n, bits = c(128L, as.integer(bits)), yield = yield, work = work)
}

# The cheapest plan that is productive or lists everything, or else the most productive.
choose_plan <- function(part) {
  plans <- lapply(list_bits, tree_plan, part)
  work <- vapply(plans, `[[`, 0, "work")
  yield <- vapply(plans, `[[`, 0, "yield")
  affordable <- work <= max(most_work / least_replicates, min(work))
  ample <- affordable & (yield >= wanted_yield - 1e-9 | list_bits >= part$entropy / 2 + 8)
  plans[[if (any(ample)) which.min(work / ample) else which.max(2^yield / work * affordable)]]
}

within_reach <- function(part) {
  plan <- choose_plan(part)
  plan$yield >= wanted_yield - 1
}

# A replicate's estimate stays unbiased if the points that other replicates found, and the data,
# count with their exact weights. In the mean of these estimates only points seen once are noisy.
pool_replicates <- function(replicates) {
  n <- length(replicates)
  field <- function(name) unlist(lapply(replicates, `[[`, name))
  id <- c(0, field("id"))
  log_weight <- c(0, field("log_weight"))
  replicate <- rep(0:n, c(1, lengths(lapply(replicates, `[[`, "id"))))
  first <- !duplicated(id)
  once <- !id %in% c(0, id[!first])
  exact <- exp(c(0, field("log_odds")) - max(log_weight))
  noisy <- once * exp(log_weight - max(log_weight)) / n
  weight <- (exact * (1 - once / n) + noisy)[first]
  finds <- rowSums(exp(-matrix(field("log_miss"), ncol = n)))
  missed <- max(probe_odds * exp(-finds / 2), min(probe_odds)) * exact[1]
  noisy <- (noisy - once * exact / n)[first] / sum(weight)
  list(
    statistic = c(0, field("statistic"))[first], weight = weight / sum(weight), noisy = noisy,
    replicate = replicate[first], n = n, missed = missed / sum(weight)
  )
}

# `hit` is each point's chance of an extreme statistic. The variance is the larger of those between
# replicates and between points, plus that of one more point on the other side, seen or missed.
tail_estimate <- function(pool, hit) {
  p <- sum(pool$weight * hit)
  influence <- pool$noisy * (hit - p)
  between <- sum(rowsum(influence, pool$replicate)^2) * pool$n / (pool$n - 3)
  one_more <- sum(pool$noisy^2) / max(sum(pool$noisy), .Machine$double.xmin)
  c(p = p, variance = max(between, sum(influence^2)) + one_more^2 + pool$missed^2)
}

search_part <- function(part, tie) {
  plan <- choose_plan(part)
  replicates <- list()
  spent <- 0
  more <- least_replicates
  repeat {
    seeds <- floor(stats::runif(more) * 2^32)
    batch <- lapply(seeds, function(seed) {
      .Call(
        merge_tree, part$design, part$options, part$units, plan$bits, plan$size, log(probe_odds),
        seed
      )
    })
    replicates <- c(replicates, batch)
    spent <- spent + sum(vapply(batch, `[[`, 0, "work"))
    pool <- pool_replicates(replicates)
    se <- sqrt(tail_estimate(pool, pool$statistic >= -tie)[["variance"]])
    more <- floor(pool$n * min(1, most_work / spent - 1))
    done <- more < 2 || se <= if (spent < usual_work) wanted_se else fair_se
    if (done) return(c(pool, se = se, rounding = part$rounding))
  }
}

search_rounded <- function(cells, tie) {
  for (rounding in roundings) {
    part <- describe_part(cells, rounding)
    if (!within_reach(part) && rounding < max(roundings)) next
    pool <- search_part(part, tie)
    if (pool$se <= poor_se) break
  }
  pool
}

solve_part <- function(cells, tie) {
  part <- describe_part(cells)
  # Given the totals of matched sets the fit is off centre, and the linear adjustment would be too.
  if (fiber_bits(part) < huge_fiber_bits || cells$set[1] > 0) return(search_part(part, tie))
  pool <- if (within_reach(part)) search_part(part, tie)
  if (isTRUE(pool$se <= poor_se)) pool else search_rounded(cells, tie)
}

# Each part gives an estimate, against draws of the sum of the others. Their variances add.
combine_parts <- function(pools, tie) {
  if (length(pools) == 1) return(tail_estimate(pools[[1]], pools[[1]]$statistic >= -tie))
  draws <- vapply(pools, function(pool) {
    pool$statistic[category(stats::runif(convolution_draws), pool$weight)]
  }, numeric(convolution_draws))
  estimates <- vapply(seq_along(pools), function(k) {
    shortfall <- stats::ecdf(-rowSums(draws[, -k, drop = FALSE]))
    tail_estimate(pools[[k]], shortfall(pools[[k]]$statistic + tie))
  }, c(p = 0, variance = 0))
  p <- min(1, mean(estimates["p", ]))
  c(p = p, variance = sum(estimates["variance", ]) + p * (1 - p) / convolution_draws)
}

pearson <- function(cells) sum((cells$y - cells$mean)^2 / cells$variance)

regression_answer <- function(fit) {
  cells <- free_cells(read_cells(fit))
  observed <- pearson(cells)
  answer <- function(p, se, method, rounding = 0) data.frame(observed, p, se, method, rounding)
  if (nrow(cells) == 0) return(answer(1, 0, "enumerated"))
  tie <- tie_share * max(1, observed)
  pools <- lapply(split(cells, cells$part), solve_part, tie)
  estimate <- combine_parts(pools, tie)
  rounding <- max(vapply(pools, `[[`, 0, "rounding"))
  se <- sqrt(estimate[["variance"]] + rounding_error(rounding, nrow(cells))^2)
  if (se > worst_se) return(answer(NA, NA, "none"))
  unsure <- sum(vapply(pools, function(pool) sum(pool$noisy) + pool$missed, 0))
  method <- if (rounding > 0) "rounded" else if (unsure < wanted_se) "enumerated" else "sampled"
  answer(estimate[["p"]], se, method, rounding)
}

answer_row <- function(seed) {
  problem <- regression_problem(seed)
  answer <- with_own_stream(-seed, regression_answer(problem$fit))
  answer[1:3] <- Map(signif, answer[1:3], c(10, 5, 3))
  exact_in_law <- answer$method %in% c("enumerated", "sampled")
  data.frame(seed, problem$description, answer, exact_in_law)
}

update_answers <- function(seeds, file = file.path("results", "regression-answers.csv")) {
  answers <- if (file.exists(file)) utils::read.csv(file)
  for (seed in seeds) {
    answers <- rbind(answers[answers$seed != seed, ], answer_row(seed))
    utils::write.csv(answers[order(answers$seed), ], file, row.names = FALSE)
  }
  print(table(answers$method))
}

# Rounds problems that need no rounding, but are otherwise like those that do.
measure_rounding <- function(seeds, least_match_bits = 30) {
  errors <- do.call(rbind, lapply(seeds, function(seed) {
    cells <- free_cells(read_cells(regression_problem(seed)$fit))
    if (length(unique(cells$part)) != 1) return(NULL)
    part <- describe_part(cells)
    alike <- fiber_bits(part) >= huge_fiber_bits && part$match_bits >= least_match_bits
    if (!alike || !within_reach(part)) return(NULL)
    tie <- tie_share * max(1, pearson(cells))
    estimates <- with_own_stream(-seed, vapply(c(0, roundings), function(rounding) {
      combine_parts(list(search_part(describe_part(cells, rounding), tie)), tie)
    }, c(p = 0, variance = 0)))
    data.frame(
      seed, rounding = roundings, error = estimates["p", -1] - estimates["p", 1],
      noise = estimates["variance", -1] + estimates["variance", 1]
    )
  }))
  print(do.call(rbind, lapply(split(errors, errors$rounding), function(e) {
    c(
      problems = nrow(e), mean = mean(e$error), rms = sqrt(mean(e$error^2)),
      rms_noise = sqrt(mean(e$noise)), largest = max(abs(e$error))
    )
  })), digits = 2)
  invisible(errors)
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  seeds <- seq(as.integer(arguments[1]), as.integer(arguments[2]))
  if (identical(arguments[3], "thorough")) list2env(thorough, globalenv())
  if (identical(arguments[3], "rounding")) measure_rounding(seeds) else update_answers(seeds)
}
