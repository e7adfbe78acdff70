# Independent draws by a recursion over the totals, with all the work that a user who asks allows.

recursion_sampler <- new_sampler(
  serves = "direct",
  cost = function(f, request) direct_budget[["work"]],
  plan = function(f, request, rival) {
    if (is_searchable(f)) {
      f <- as_cell_fiber(f)
      redraws <- find_redraws(f, request$target, direct_budget[["work"]], merge_work = 0)
      if (!is.null(redraws)) return(new_redraw_plan(f, redraws))
    }
    "a recursion over the totals would take too much time or memory"
  }
)
