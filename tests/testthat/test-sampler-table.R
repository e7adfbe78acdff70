# A sampler that notes each try, and whose plan could save `avoidable_work`.
fake_sampler <- function(name, tried, cost = 1, avoidable_work = 0, obstacle = NULL, finds = TRUE) {
  new_sampler(
    c("auto", "walk"), function(f, request) cost,
    obstacle = function(f, request, rival) obstacle,
    plan = function(f, request, rival) {
      tried$names <- c(tried$names, name)
      if (finds) chain_plan(f, list(kind = name), 1, avoidable_work = avoidable_work)
    }
  )
}

test_that("a later sampler is tried only if it costs less than it might save", {
  tried <- new.env()
  rows <- list(
    fake_sampler("barred", tried, obstacle = "no"), fake_sampler("fails", tried, finds = FALSE),
    fake_sampler("slow", tried, avoidable_work = 100), fake_sampler("dear", tried, cost = 200),
    fake_sampler("cheap", tried, cost = 50), fake_sampler("late", tried)
  )
  expect_equal(make_plan(fiber(sparse4), new_request(), rows)$engine$kind, "cheap")
  expect_equal(tried$names, c("fails", "slow", "cheap"))
  expect_fault(
    make_plan(fiber(sparse4), new_request(sampler = "walk"), rows[1:2]), "argument", ": no"
  )
})

test_that("each kind of fiber has its class, also when it was saved without one", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  expect_identical(class(saved$graph), "fiber")
  expect_s3_class(fiber(saved$graph), "graph_fiber")
  expect_s3_class(fiber(saved$table), "table_fiber")
  expect_s3_class(as_cell_fiber(fiber(saved$graph)), "pair_fiber")
  expect_match(printed(saved$sampled), "Read as a 4 x 4 x 2 table")
})

test_that("the hints for a mistyped argument are those of fiber_gof()", {
  expect_setequal(test_arguments, setdiff(names(formals(fiber_gof)), c("x", "model", "...")))
})
