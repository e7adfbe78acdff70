test_that("fibers print their size, and how the data were read", {
  cases <- data.frame(
    smoker = c("no", "yes", "no", "yes", NA, "no"), ill = c("no", "no", "yes", "yes", "no", "no")
  )
  tally <- data.frame(
    site = c("a", "a", "a", "b", "b", "b", "c", "c"),
    kind = c("x", "y", "z", "x", "y", "z", "x", "y"), n = c(3, 1, 4, 1, 5, 9, 2, 6)
  )
  expect_printouts(
    "a matrix" = fiber(sparse4),
    "a formula" = fiber(HairEyeColor, ~ .^2),
    "structural zeros" = fiber(nber, "no-three-way", structural_zeros = nber == 0),
    "a design matrix" = fiber(c(3, 1, 4, 1, 5), rbind(1, 1:5)),
    "a graph" = fiber(ring(8), "beta"),
    "a row for each case" = fiber(cases),
    "a column of counts" = fiber(tally),
    "a logistic fit" = fiber(stats::glm(am ~ factor(cyl), "binomial", mtcars))
  )
})

test_that("enumerated results print exact numbers", {
  tea <- by_rows(2, 3, 1, 1, 3)
  pets <- as.table(by_rows(3, 6, 1, 0, 2, 3, 1, 0, 2, 4))
  dimnames(pets) <- list(home = c("flat", "house", "farm"), pet = c("cat", "dog", "goat"))
  lone <- by_rows(2, 3, 0, 2, 0)
  doses <- data.frame(dose = c(1, 2, 4, 8), died = c(1, 0, 5, 4), lived = c(4, 6, 1, 2))
  fit <- stats::glm(cbind(died, lived) ~ dose, "binomial", doses)
  expect_printouts(
    "one statistic" = fiber_gof(tea),
    "two statistics" = fiber_gof(pets, statistic = c("deviance", "probability")),
    "another target and tail" = fiber_gof(pets, target = "uniform", alternative = "less"),
    "a summary" = summary(fiber_gof(pets), n = 3),
    "Fisher's test" = fiber_gof(pets, statistic = "probability"),
    "the summary of a fit" = summary(fiber_gof(fit), n = 2),
    "a presence matrix" = fiber_gof(by_rows(2, 1, 1, 0, 0, 0, 1, 1, 0), "rasch", statistic = sum),
    "one point" = fiber_gof(lone),
    "a constant statistic" = fiber_gof(diag(3), "independence")
  )
})

test_that("sampled results say how they were sampled", {
  set.seed(1)
  close <- by_rows(3, 9, 5, 4, 6, 8, 7, 3, 6, 11)
  test <- function(x, ..., replicates = 1) {
    control <- fiber_control(threads = 1, replicates = replicates)
    fiber_gof(x, ..., n_samples = 999, control = control)
  }
  expect_printouts(
    "direct" = test(close, sampler = "direct"),
    "walk" = test(close, sampler = "walk"),
    "actor-critic" = test(close, sampler = "actor-critic"),
    "replicates" = test(close, replicates = 5),
    "no hits" = test(margin.table(HairEyeColor, 1:2)),
    "swaps" = test(ring(20), "beta", statistic = function(x) sum(x[1:10, 1:10] * (1:10 %% 3 - 1))),
    transform = mask_sampled
  )
  expect_printouts("a summary" = summary(test(close, sampler = "direct"), n = 2),
                   transform = mask_numbers)
})

test_that("policies, explorations and splits print what they hold", {
  set.seed(2)
  f <- fiber(by_rows(2, 2, 1, 1, 2))
  policy <- fiber_train(fiber(sparse4), steps = 2000)
  two_rings <- igraph::make_graph(c(rbind(1:12, c(2:6, 1, 8:12, 7)), 1, 7), directed = FALSE)
  parts <- fiber_split(two_rings, "bridge-cut")
  expect_printouts(
    "a sequential policy" = policy,
    "a Gaussian policy" = fiber_train(f, policy = "gaussian", reward = "paper", steps = 100),
    "an exploration" = fiber_explore(f, n_steps = 2000, steps = 100),
    "a split" = parts,
    transform = mask_sampled
  )
  expect_printouts(
    "the summary of a policy" = summary(policy),
    "an exploration of parts" = fiber_explore(parts, n_steps = 200, steps = 100),
    transform = mask_numbers
  )
})

