# Stars whose draws come in batches. The draws of a batch share a merge, and the next merge is made
# around the last of them.

# The number of draws from one merge, for a sample with arms of these lengths.
batch_size <- function(redraws, arms) {
  n <- sum(arms)
  affordable <- merging_budget * max(1, n / default_draws) / length(arms) /
    max(1, redraws$merge_work)
  cheap <- cheap_share * affordable
  wanted <- max(arms) / max(1, min(batch_share * redraws$yield, most_yield))
  # A fiber of few points has a poor yield however complete the merges, so few of them will do.
  wanted <- min(wanted, max(cheap, max(arms) / most_yield, enough_merges / length(arms)))
  wanted <- max(wanted, min(cheap, ample_batches))
  ceiling(max(arms) / max(1, min(ceiling(wanted), floor(affordable))))
}

batch_lengths <- function(n, size) c(rep(size, n %/% size), if (n %% size > 0) n %% size)

# Like draw_stars(), with the data at a uniformly random draw of a star. Gives the `lengths` of the
# arms and the sizes of the `batches` in each, in the order of their rows, and the data's `depth`.
draw_batches <- function(collector, job, state, n, control) {
  arms <- even_lengths(n, control$arms)
  size <- job$engine$batch <- batch_size(job$engine$redraws, arms)
  stars <- lapply(n * (seq_len(control$replicates) - 1), function(rows_before) {
    node <- sample.int(n + 1, 1) - 1
    own <- findInterval(node - 1, c(0, cumsum(arms)))
    hub <- list(state)
    depth <- 0
    if (own > 0) {
      depth <- node - sum(arms[seq_len(own - 1)])
      hub <- draw_own_arm(collector, job, state, arms[own], depth, rows_before)
    }
    others <- arms[seq_along(arms) != own]
    outward <- with_arms(job, hub, others, 1, rep(1, length(others)))
    collect_arms(collector, outward, rows_before + sum(arms[own]) + first_positions(others))
    list(lengths = as.integer(c(arms[own], others)), depth = depth)
  })
  c(stars[[1]], list(batches = lapply(stars[[1]]$lengths, batch_lengths, size)))
}

# The data are draw `depth` of an arm. Their merge gives the rest of their batch and the point that
# it was made around, from which the arm is run back to the hub. Gives the hub.
draw_own_arm <- function(collector, job, state, length, depth, rows_before) {
  size <- job$engine$batch
  inner <- (depth - 1) %/% size * size
  own <- min(size, length - inner)
  outer <- length - inner - own
  seed <- draw_seeds(1)
  same_merge <- function(n) with_arms(job, list(state), n, 1, seeds = seed, keep_ends = TRUE)
  inward <- collect_arms(collector, same_merge(own), rows_before + inner + 1)
  is_last <- depth == inner + own
  outward <- if (outer == 0 || is_last) list(state) else run_here(same_merge(1))$ends
  job <- with_arms(job, c(inward, outward), c(inner, outer), 1, keep_ends = TRUE)
  collect_arms(collector, job, rows_before + c(inner, inner + own + 1), by = c(-1, 1))[1]
}
