# Runs `code` with some of the package's constants changed, to reach a limit with small data.
with_constants <- function(constants, code) {
  space <- asNamespace("fibergof")
  set <- function(values) {
    for (name in names(values)) utils::assignInNamespace(name, values[[name]], space)
  }
  before <- mget(names(constants), space)
  on.exit(set(before))
  set(constants)
  code
}