test_that("errors about the data say what is wrong", {
  expect_conditions(
    "a negative count" = fiber(by_rows(2, 1, -2, 3, 4)),
    "a fraction" = fiber(by_rows(2, 1, 2.5, 3, 4)),
    "a missing count" = fiber(by_rows(2, 1, NA, 3, 4)),
    "no cells" = fiber(matrix(0, 0, 0)),
    "not data" = fiber(sum),
    "loops" = fiber(ring(5) + diag(5), "beta"),
    "weights" = fiber(2 * ring(5), "beta"),
    "a count in a structural zero" = fiber(sparse4, structural_zeros = sparse4 > 0),
    "a count above its bound" = fiber(sparse4, upper = 1)
  )
})

test_that("errors about the model say what is wrong", {
  expect_conditions(
    "an unknown name" = fiber(HairEyeColor, "no-such-model"),
    "an unknown variable" = fiber(HairEyeColor, ~ Hair + Colour),
    "an unknown margin" = fiber(HairEyeColor, list(1, 4)),
    "a design of the wrong size" = fiber(1:4, matrix(1, 1, 3)),
    "no blocks" = fiber(ring(5), "sbm"),
    "a move that changes a total" = fiber(sparse4, moves = cbind(c(1, rep(0, 15)))),
    "models not nested" = fiber_gof(HairEyeColor, ~ .^2, against = ~ Hair + Eye + Sex),
    "nothing to learn" = fiber_train(fiber(by_rows(2, 3, 0, 2, 0)))
  )
})

test_that("errors about other arguments name them", {
  f <- fiber(sparse4)
  expect_conditions(
    "no draws" = fiber_gof(f, n_samples = 0),
    "an unknown sampler" = fiber_gof(f, sampler = "gibbs"),
    "an unknown statistic" = fiber_gof(f, statistic = "chi"),
    "not a control" = fiber_gof(f, control = 1),
    "a named second factor" = fiber_gof(1:4, y = 1:4),
    "a misspelt setting" = fiber_control(thinn = 2),
    "a number out of range" = fiber_control(lambda = 2),
    "not a flag" = fiber_control(progress = NA),
    "an unnamed argument" = fiber_sample(f, 1, "uniform"),
    "not a fiber" = fiber_sample(sparse4),
    "not a graph" = fiber_split(sparse4)
  )
})

test_that("limits, edited objects and faulty statistics have errors of their own", {
  f <- fiber(sparse4)
  expect_conditions(
    "too many points" = fiber_enumerate(f, limit = 10),
    "too many draws" = fiber_gof(f, n_samples = 1e12),
    "an edited fiber" = fiber_gof(replace(f, "df", 1)),
    "a statistic that fails" = fiber_gof(f, statistic = function(x) stop("no luck")),
    "a statistic with a missing entry" = fiber_gof(f, statistic = function(x) c(1, NA))
  )
})

test_that("warnings say what may have been meant, and what to do", {
  set.seed(3)
  expect_conditions(
    "a variable left out" = fiber(as.data.frame(HairEyeColor), ~ Hair + Eye),
    "NA as text" = fiber(data.frame(a = c("p", "q", "NA"), b = gl(2, 3))),
    "a tail of Fisher's test" = fiber_gof(sparse4, statistic = "probability", alternative = "less")
  )
  stuck <- fiber_control(threads = 1, thin = 1)
  expect_conditions(
    "bad mixing" = fiber_gof(HairEyeColor, ~ .^2, n_samples = 99, control = stuck),
    # Which doubts arise depends on the draws.
    transform = function(lines) sub("model: .*[.] A small", "model: <doubts>. A small", lines)
  )
})
