# Saves objects of the current format, which every later release must open. Run it once for each
# new format version, from the package's root, and never overwrite an older file.
library(fibergof)
set.seed(1)
ring <- igraph::make_ring(8)
table <- fiber(band4)
saved <- list(
  table = table, graph = fiber(ring), parts = fiber_split(ring),
  sequential = fiber_train(table, steps = 200),
  gaussian = fiber_train(table, policy = "gaussian", layers = 4, steps = 200),
  enumerated = fiber_gof(table, statistic = "deviance"),
  sampled = fiber_gof(HairEyeColor, ~ .^2, n_samples = 199)
)
file <- sprintf("tests/testthat/fixtures/format-%d.rds", table$format)
stopifnot(!file.exists(file))
saveRDS(saved, file, compress = "xz")
