# What the structure of a data frame says of its columns. Nothing here decides; see input-layout.R.

# Names are evidence too, though never enough against the structure. R's own name for counts is
# "Freq"; the weak names are as often those of a measurement.
count_names <- list(
  strong = c("freq", "freqs", "frequency", "frequencies", "count", "counts", "n", "nn"),
  weak = c("wt", "weight", "weights", "number", "num")
)

has_count_name <- function(names, strength = c("strong", "weak")) {
  fold_label(names) %in% unlist(count_names[strength])
}

has_denominator_name <- function(names) {
  words <- paste0(
    "total|gesamt|trials|size|sample|tested|examined|randomi|enrol|risk|patients|subjects|",
    "participants|applicants|denom|out.?of|^pop"
  )
  has_count_name(names) | is_total_label(names) | grepl(words, fold_label(names))
}

# Row numbers, or years: consecutive whole numbers in order.
is_serial <- function(numbers) {
  length(numbers) > 1 && !anyNA(numbers) && abs(sum(diff(numbers))) == length(numbers) - 1 &&
    all(abs(diff(numbers)) == 1)
}

# One row for each column: its `kind`, its number of distinct `values`, and whether it could be
# counts or is an identifier. Beside them, each column's `ids` and apparent `numbers`.
describe_columns <- function(x) {
  n <- nrow(x)
  kind <- vapply(x, column_kind, "")
  ids <- lapply(x, value_ids)
  values <- vapply(ids, max, 0L)
  numbers <- Map(function(v, kind) if (kind != "label") apparent_numbers(v), x, kind)
  is_row_number <- vapply(numbers, function(v) n > 3 && is_serial(sort(v)) && length(v) == n, NA)
  list(
    n = n, names = names(x), kind = kind, ids = ids, values = values, numbers = numbers,
    is_whole = vapply(numbers, is_count_like, NA),
    is_identifier = values == n & n > 2 & (kind == "label" | is_row_number),
    is_factor = vapply(x, is.factor, NA)
  )
}

n_combinations <- function(columns, names) max(combination_ids(columns$ids[names], columns$n))

is_full_grid <- function(columns, names) {
  prod(columns$values[names]) == columns$n && n_combinations(columns, names) == columns$n
}

# The columns that tell the rows apart: all of `first`, then as few of `others` as will do.
# `is_distinct` says whether they succeed, and `coincidences` how many pairs of rows would agree on
# them by chance if the rows were cases. A scatter has numbers that leave most of its grid empty.
find_key <- function(columns, first, others) {
  n <- columns$n
  is_repeated <- columns$kind[others] == "label" | columns$values[others] <= n / 2
  others <- others[is_repeated & !columns$is_identifier[others]]
  key <- first
  id <- combination_ids(columns$ids[first], n)
  for (name in others[order(columns$kind[others] == "number", columns$values[others])]) {
    if (max(id) == n) break
    take_interrupt(n)
    finer <- combination_ids(list(id, columns$ids[[name]]), n)
    if (max(finer) > max(id)) key <- c(key, name)
    id <- finer
  }
  is_distinct <- max(id) == n
  for (name in if (is_distinct) setdiff(key, first)) {
    if (n_combinations(columns, setdiff(key, name)) == n) key <- setdiff(key, name)
  }
  agree <- vapply(columns$ids[key], function(id) sum((tabulate(id) / n)^2), 0)
  list(
    names = key, is_distinct = is_distinct, coincidences = choose(n, 2) * prod(agree),
    is_full = is_distinct && prod(columns$values[key]) == n,
    is_scatter = any(columns$kind[key] == "number") && prod(columns$values[key]) > 2 * n
  )
}

# Whether a column is a mere attribute of a label that recurs, as a dose is of its arm.
is_attribute <- function(columns, name, of) {
  of <- of[columns$values[of] < columns$n]
  any(
    vapply(of, function(label) n_combinations(columns, c(label, name)) == columns$values[label], NA)
  )
}

# Whether `shown` is `ratio` as a share or a percentage, to the digits that it has.
is_share <- function(shown, ratio) {
  known <- is.finite(ratio) & !is.na(shown)
  if (sum(known) < 2 || length(unique(shown[known])) < 2) return(FALSE)
  shown <- shown[known]
  digits <- sum(vapply(0:6, function(k) any(abs(shown - round(shown, k)) > 1e-9), NA))
  fits <- function(scale) all(abs(shown - scale * ratio[known]) <= 0.51 * 10^-digits)
  fits(100) || (digits > 0 && fits(1))
}

# Whether a column was computed from the `counts` of a tally: a share, a subtotal or a running sum.
is_derived <- function(columns, name, counts, key) {
  shown <- columns$numbers[[name]]
  counts <- columns$numbers[[counts]]
  if (is.null(shown) || anyNA(counts)) return(FALSE)
  groupings <- unique(c(list(character()), as.list(key), lapply(key, setdiff, x = key)))
  follows <- function(grouping) {
    group <- combination_ids(columns$ids[grouping], columns$n)
    if (max(group) == columns$n) return(FALSE)
    totals <- sum_by_group(counts, group, max(group))[group]
    identical(shown, totals) || is_share(shown, counts / totals)
  }
  identical(shown, cumsum(counts)) || is_share(shown, cumsum(counts) / sum(counts)) ||
    any(vapply(groupings, follows, NA))
}

# Whether a column of a wide table is a share of the `others`: by row, by column, or one of another.
is_wide_share <- function(columns, name, others) {
  counts <- columns$numbers[others]
  row_sums <- Reduce(`+`, counts)
  any(vapply(counts, function(part) {
    wholes <- c(list(row_sums, sum(part)), counts)
    any(vapply(wholes, function(whole) is_share(columns$numbers[[name]], part / whole), NA))
  }, NA))
}

# Whether `part` could count some of the cases that `whole` counts.
is_part_of <- function(columns, part, whole) {
  all(columns$numbers[[part]] <= columns$numbers[[whole]], na.rm = TRUE)
}

# Group sizes are planned, so they are even or round more often than the counts of an outcome. They
# are even if they differ by a tenth at most, and by half as much as the two columns together.
looks_planned <- function(sizes, events) {
  if (anyNA(c(sizes, events)) || min(sizes) < 5) return(FALSE)
  is_round <- function(v) all(v %% 10 == 0) || (length(v) > 2 && all(v %% 5 == 0))
  spread <- function(v) diff(range(v)) / mean(v)
  is_even <- spread(sizes) <= 0.1 && spread(sizes) < spread(sizes + events) / 2
  is_even || (is_round(sizes) && !is_round(events) && spread(sizes + events) > 0)
}

# Whether each row holds the number of rows that share its labels, as after dplyr::add_count().
is_group_size <- function(columns, name, key) {
  group <- combination_ids(columns$ids[key], columns$n)
  identical(columns$numbers[[name]], as.double(tabulate(group)[group]))
}
