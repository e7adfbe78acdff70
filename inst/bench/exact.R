# Exact p-values of Fisher's test, beside fisher.test(), on one thread.
source("common.R")

by_rows <- function(n, ...) matrix(c(...), nrow = n, byrow = TRUE)

tables <- list(
  "2 x 2, n = 40" = random_table(c(2, 2), 40),
  "2 x 8, n = 60" = random_table(c(2, 8), 60),
  "3 x 6, n = 32 (mtcars)" = table(mtcars$gear, mtcars$carb),
  "3 x 3, n = 120, p near 1e-12" = by_rows(3, 30, 10, 3, 8, 25, 9, 2, 9, 24),
  "4 x 4, n = 80" = random_table(c(4, 4), 80),
  "5 x 5, n = 45" = random_table(c(5, 5), 45),
  "3 x 4, n = 500" = random_table(c(3, 4), 500)
)
p_only <- fiber_control(threads = 1, keep_null = FALSE)

milliseconds <- function(call) {
  n <- ceiling(0.5 / max(2e-4, timed(call())$seconds))
  1000 * timed(for (k in seq_len(n)) call())$seconds / n
}

publish(rows_of(tables, function(x) {
  ours <- function() fiber_gof(x, statistic = "probability", control = p_only)$p.value
  theirs <- function() stats::fisher.test(x, workspace = workspace)$p.value
  workspace <- 2e5 # the default, which is quickest where it is enough
  if (inherits(try(theirs(), silent = TRUE), "try-error")) workspace <- 2e7
  stopifnot(abs(ours() / theirs() - 1) < 1e-6)
  times <- data.frame(fibergof = milliseconds(ours), fisher = milliseconds(theirs))
  cbind(times, ratio = times$fisher / times$fibergof)
}), "exact")
