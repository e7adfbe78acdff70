clean <- as.table(by_rows(3, 7, 2, 1, 3, 6, 2, 1, 2, 5))
dimnames(clean) <- list(site = c("east", "north", "west"), grade = c("high", "low", "mid"))
long <- as.data.frame(clean, stringsAsFactors = FALSE)
cases <- long[rep(1:9, long$Freq), 1:2]
wide <- data.frame(site = rownames(clean), unclass(clean), row.names = NULL)
right <- fiber_gof(clean)[c("p.value", "statistic", "parameter")]

expect_clean <- function(...) testthat::expect_equal(fiber_gof(...)[names(right)], right)

test_that("every layout of one table gives its result", {
  skip_if_quick()
  expect_clean(long)
  expect_clean(cases)
  expect_clean(wide)
  expect_clean(as.data.frame.matrix(clean))
  expect_clean(stats::ftable(clean))
  expect_clean(cases$site, factor(cases$grade))
  expect_clean(~ site + grade, data = cbind(cases, other = seq_len(nrow(cases))))
  expect_clean(Freq ~ site + grade, data = long)
  expect_clean(long, Freq ~ .)
  for (name in c("n", "count", "Count", "FREQUENCY", "wt")) {
    expect_clean(stats::setNames(long, c("a", "b", name)))
  }
  expect_clean(stats::setNames(long, c("a", "b", "seen")), counts = "seen")
  expect_clean(stats::setNames(long, c("a", "b", "seen")))
  expect_clean(cbind(id = 1:9, long))
  expect_clean(data.frame(lapply(cases, function(v) as.integer(factor(v)))), counts = FALSE)
  skip_if_not_installed("tibble")
  expect_clean(tibble::as_tibble(wide))
  skip_if_not_installed("data.table")
  expect_clean(data.table::as.data.table(long))
  expect_clean(Freq ~ site + grade, data = data.table::as.data.table(long))
})

test_that("harmless mess changes nothing", {
  expect_clean(transform(long, Freq = paste0(" ", Freq)))
  expect_clean(array(as.character(clean), dim(clean)))
  expect_clean(transform(long, site = factor(site, c("south", rownames(clean)))))
  expect_clean(rbind(cbind(clean, 0), 0))
  expect_clean(cbind(rbind(long, NA), notes = NA))
  halves <- rbind(transform(long, Freq = Freq %/% 2), transform(long, Freq = Freq - Freq %/% 2))
  expect_clean(halves)
  expect_clean(Freq ~ site + grade, data = halves, repeated = "add")
  expect_equal(fiber(Freq ~ site + grade, data = halves, repeated = "separate")$df, 13)
  expect_fault(fiber(Freq ~ site + grade, data = halves), "input", "repeated")
  expect_clean(Freq ~ ordered(site) + ordered(grade) + I(site == "east"), data = long)
})

test_that("labels and names stay text", {
  odd <- clean
  dimnames(odd) <- list(c("stop('x')", "\u00e9t\u00e9", "a:b"), c("1+1", "`", "\u65e5\u672c"))
  names(dimnames(odd)) <- c("my site", "stop('y')")
  expect_clean(odd, ~ `my site` + `stop('y')`)
  expect_clean(odd, ~.)
  expect_clean(odd, list("my site", "stop('y')"))
  frame <- stats::setNames(as.data.frame(odd), c(names(dimnames(odd)), "n"))
  expect_clean(frame)
  expect_clean(n ~ `my site` + `stop('y')`, data = frame)
  expect_clean(transform(long, site = sub("east", "\xe9st", site, useBytes = TRUE)))
})

test_that("scores may be fractions, or far from zero", {
  reference <- fiber_gof(clean, "uniform-association")$p.value
  cells <- data.frame(n = c(clean), i = c(row(clean)), j = c(col(clean)))
  for (scores in list(1:3 - 0.5, (1:3) / 3, 2000 + (1:3) / 10, log(c(2, 4, 8)))) {
    cells$score <- scores[cells$i] * cells$j
    expect_equal(fiber_gof(n ~ factor(i) + factor(j) + score, data = cells)$p.value, reference)
  }
})

test_that("what is ambiguous or wrong is an error that names the cause", {
  expect_fault(fiber(stats::addmargins(clean)), "input", "total")
  expect_fault(fiber(unname(stats::addmargins(clean))), "input", "total")
  expect_fault(fiber(cbind(wide, Total = rowSums(clean))), "input", "\"Total\"")
  expect_fault(fiber(Freq ~ ., data = as.data.frame(stats::addmargins(clean, 1))), "input", "total")
  expect_equal(fiber(stats::addmargins(clean), as_is = TRUE)$df, 9)
  expect_fault(fiber(prop.table(clean)), "input", "proportions")
  expect_fault(fiber(replace(clean, 2, -1)), "input", "\\[north, high\\].*negative")
  expect_fault(fiber(replace(clean, 2, Inf)), "input", "infinite")
  expect_fault(fiber(replace(clean, 2, NA)), "input", "missing")
  expect_equal(fiber(replace(clean, 2, NA), structural_zeros = cbind("north", "high"))$df, 3)
  expect_fault(
    fiber(transform(long, Freq = replace(Freq, 4, "1,200"))), "input", "row 4.*separators"
  )
  expect_fault(fiber(c("\u00e9", "e\u0301", "x"), 1:3), "input", "differ only")
  expect_fault(fiber(table(c(1, NA, 2), 1:3, useNA = "ifany")), "input", "missing")
  for (label in c("East", "east ", "east.", "\uff45ast")) {
    expect_fault(fiber(transform(long, site = replace(site, 1, label))), "input", "case or spaces")
  }
  expect_fault(fiber(cbind(long, n = 1)), "input", "`counts`")
  for (x in list(NULL, list(1, 2), sum, numeric(), data.frame(), factor(1:3), matrix(1i, 2, 2))) {
    expect_fault(fiber(x), "input")
  }
})

test_that("files saved by spreadsheets give the right result or an error, never another p-value", {
  skip_if_quick()
  for (frame in list(long, long[3:1], wide, cases)) {
    lines <- as_lines(frame)
    commas <- strrep(",", ncol(frame) - 1)
    expect_clean(read_saved(lines))
    expect_clean(read_saved(lines, mark = as.raw(c(0xef, 0xbb, 0xbf))))
    expect_clean(read_saved(c(append(lines, commas, 2), commas), stringsAsFactors = TRUE))
    expect_fault(fiber(read_saved(gsub(",", ";", lines))), "input", "semicolons")
    expect_fault(fiber(read_saved(c(paste0("Survey", commas), lines))), "input", "title row")
    expect_fault(fiber(read_saved(lines, header = FALSE)), "input", "header")
  }
  expect_fault(
    fiber(read_saved(c("Survey", as_lines(cases)), row.names = NULL)), "input", "title row"
  )
})
