# fiber_coef() beside elrm, on the examples of its help page with the chain lengths given there,
# and on its Titanic data. Both use one thread. elrm's p-value is that of the conditional
# probabilities.
source("common.R")
utils::data(drugDat, crashDat, utiDat, titanDat, package = "elrm")

example <- function(data, response, terms, term, iterations, burn_in = 1000) {
  list(
    data = data, response = response, terms = terms, term = term, iterations = iterations,
    burn_in = burn_in
  )
}
examples <- list(
  "Drug: treatment" = example(drugDat, "recovered", "sex + treatment", "treatment", 40000),
  "Crash: vel:age" = example(crashDat, "y", "vel + age + vel:age", "vel:age", 10000, 100),
  "Urinary infection: dia" = example(
    utiDat, "uti", "age + current + dia + oc + pastyr + vi + vic + vicl + vis", "dia", 20000
  ),
  "Titanic: class" = example(titanDat, "surv", "class + age + sex", "class", 20000)
)

row_of <- function(tool, estimate, limits, p, seconds) {
  data.frame(tool, estimate, low = limits[1], high = limits[2], p, seconds, row.names = NULL)
}

publish(rows_of(examples, function(case) {
  counts <- sprintf("cbind(%s, n - %1$s)", case$response)
  fit <- suppressWarnings(
    stats::glm(stats::reformulate(case$terms, counts), stats::binomial, case$data)
  )
  ours <- timed(fiber_coef(fit, case$term, control = fiber_control(threads = 1)))
  utils::capture.output(theirs <- timed(suppressMessages(suppressWarnings(elrm::elrm(
    stats::reformulate(case$terms, paste0(case$response, "/n")), stats::reformulate(case$term),
    r = 4, iter = case$iterations, burnIn = case$burn_in, dataset = case$data
  )))))
  found <- ours$value
  other <- theirs$value
  rbind(
    row_of(
      paste0("fibergof (", found$method, ")"), found$estimate, confint(found), found$p.probability,
      ours$seconds
    ),
    row_of(
      "elrm", unname(other$coeffs), unlist(other$coeffs.ci), unname(other$p.values), theirs$seconds
    )
  )
}), "elrm")
