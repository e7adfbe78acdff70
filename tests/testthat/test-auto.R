test_that("\"auto\" learns where detours matter and the sample is large", {
  skip_on_cran()
  set.seed(1)
  # Latin squares with a quarter of their entries forbidden, which short moves hardly ever leave.
  square <- latin_square(6)
  forbidden <- square == 0 & floor(1000 * abs(sin(seq_along(square)))) %% 4 == 0
  f <- fiber(square, "no-three-way", structural_zeros = forbidden)
  # The choice rests on the pilot, so no thinning changes nothing but the cost of this test.
  control <- fiber_control(threads = 1, thin = 1)
  # The pilot is noisy, and keeps the unlearned chain for a few seeds.
  for (attempt in 1:5) {
    fit <- ignoring_mixing(fiber_gof(f, n_samples = 1e5, control = control))
    if (fit$sampler == "actor-critic") break
  }
  expect_identical(fit$sampler, "actor-critic")
  expect_s3_class(fit$policy, "fiber_policy")
  expect_gt(fit$policy$steps, 0)
})

test_that("\"auto\" does not learn where a walk is cheap", {
  set.seed(2)
  fit <- fiber_gof(HairEyeColor, ~ .^2, n_samples = 1e5, control = fiber_control(threads = 1))
  expect_identical(fit$sampler, "walk")
  expect_null(fit$policy)
})
