# Hardy-Weinberg equilibrium. The totals are the copies of each allele, and a heterozygote can arise
# in two ways, which gives it an offset of log 2 (Levene 1949).

hardy_weinberg_words <- "Hardy-Weinberg equilibrium"

# A reader of genotypes gives their tabulation with the `first` and `second` allele of each cell,
# and maybe the cells that are `unused`.
hardy_weinberg_problem <- function(x, options) {
  check_only_reading(x, options, "model", "the model \"hardy-weinberg\"")
  if (is_two_sided(x)) refuse_genotypes()
  if (is.matrix(x) && min(dim(x)) == 1 && length(x) > 1) x <- drop(x)
  # Alleles such as A and a differ only in case, and a heterozygote may be the sum of the others.
  options$as_is <- TRUE
  if (is.matrix(x)) options$structural_zeros <- missing_half(x)
  tabulation <- read_categories(x, options)
  if (length(dim(tabulation$table)) > 2) refuse_genotypes()
  read <- if (is.matrix(tabulation$table)) {
    square_genotypes(tabulation, is_tabulated = !is.matrix(x), options)
  } else {
    listed_genotypes(tabulation)
  }
  n <- length(read$table)
  list(
    counts = as.double(read$table), shape = new_shape(read$table), reading = read$reading,
    design = sparse_matrix(
      c(read$first, read$second), rep(seq_len(n), 2), 1, max(read$first, read$second), n
    ),
    offset = log(2) * (read$first != read$second), structural = read$unused,
    model = hardy_weinberg_words
  )
}

refuse_genotypes <- function(...) {
  abort(
    "input", ..., "The model \"hardy-weinberg\" needs three genotype counts with the heterozygote ",
    "in the middle, counts named by genotypes such as \"AB\" or \"120/124\", or a square matrix ",
    "with a row and a column for each allele and the counts in one triangle."
  )
}

# The triangle that is all NA, or NULL.
missing_half <- function(x) {
  Find(function(half) all(is.na(x[half])), list(upper.tri(x), lower.tri(x)))
}

square_genotypes <- function(tabulation, is_tabulated, options) {
  if (is_tabulated) tabulation <- every_allele(tabulation)
  tabulation <- pad_square(tabulation, options)
  table <- tabulation$table
  if (nrow(table) != ncol(table)) refuse_genotypes()
  cells <- square_cells(table, "hardy-weinberg")
  k <- nrow(table)
  mirror <- match(cells$column + k * cells$row, cells$row + k * cells$column)
  counts <- as.vector(table)
  is_lower <- cells$row > cells$column
  is_upper <- cells$row < cells$column
  if (is_tabulated) {
    tabulation$table[] <- counts <- ifelse(is_upper, 0, counts + is_lower * counts[mirror])
  }
  if (any(counts[is_lower] > 0 & counts[mirror][is_lower] > 0)) refuse_full_square(table)
  prefers_upper <- sum(counts[is_upper]) > sum(counts[is_lower]) ||
    identical(options$structural_zeros, lower.tri(table))
  is_spare <- if (prefers_upper) is_lower else is_upper
  unused <- counts == 0 & (counts[mirror] > 0 | is_spare)
  c(tabulation, list(first = cells$row, second = cells$column, unused = unused))
}

# Two columns of alleles need not have any in common.
every_allele <- function(tabulation) {
  labels <- dimnames(tabulation$table)
  alleles <- unique(unlist(labels, use.names = FALSE))
  check_limit(length(alleles)^2, "cells")
  square <- array(0, rep(length(alleles), 2), lapply(labels, function(side) alleles))
  square[match(labels[[1]], alleles), match(labels[[2]], alleles)] <- tabulation$table
  replace(tabulation, "table", list(as.table(square)))
}

refuse_full_square <- function(table) {
  test <- function(triangle) paste0("fiber_gof(", triangle, ", \"hardy-weinberg\")")
  abort_with_calls("Some heterozygotes have counts on both sides of the diagonal.", c(
    "each case is counted once, by its first and second allele" = test(
      "~ Var1 + Var2, data = as.data.frame(as.table(x), responseName = \"n\"), counts = \"n\""
    ),
    if (all(table == t(table))) c("one triangle repeats the other" = test("x * !upper.tri(x)"))
  ))
}

listed_genotypes <- function(tabulation) {
  labels <- names(tabulation$table)
  pairs <- allele_pairs(labels)
  if (is.null(pairs)) return(three_genotypes(tabulation))
  alleles <- unique(as.vector(t(pairs)))
  k <- length(alleles)
  check_limit(k^2, "cells")
  first <- pmin(match(pairs[, 1], alleles), match(pairs[, 2], alleles))
  second <- pmax(match(pairs[, 1], alleles), match(pairs[, 2], alleles))
  place <- first + k * (second - 1)
  if (anyDuplicated(place)) {
    twins <- labels[place == place[anyDuplicated(place)]]
    abort("input", "The labels ", quoted(twins), " are one genotype. Give them one name.")
  }
  absent <- arrayInd(setdiff(which(!lower.tri(diag(k))), place), c(k, k))
  added <- paste(alleles[absent[, 1]], alleles[absent[, 2]], sep = attr(pairs, "separator"))
  c(
    with_empty_categories(tabulation, added),
    list(first = c(first, absent[, 1]), second = c(second, absent[, 2]))
  )
}

# The two alleles of labels such as "A/B" or "AB", a row each; NULL if they are not such labels.
allele_pairs <- function(labels) {
  if (is.null(labels) || !all(validEnc(labels) & !is.na(labels))) return(NULL)
  for (separator in c("/", "|", ":", "-", "_", " ")) {
    parts <- strsplit(labels, separator, fixed = TRUE)
    if (any(lengths(parts) != 2)) next
    pairs <- structure(do.call(rbind, parts), separator = separator)
    if (separator %in% c("/", "|") || any(pairs[, 1] == pairs[, 2])) return(pairs)
  }
  half <- nchar(labels) / 2
  if (any(half != half[1] | half %% 1 != 0)) return(NULL)
  pairs <- structure(cbind(substr(labels, 1, half), substring(labels, half + 1)), separator = "")
  # Without a homozygote, they are more likely to be names such as n0, n1 and n2.
  if (any(pairs[, 1] == pairs[, 2])) pairs
}

three_genotypes <- function(tabulation) {
  if (length(tabulation$table) != 3) refuse_genotypes()
  middle <- grep("^het", names(tabulation$table), ignore.case = TRUE, useBytes = TRUE)
  if (length(middle) != 1) {
    if (!tabulation$has_order) refuse_genotypes("The labels do not say which is the heterozygote. ")
    middle <- 2
  }
  c(tabulation, list(first = append(1:2, 1L, middle - 1), second = append(1:2, 2L, middle - 1)))
}
