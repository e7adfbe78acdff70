# From a problem to a fiber of cells: its free cells, their fit and their lattice.

new_cell_fiber <- function(problem, basis = NULL, moves = NULL) {
  check_counts_allowed(problem)
  upper <- replace(problem$upper, problem$structural, 0)
  face <- find_face(problem$design, problem$counts, upper, problem$offset)
  lattice <- find_lattice(problem, face)
  # A cell that no move touches is fixed by the totals, though not at a bound.
  moving <- lattice$moving
  free <- face$free[moving]
  expected <- as.double(problem$counts)
  expected[free] <- face$mean[moving]
  f <- list(
    model = problem$model, shape = problem$shape, grid = problem$grid, margins = problem$margins,
    counts = as.integer(problem$counts), design = problem$design, upper = upper,
    structural = problem$structural, offset = problem$offset, expected = expected,
    free = free, bound = as.integer(face$bound[moving]),
    bounded = face$bounded[moving], spread = sqrt(face$variance[moving]),
    origin = lattice$origin[moving], df = sparse_ncol(lattice$basis),
    kernel = if (all(moving)) lattice$basis else sparse_rows(lattice$basis, which(moving)),
    reading = problem$reading
  )
  seal(c(f, read_user_moves(f, basis, moves)), fiber_classes(f))
}

check_counts_allowed <- function(problem) {
  check_limit(sum(problem$counts), "counts in total")
  refuse_cell(
    problem$structural & problem$counts > 0, problem$counts, problem$shape,
    "but `structural_zeros` says that it cannot occur."
  )
  refuse_cell(problem$counts > problem$upper, problem$counts, problem$shape, "above `upper`.")
}

# A saturated basis, and a point near the fit that has the right totals but may break the bounds.
find_lattice <- function(problem, face) {
  .Call(C_lattice, list(
    design = problem$design, columns = face$free, counts = as.double(problem$counts[face$free]),
    mean = face$mean, bound = as.double(face$bound), digits = settled_digits
  ))
}
