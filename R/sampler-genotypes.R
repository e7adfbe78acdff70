# Independent draws under Hardy-Weinberg equilibrium, by pairing the alleles at random.

genotype_engine <- function(f) {
  alleles <- fiber_alleles(f)
  cell <- matrix(-1L, length(alleles$copies), length(alleles$copies))
  cell[cbind(alleles$first, alleles$second)] <- seq_along(f$free) - 1L
  cell[cbind(alleles$second, alleles$first)] <- seq_along(f$free) - 1L
  list(
    kind = "genotypes", cells = free_cells(f), n_cases = sum(f$counts),
    copies = as.integer(alleles$copies), cell = as.vector(cell)
  )
}

genotype_sampler <- new_sampler(
  serves = c("auto", "direct"),
  cost = function(f, request) length(f[["counts"]]),
  obstacle = function(f, request, rival) {
    if (!is_genotype_fiber(f) || request$target != "conditional") ""
  },
  plan = function(f, request, rival) independent_plan(f, genotype_engine(f))
)
