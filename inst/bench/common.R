# Shared by the benchmarks, which are run from this directory and write to results/.
library(fibergof)
set.seed(1)

timed <- function(work) {
  seconds <- system.time(value <- work)[["elapsed"]]
  list(value = value, seconds = seconds)
}

publish <- function(table, name) {
  numbers <- vapply(table, is.double, NA)
  table[numbers] <- lapply(table[numbers], signif, 3)
  print(table, row.names = FALSE)
  utils::write.csv(table, file.path("results", paste0(name, ".csv")), row.names = FALSE)
}

rows_of <- function(cases, measure) {
  do.call(
    rbind, Map(function(name, case) data.frame(case = name, measure(case)), names(cases), cases)
  )
}

random_table <- function(extent, total) {
  array(stats::rmultinom(1, total, rep(1, prod(extent))), extent)
}

# Effective draws of the first statistic a second, for the whole call.
draw_rate <- function(arguments, n, ...) {
  control <- fiber_control(..., threads = 1)
  run <- timed(do.call(fiber_gof, c(arguments, list(n_samples = n, control = control))))
  run$value$tests$ess[1] / run$seconds
}

# Time and peak memory (Linux). The script `name` runs itself again for each of the `cases`.
publish_costs <- function(cases, name) {
  chosen <- commandArgs(TRUE)
  if (length(chosen) == 1) {
    run <- timed(eval(cases[[as.integer(chosen)]], globalenv()))
    peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
    cat(run$seconds, as.double(gsub("\\D", "", peak)) / 1024, c(run$value$tests$ess, NA)[1])
    return(invisible())
  }
  publish(rows_of(stats::setNames(seq_along(cases), names(cases)), function(k) {
    printed <- system2("Rscript", c(paste0(name, ".R"), k), stdout = TRUE)
    figures <- scan(text = printed, quiet = TRUE)
    list(seconds = figures[1], peak_mb = figures[2], effective_draws = figures[3])
  }), name)
}
