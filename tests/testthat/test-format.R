for (file in dir(test_path("fixtures"), "^format-", full.names = TRUE)) {
  test_that(paste("objects saved as", basename(file), "open whole"), {
    set.seed(1)
    saved <- readRDS(file)
    exact <- fiber_gof(band4, statistic = "deviance")
    expect_equal(fiber_gof(saved$table, statistic = "deviance")$tests, exact$tests)
    expect_equal(as.data.frame(saved$enumerated), exact$tests)
    expect_equal(igraph::degree(fiber_sample(saved$graph, sampler = "walk")[[1]]), rep(2, 8))
    expect_gt(fiber_explore(saved$parts, n_steps = 100, steps = 10)$points, 1)
    for (policy in saved[c("sequential", "gaussian")]) {
      expect_close_p(
        fiber_gof(band4, statistic = "deviance", policy = policy, n_samples = 299), exact$p.value
      )
      expect_equal(fiber_train(saved$table, policy = policy, steps = 100)$steps, 300)
    }
    expect_output(print(summary(saved$sampled)), "199 draws of a Markov chain")
    expect_equal(fitted(saved$sampled), fitted(fiber(HairEyeColor, ~ .^2)))
  })
}

test_that("there is a fixture of the current format", {
  expect_true(file.exists(test_path("fixtures", sprintf("format-%d.rds", format_version))))
})

test_that("an edited, damaged or newer object is an error", {
  f <- fiber(sparse4)
  policy <- fiber_train(f, steps = 100)
  for (field in c("counts", "design", "expected", "free", "kernel", "df", "checksum", "format")) {
    for (value in list(NULL, 0, "text")) {
      expect_fault(fiber_gof(`[[<-`(f, field, value)), "format")
    }
  }
  expect_fault(fiber_gof(`[[<-`(f, "format", 99)), "format", "later release")
  expect_fault(
    fiber_gof(f, policy = `[[<-`(policy, "weights", policy$weights * 2)), "format", "edited"
  )
  expect_fault(fiber_gof(f, policy = `[[<-`(policy, "kind", "other")), "format")
  expect_fault(fiber_gof(structure(1, class = "fiber")), "format")
  ring <- fiber(igraph::make_ring(30))
  ring$graph$model <- "sbm"
  expect_fault(fiber_gof(ring), "format")
})

test_that("the core checks what it is given, even past a forged checksum", {
  f <- unclass(fiber(HairEyeColor, ~ .^2))
  forgeries <- list(
    list(bound = -f$bound), list(spread = f$spread[-1]), list(origin = NA_integer_),
    list(kernel = replace(f$kernel, "i", list(f$kernel$i + 1000L))),
    list(design = replace(f$design, "i", list(rev(f$design$i))))
  )
  for (forgery in forgeries) {
    expect_fault(fiber_gof(seal(replace(f, names(forgery), forgery), "fiber")), "format", "damaged")
  }
})
