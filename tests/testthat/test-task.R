test_that("memory that runs out gives a limit error, and other errors keep their class", {
  f <- fiber(matrix(5, 3, 3))
  before <- mem.maxVSize()
  on.exit(mem.maxVSize(before))
  skip_if(mem.maxVSize(gc()["Vcells", 4] + 100) > 700, "R's heap is already large")
  expect_fault(fiber_gof(f, sampler = "direct", n_samples = 1e8), "limit", "not enough memory")
  expect_error(as_task(stop("another cause")), "^another cause$", class = "simpleError")
})
