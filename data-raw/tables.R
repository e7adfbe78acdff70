# Writes the published tables to data/. Run from the package's root.
sparse4 <- matrix(
  c(10L, 0L, 0L, 2L, 0L, 3L, 0L, 40L, 10L, 0L, 2L, 0L, 0L, 3L, 40L, 0L), 4, byrow = TRUE
)
band4 <- matrix(c(1L, 1L, 0L, 0L, 0L, 1L, 1L, 0L, 0L, 0L, 1L, 1L, 1L, 0L, 0L, 1L), 4, byrow = TRUE)
counts <- c(
  42, 55, 22, 3, 72, 82, 60, 12, 90, 106, 85, 25, 27, 48, 47, 8, 8, 18, 19, 5,
  1, 2, 8, 19, 1, 2, 15, 33, 2, 5, 25, 83, 2, 2, 10, 45, 0, 0, 12, 19,
  0, 0, 1, 19, 0, 0, 3, 60, 0, 0, 5, 86, 0, 0, 2, 36, 0, 0, 1, 14,
  172, 151, 107, 42, 208, 198, 206, 92, 279, 271, 331, 191, 99, 126, 179, 97, 36, 35, 99, 79
)
labels <- list(
  education = paste0("E", 1:4), aptitude = paste0("A", 1:5), occupation = paste0("O", 1:4)
)
nber <- as.table(array(as.integer(counts), c(4, 5, 4), labels))
stopifnot(sum(nber) == 4345, sum(nber == 0) == 12)
for (name in c("sparse4", "band4", "nber")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz", version = 2)
}
