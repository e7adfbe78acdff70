# The default test on generated regression problems, against independent answers.
#
#   Rscript regression.R [first last]
source("common.R")
source("regression-problems.R")
fresh_seeds <- 2001:2300 # lower seeds have served for debugging
slow_seconds <- 20
time_limit <- 3 * slow_seconds
allowed_errors <- 4.5 # a right answer is further out once in 150,000 problems
allowed_slack <- 2e-4 # twice the least p-value of the default sample
statistic_tolerance <- 1e-5 # relative; leaves room for a fit that stops early
verdicts <- c("right", "warned", "wrong", "error", "no answer")

within_time_limit <- function(work) {
  setTimeLimit(elapsed = time_limit)
  on.exit(setTimeLimit())
  work
}

# The result, which is NULL after an error, and the classes of the conditions raised.
attempt <- function(fit) {
  raised <- character()
  note <- function(condition) {
    raised <<- union(raised, class(condition)[1])
    if (inherits(condition, "warning")) invokeRestart("muffleWarning")
  }
  run <- timed( # nolint: object_usage_linter.
    tryCatch(
      withCallingHandlers(within_time_limit(fibergof::fiber_gof(fit)), warning = note), error = note
    )
  )
  if (is.null(run$value) && run$seconds >= time_limit) raised <- "time limit"
  list(result = run$value, seconds = run$seconds, condition = paste(raised, collapse = " "))
}

# A warning counts against the package even if the p-value is right. Another statistic is wrong
# even if its p-value is near.
judge <- function(row) {
  if (is.na(row$p)) return("error")
  if (nzchar(row$condition)) return("warned")
  if (!row$same_statistic) return("wrong")
  if (is.na(row$answer)) return("no answer")
  allowed <- allowed_errors * sqrt(row$mc_se^2 + row$answer_se^2) + allowed_slack
  if (isTRUE(abs(row$p - row$answer) <= allowed)) "right" else "wrong"
}

try_problem <- function(answer) {
  problem <- regression_problem(answer$seed)
  if (!isTRUE(all.equal(problem$description, answer[names(problem$description)],
                        check.attributes = FALSE))) {
    stop("The answer for seed ", answer$seed, " is to another problem: compute it again.")
  }
  set.seed(answer$seed)
  run <- attempt(problem$fit)
  failed <- is.null(run$result)
  test <- if (failed) list(observed = NA, p.value = NA, mc_se = NA) else run$result$tests[1, ]
  gap <- abs(test$observed - answer$observed) / max(1, answer$observed)
  row <- data.frame(
    seed = answer$seed, problem$description, sampler = if (failed) NA else run$result$sampler,
    p = test$p.value, mc_se = test$mc_se, answer = answer$p, answer_se = answer$se,
    same_statistic = isTRUE(gap <= statistic_tolerance), run[c("seconds", "condition")]
  )
  data.frame(row, verdict = judge(row))
}

limits <- as.integer(commandArgs(trailingOnly = TRUE))
seeds <- if (length(limits) > 0) seq(limits[1], limits[length(limits)]) else fresh_seeds
answers <- utils::read.csv(file.path("results", "regression-answers.csv"))
if (!all(seeds %in% answers$seed)) stop("Run regression-answers.R on these seeds first.")
rows <- do.call(rbind, lapply(seeds, function(seed) try_problem(answers[answers$seed == seed, ])))
rows$events <- as.integer(rows$events) # publish() rounds doubles
invisible(utils::capture.output(publish(rows, "regression")))

slow <- rows$seconds > slow_seconds
print(c(table(factor(rows$verdict, verdicts)), slow = sum(slow)))
noted <- rows[rows$verdict != "right" | slow, !names(rows) %in% c("misfit", "offset", "formula")]
if (nrow(noted) > 0) print(noted, row.names = FALSE, digits = 3)
