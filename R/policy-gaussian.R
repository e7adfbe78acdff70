# The paper's policy, as plain data. Weights are laid out as in src/learn/network.h.

start_gaussian <- function(f, control) {
  basis <- reduced_basis(f)
  widths <- as.integer(c(2 * length(f$free), control$layers, 3 * f$df))
  n_in <- widths[-length(widths)]
  check_limit(sum((n_in + 1) * widths[-1]), "policy weights", "Use the sequential policy.")
  # A small spread lets the paper's reward be met, but makes a chain shuttle.
  least_spread <- if (control$reward == "paper") 0.15 else 0.5
  layer <- function(n_in, n_out, scale = 1, bias = numeric(n_out)) {
    c(stats::rnorm(n_in * n_out, sd = scale / sqrt(n_in)), bias)
  }
  hidden <- Map(layer, n_in[-length(n_in)], control$layers)
  at_first <- c(0.5, (1 - least_spread) / (3 - least_spread), min(0.9, control$mask / f$df))
  output <- layer(n_in[length(n_in)], 3 * f$df, 0.01, rep(stats::qlogis(at_first), each = f$df))
  bound <- control$parameter_bound
  list(
    weights = pmax(-bound, pmin(bound, c(unlist(hidden), output))),
    critic = numeric(n_in[length(n_in)] + 1), widths = widths, free = f$free,
    basis = sparse_spread_rows(basis, f$free, length(f$counts)), least_spread = least_spread,
    coefficients = control$coefficients
  )
}

# On another fiber, inputs and basis vectors that belong to cells no longer free are left out.
equip_gaussian <- function(engine, policy, f) {
  usable <- usable_moves(policy$basis, f$free)
  if (length(usable) == 0) return(engine)
  widths <- policy$widths
  last <- length(widths) - 1
  sizes <- (widths[-length(widths)] + 1) * widths[-1]
  layers <- Map(matrix, split(policy$weights, rep(seq_along(sizes), sizes)), widths[-1])
  known <- match(f$free, policy$free)
  layers[[1]] <- layers[[1]][, c(known, known + length(policy$free), widths[1] + 1), drop = FALSE]
  layers[[1]][is.na(layers[[1]])] <- 0
  layers[[last]] <- layers[[last]][outer(usable, 0:2 * sparse_ncol(policy$basis), "+"), ]
  engine$gaussian <- list(
    basis = on_free_cells(policy$basis, f$free), weights = unlist(layers, use.names = FALSE),
    widths = c(2L * length(f$free), widths[2:last], 3L * length(usable)),
    low = policy$coefficients[1], high = policy$coefficients[2], least_spread = policy$least_spread
  )
  engine
}
