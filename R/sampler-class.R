# A sampler is one record that says what it can do and what it would cost.

sampler_names <- c("auto", "enumerate", "direct", "walk", "actor-critic")

# `serves` holds the values of the argument `sampler` under which it may run. Each function takes
# the fiber and the request, and the last two also the `rival`, which is the best plan so far or
# NULL.
#
#   cost      the work of finding its plan, about a nanosecond a unit
#   obstacle  NULL, or why it cannot serve, in words for the user ("" if they need none)
#   plan      its plan; or NULL or such words, if it finds on trying that it cannot serve
new_sampler <- function(serves, cost, plan, obstacle = function(f, request, rival) NULL) {
  stopifnot(serves %in% sampler_names, is.function(cost), is.function(obstacle), is.function(plan))
  list(serves = serves, cost = cost, obstacle = obstacle, plan = plan)
}

is_searchable <- function(f) {
  inherits(f, "cell_fiber") ||
    (inherits(f, "graph_fiber") && graph_cell_count(f$graph) <= most_searched_pairs)
}
