test_that("a program has the same solution here and in a fork, which draws no random numbers", {
  a <- fiber(c(1, 1, 1), rbind(1, 1:3))$design
  solve <- function(...) solve_program(c(0, 0, 1), a, c(4, 7), numeric(3), rep(Inf, 3), ...)
  set.seed(1)
  seed <- .Random.seed
  expect_equal(solve()$solution, c(2.5, 0, 1.5))
  expect_identical(solve(most_quick_entries = 0), solve())
  expect_identical(.Random.seed, seed)
  expect_null(solve_program(c(0, 0, 1), a, c(4, 7), rep(-Inf, 3), rep(Inf, 3), 0))
  expect_fault(solve_program(c(0, 0, 1), a, c(4, 99), numeric(3), rep(Inf, 3)), "limit")
})

test_that("an interrupt ends the fork, and a fork that dies gives nothing", {
  skip_without_interrupts()
  skip_if_not(can_fork())
  parent <- Sys.getpid()
  record <- tempfile()
  on.exit(unlink(record))
  endless <- function() {
    writeLines(format(Sys.getpid()), record)
    tools::pskill(parent, tools::SIGINT)
    Sys.sleep(20)
  }
  expect_identical(tryCatch(interruptibly(endless()), interrupt = function(e) "stopped"), "stopped")
  is_alive <- function() tools::pskill(as.integer(readLines(record)), 0)
  for (attempt in 1:500) if (is_alive()) Sys.sleep(0.02)
  expect_false(is_alive())
  expect_null(interruptibly(tools::pskill(Sys.getpid(), tools::SIGKILL)))
})

test_that("a fork that is stuck is given up, and a graphical front end is never forked", {
  expect_false(can_fork("RStudio") || can_fork("AQUA"))
  skip_if_not(can_fork())
  expect_null(interruptibly(list(Sys.sleep(20), "finished"), seconds = 0.2))
})
