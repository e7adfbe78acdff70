# Fibers of one point, which need no sample.

only_point <- function(f, request, work) {
  if (is_searchable(f)) try_enumeration(as_cell_fiber(f), request, most_points = 1, work)
}

# A fiber with no degrees of freedom needs no search, however large the data.
point_sampler <- new_sampler(
  serves = c("auto", "direct", "walk", "actor-critic"),
  cost = function(f, request) point_search_work[["first"]],
  plan = function(f, request, rival) {
    if (f$df == 0) return(enumerated_plan(f, observed_state(f), 0))
    if (request$sampler %in% c("walk", "actor-critic")) {
      only_point(f, request, point_search_work[["first"]])
    }
  }
)

# A chain that never moves may have nowhere to go.
stuck_sampler <- new_sampler(
  serves = c("auto", "walk", "actor-critic"),
  cost = function(f, request) point_search_work[["last"]],
  obstacle = function(f, request, rival) if (!identical(rival$pilot$slowest, Inf)) "",
  plan = function(f, request, rival) only_point(f, request, point_search_work[["last"]])
)
