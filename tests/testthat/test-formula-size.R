test_that("the bound on a formula's terms is never below their number, and exact for powers", {
  skip_if_quick()
  set.seed(1)
  data <- as.data.frame(diag(6))
  random_part <- function(depth) {
    if (depth == 0) return(as.name(sample(c(names(data), "."), 1)))
    operator <- sample(c("+", "-", "*", ":", "/", "%in%", "^"), 1)
    right <- if (operator == "^") sample(2:3, 1) else call("(", random_part(sample(depth, 1) - 1))
    call(operator, call("(", random_part(depth - 1)), right)
  }
  gap <- function(right) {
    terms <- stats::terms(stats::as.formula(call("~", right)), data = data)
    expansion_size(right, names(data))$terms - length(labels(terms))
  }
  expect_gte(min(replicate(300, gap(random_part(3)))), 0)
  powers <- alist(.^3, (V1 + V2 + log(V3))^5, . * .^6, (. - V1 - V2)^2 - 1)
  expect_equal(vapply(powers, gap, 0), rep(0, 4))
  long <- Reduce(function(left, k) call("+", left, as.name(paste0("x", k))), 1:3000, quote(a:b))
  expect_equal(expansion_size(long, character())$terms, 3001)
})
