# Effective draws a second on one thread, beside other tools, and with a Markov basis as moves.
# Needs coda, vegan and 4ti2.
source("common.R")

two_way <- function(x) {
  n <- 5e5
  peer <- n / timed(stats::chisq.test(x, simulate.p.value = TRUE, B = n))$seconds
  list(peer = "chisq.test()", draws = n, peer_rate = peer, fibergof_rate = draw_rate(list(x), n))
}

# One trial for each edge is counted as one effective draw, which flatters the peer.
graph <- function(g) {
  m <- igraph::ecount(g)
  peer <- 5e6 / m / timed(igraph::rewire(g, igraph::keeping_degseq(niter = 5e6)))$seconds
  n <- max(999, round(2e7 / m))
  list(
    peer = "igraph::rewire()", draws = n, peer_rate = peer, fibergof_rate = draw_rate(list(g), n)
  )
}

# The peer is timed at its best spacing, and without computing the statistic.
margins <- function(x) {
  expected <- fitted(fiber(x, "rasch"))
  rate_at <- function(thin) {
    run <- timed(
      stats::simulate(vegan::nullmodel(x, "curveball"), 2000, thin = thin, burnin = 1000)
    )
    pearson <- apply(run$value, 3, function(y) sum((y - expected)^2 / expected, na.rm = TRUE))
    min(2000, coda::effectiveSize(pearson)) / run$seconds
  }
  peer <- max(vapply(nrow(x) * c(1, 2, 4), rate_at, 0))
  n <- 5e4
  list(
    peer = "vegan's curveball", draws = n, peer_rate = peer,
    fibergof_rate = draw_rate(list(x, "rasch"), n)
  )
}

# Both rates are of our own chain.
markov <- function(x) {
  n <- 2e5
  stem <- tempfile()
  write_4ti2(fiber(x, "no-three-way"), paste0(stem, ".mat"))
  basis <- timed(
    suppressWarnings(system2("4ti2-markov", c("-q", stem), stdout = FALSE, timeout = 60))
  )
  rate <- function(...) draw_rate(list(x, "no-three-way", sampler = "walk", ...), n)
  finished <- basis$value == 0
  basis_rate <- if (finished) rate(moves = t(read_4ti2(paste0(stem, ".mar")))) else NA
  words <- if (finished) sprintf("%.2f s to compute", basis$seconds) else "not done in 60 s"
  list(basis = words, draws = n, basis_rate = basis_rate, own_rate = rate())
}

utils::data("sipoo", package = "vegan")
speed <- rbind(
  rows_of(list(
    "4 x 4, n = 96" = random_table(c(4, 4), 96),
    "hair by eye colour" = margin.table(HairEyeColor, 1:2),
    "12 x 12, n = 82" = random_table(c(12, 12), 82),
    "20 x 20, n = 5,000" = random_table(c(20, 20), 5000)
  ), two_way),
  rows_of(list(
    "karate club" = igraph::make_graph("Zachary"), "G(300, 0.1)" = igraph::sample_gnp(300, 0.1),
    "G(1000, 0.1)" = igraph::sample_gnp(1000, 0.1)
  ), graph),
  rows_of(list("Sipoo birds, 18 x 50" = 1 * (as.matrix(sipoo) > 0)), margins)
)
publish(transform(speed, ratio = fibergof_rate / peer_rate), "speed")

moves <- rows_of(list(
  "HairEyeColor" = HairEyeColor, "3 x 3 x 4" = random_table(c(3, 3, 4), 150), "NBER" = nber
), markov)
publish(transform(moves, ratio = own_rate / basis_rate), "moves")
