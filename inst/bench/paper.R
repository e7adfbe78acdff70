# The experiments of Gvozdanovic and Petrovic (arXiv:2405.13950), for vignette("paper").
# The argument is the path of the authors' nextComponentMtx.txt.
source("common.R")
path <- commandArgs(TRUE)[1]
if (is.na(path)) {
  stop("Give the path of nextComponentMtx.txt; vignette(\"paper\") says where it is.")
}

train <- function(f, ..., steps = 1e5) {
  fiber_train(f, ..., policy = "gaussian", reward = "paper", steps = steps)
}

coauthors <- 1 * (as.matrix(utils::read.table(path)) != 0)
dimnames(coauthors) <- NULL
settings <- list(
  "multigraph, uniform" = list(TRUE, "uniform"),
  "multigraph, conditional" = list(TRUE, "conditional"),
  "simple graph" = list(FALSE, "conditional")
)
coauthorship <- rows_of(settings, function(setting) {
  f <- fiber(coauthors, "beta", multigraph = setting[[1]])
  test <- function(sampler) {
    timed(fiber_gof(f, target = setting[[2]], n_samples = 5e4, sampler = sampler))
  }
  runs <- lapply(c("actor-critic", "walk"), test)
  do.call(rbind, lapply(runs, function(run) {
    data.frame(
      sampler = run$value$sampler, run$value$tests[c("p.value", "mc_se")], seconds = run$seconds
    )
  }))
})

adjacent_minors <- kronecker(t(diff(diag(4))), t(diff(diag(4))))
tables <- list(sparse4 = sparse4, band4 = band4, "hair and eye" = margin.table(HairEyeColor, 1:2))
fibers <- c(
  lapply(tables, fiber),
  stats::setNames(
    lapply(tables, fiber, basis = adjacent_minors), paste0(names(tables), ", bad basis")
  ),
  list(NBER = fiber(nber, "no-three-way", structural_zeros = nber == 0))
)
replicates <- lapply(fibers, function(f) {
  lapply(c(uniform = "uniform", conditional = "conditional"), function(target) {
    run <- timed(fiber_gof(
      f,
      target = target, n_samples = 100, policy = train(f, target = target),
      control = fiber_control(replicates = 100, arms = 100)
    ))
    precise <- fiber_gof(f, target = target, n_samples = 1e5)$p.value
    list(p = run$value$replicates[, 1], seconds = run$seconds, precise = precise)
  })
})

sizes <- expand.grid(
  policy = c("gaussian", "sequential"), p = c(0.5, 0.3, 0.1), n = c(1000, 2000, 3000),
  stringsAsFactors = FALSE
)
explore <- function(policy, p, n) {
  g <- igraph::sample_gnp(n, p)
  run <- timed(
    fiber_explore(fiber_split(g, "induced", 10), policy, 1000, reward = "paper", steps = 1000)
  )
  data.frame(
    parts = nrow(run$value$parts), visited = sum(run$value$parts$points),
    log10_product = run$value$log10_points, seconds = run$seconds
  )
}
exploration <- cbind(sizes, do.call(rbind, unname(do.call(Map, c(explore, sizes)))))

interval <- function(runs) {
  half <- stats::qt(0.975, ncol(runs) - 1) * apply(runs, 1, stats::sd) / sqrt(ncol(runs))
  data.frame(mean = rowMeans(runs), low = rowMeans(runs) - half, high = rowMeans(runs) + half)
}
policies <- replicate(10, train(fibers[["sparse4, bad basis"]], steps = 8e4), simplify = FALSE)
by_stretch <- function(policy) colMeans(matrix(policy$history$reward, 10))
convergence <- cbind(step = 1:50 * 1600, interval(vapply(policies, by_stretch, numeric(50))))

untrained <- replicate(10, train(fibers[["sparse4, bad basis"]], steps = 0), simplify = FALSE)
transfer <- do.call(rbind, lapply(c(1, 2, 5, 10, 100), function(scale) {
  larger <- fiber(scale * sparse4)
  points <- function(policy) fiber_explore(larger, policy, 1e4)$points
  runs <- rbind(vapply(policies, points, 0), vapply(untrained, points, 0))
  cbind(scale, policy = c("trained", "untrained"), interval(runs))
}))

# What there was to find.
set.seed(1)
reach <- do.call(rbind, lapply(c(0.5, 0.3, 0.1), function(p) {
  parts <- fiber_split(igraph::sample_gnp(1000, p), "induced", 10)
  found <- function(policy) {
    fiber_explore(parts, policy, 1000, reward = "paper", steps = 1000)$parts$points
  }
  counts <- lapply(parts$fibers, fiber_count)
  stopifnot(vapply(counts, `[[`, 0, "relative_se") == 0)
  points <- cbind(
    gaussian = found("gaussian"), sequential = found("sequential"),
    all = vapply(counts, `[[`, 0, "count")
  )
  data.frame(p, parts = nrow(points), sum = t(colSums(points)), log10 = t(colSums(log10(points))))
}))
scaled <- do.call(rbind, lapply(unique(transfer$scale), function(scale) {
  data.frame(scale, fiber_count(fiber(scale * sparse4)))
}))

results <- mget(c(
  "coauthorship", "replicates", "exploration", "convergence", "transfer", "reach", "scaled"
))
saveRDS(results, file.path("results", "paper.rds"), compress = "xz", version = 2)
