# Independent draws where the only total is the number of cases, as with given probabilities.

is_multinomial <- function(f, target) {
  inherits(f, "table_fiber") && target == "conditional" && f$design$nrow == 1 &&
    identical(f$design$x, rep(1L, length(f$counts))) && all(f$upper[!f$structural] == Inf)
}

multinomial_sampler <- new_sampler(
  serves = c("auto", "direct"),
  cost = function(f, request) length(f[["counts"]]),
  obstacle = function(f, request, rival) if (!is_multinomial(f, request$target)) "",
  plan = function(f, request, rival) {
    independent_plan(f, list(kind = "multinomial", cells = free_cells(f), n_cases = sum(f$counts)))
  }
)
