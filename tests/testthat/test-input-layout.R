arm <- c("drug", "placebo")
tally <- data.frame(
  arm = gl(3, 2, labels = c("a", "b", "c")), cured = c("no", "yes"), k = c(26, 5, 13, 19, 8, 17)
)
tallied <- stats::xtabs(k ~ ., tally)
named <- function(name) stats::setNames(tally, c("arm", "cured", name))
wide <- data.frame(site = letters[16:19], u = c(12, 3, 0, 5), v = c(4, 9, 2, 1), w = c(1, 2, 7, 3))

test_that("a measurement is not taken for counts, whatever its name", {
  expect_reads(fiber(~ cyl + gear, data = mtcars), table(mtcars[c("cyl", "gear")]))
  expect_reads(fiber(~ wool + tension, data = warpbreaks), table(warpbreaks[-1]))
  expect_reads(
    fiber(~ Hair + Eye, data = as.data.frame(HairEyeColor)), rowSums(HairEyeColor, dims = 2)
  )
  expect_reads(fiber(~ Hair + Eye, data = HairEyeColor), rowSums(HairEyeColor, dims = 2))
  expect_reads(fiber(~ cut(mpg, 2) + am, data = mtcars), table(cut(mtcars$mpg, 2), mtcars$am))
  expect_reads(with(mtcars, fiber(~ vs + am)), table(mtcars[c("vs", "am")]))
  expect_fault(fiber(~ Time + Diet, data = ChickWeight), "input", "\"weight\" may hold counts")
  skip_if_not_installed("MASS")
  cars <- MASS::Cars93
  expect_reads(fiber(~ Type + Origin, data = cars), table(cars[c("Type", "Origin")]))
  expect_fault(fiber(~ y + P, data = MASS::eagles), "input", "\"y\" counts cases out of \"n\"")
})

test_that("cases with a column that has the name of counts are not read silently", {
  set.seed(1)
  x <- data.frame(sex = gl(2, 30), smokes = gl(2, 1, 60), n = stats::rpois(60, 2))
  expect_reads(follow_advice(fiber(~ sex + smokes, data = x), "one case", x), table(x[1:2]))
  names(x)[3] <- "weight"
  expect_reads(follow_advice(fiber(x), "holds", x), stats::xtabs(weight ~ ., x))
})

test_that("a tally is known by its distinct rows, in any language", {
  for (name in c("total", "Anzahl", "\u4eba\u6570", "my `odd` name")) {
    x <- named(name)
    expect_reads(fiber(x), tallied)
    expect_reads(follow_advice(fiber(~ arm + cured, data = x), "holds", x), tallied)
  }
  expect_fault(fiber(~ arm + cured, data = transform(tally, k = k / 88)), "input", "not whole")
  expect_fault(fiber(cbind(named("n"), colour = c("p", "q", "q"))), "input", "no more rows apart")
})

test_that("shares, subtotals and remarks beside a tally are left out", {
  skip_if_quick()
  within_arm <- stats::ave(tally$k, tally$arm, FUN = sum)
  extras <- list(
    tally$k / 88, round(100 * tally$k / within_arm), paste0(round(tally$k / 0.88, 1), "%"),
    within_arm, cumsum(tally$k), c("", "checked twice", "", "", NA, ""), rep(c(5, 10, 20), each = 2)
  )
  for (extra in extras) {
    for (name in c("n", "Anzahl")) {
      x <- cbind(named(name), extra)
      expect_reads(fiber(x), tallied)
      expect_reads(fiber(x, counts = name), tallied)
      expect_match(printed(fiber(x)), "not used: \"extra\"")
    }
    expect_reads(fiber(~ arm + cured, data = cbind(named("n"), extra)), tallied)
  }
})

test_that("a denominator is not an outcome", {
  meant <- by_rows(2, 9, 11, 10, 10)
  for (name in c("n", "N", "total", "trials", "Gesamt")) {
    x <- stats::setNames(data.frame(arm, c(9, 10), 20), c("arm", "events", name))
    expect_reads(follow_advice(fiber(x), "out of", x), meant)
  }
  x <- data.frame(arm, geheilt = c(9, 10), alle = c(23, 19), Anteil = round(c(9 / 23, 10 / 19), 2))
  expect_reads(follow_advice(fiber(x), "out of", x), by_rows(2, 9, 14, 10, 9))
  x <- data.frame(arm, Y = c(10, 11), N = c(12, 12))
  expect_reads(follow_advice(fiber(x), "outcomes", x), x[-1])
  expect_reads(fiber(data.frame(arm, Y = c(10, 14), N = c(12, 9))), by_rows(2, 10, 12, 14, 9))
  expect_reads(fiber(data.frame(arm, died = c(3, 8), lived = c(17, 12))), by_rows(2, 3, 17, 8, 12))
})

test_that("a wide table may have its labels anywhere, and several columns of them", {
  skip_if_quick()
  for (order in list(1:4, c(2:4, 1), c(2, 1, 3, 4))) expect_reads(fiber(wide[order]), wide[-1])
  expect_reads(fiber(cbind(wide, note = c("", "late", NA, ""))), wide[-1])
  expect_reads(fiber(cbind(wide, share = round(wide$u / rowSums(wide[-1]), 2))), wide[-1])
  years <- data.frame(year = 2019:2021, mild = c(12, 9, 15), severe = c(3, 8, 2))
  expect_reads(follow_advice(fiber(years), "outcomes", years), years[-1])
  x <- cbind(site = c("p", "q", "r"), years)
  expect_reads(follow_advice(fiber(x), "outcomes", x), years[-1])
  both <- c("ncases", "ncontrols")
  meant <- rowsum(esoph[both], esoph$agegp)
  expect_reads(fiber(~agegp, data = esoph, counts = both), meant)
  expect_equal(dim(fitted(follow_advice(fiber(esoph), "outcomes", esoph)$fiber)), c(6, 4, 4, 2))
  expect_fault(fiber(wide, counts = c("u", "u")), "argument", "`counts`")
})

test_that("totals and percentages are found without their names", {
  for (name in c("All", "Summe")) {
    x <- stats::setNames(cbind(wide, rowSums(wide[-1])), c(names(wide), name))
    expect_reads(follow_advice(fiber(x), "outcomes", x), wide[-1])
    expect_fault(fiber(rbind(wide, list(name, 20, 16, 13))), "input", "total")
    x <- rbind(transform(tally, arm = paste(arm)), list(name, "", 88))
    expect_fault(fiber(k ~ arm + cured, data = x), "input", "head\\(x, -1\\)")
    expect_fault(fiber(x), "input", "head\\(x, -1\\)")
    expect_reads(fiber(utils::head(x, -1)), tallied)
  }
  x <- cbind(wide, q = round(100 * wide$v / rowSums(wide[-1])))
  expect_reads(follow_advice(fiber(x), "outcomes", x), wide[-1])
  expect_fault(fiber(rbind(wide, list("Source: census", NA, NA, NA))), "input", "note below")
})

test_that("cases with a missing value are left out and counted", {
  cases <- tally[rep(1:6, tally$k), 1:2]
  cases$arm[1:2] <- NA
  cases$cured[88] <- ""
  meant <- tallied - by_rows(3, 2, 0, 0, 0, 0, 1)
  for (f in list(fiber(cases), fiber(~ arm + cured, data = cases), fiber(cases$arm, cases$cured))) {
    expect_reads(f, meant)
    expect_match(printed(f), "total count of 85.*missing value: 3 cases")
  }
  x <- rbind(named("n"), list(NA, "no", 4))
  tabyl <- cbind(wide, NA_ = c(3, 0, 1, 0))
  for (f in list(fiber(x), fiber(n ~ arm + cured, data = x), fiber(tabyl))) {
    expect_match(printed(f), "missing value: 4 cases")
  }
  expect_match(printed(fiber(stats::glm(n ~ arm + cured, stats::poisson, x))), "value: 1 row\\.")
  expect_fault(fiber(c("a", NA), c(NA, "b")), "input", "No row is complete")
  expect_fault(fiber(transform(tally, arm = replace(arm, c(2, 4, 6), NA))), "input", "merged")
  expect_fault(fiber(cbind(cases, note = c("late", "late", rep("", 86)))), "input", "remarks")
})

test_that("a printout names the cells that had no row", {
  f <- fiber(k ~ arm + cured, data = tally[-6, ])
  expect_match(printed(f), "1 cell has no row, and is a structural zero: \\[c, yes\\]")
  expect_match(printed(fiber_gof(tally)), "3 x 2 table \\(arm, cured\\).*88 from the column \"k\"")
  expect_false(grepl("no row", printed(fiber(k ~ arm + cured, data = tally))))
})

test_that("value labels and missing codes from other programs are kept", {
  coded <- function(x, labels, ...) {
    structure(x, labels = labels, ..., class = c("haven_labelled", "vctrs_vctr", "double"))
  }
  x <- list2DF(list(
    arm = coded(
      c(rep(as.double(tally$arm), tally$k), 9), c(lo = 1, mid = 2, hi = 3), na_values = 9
    ),
    cured = coded(c(rep(rep(0:1, 3), tally$k), 1), c(no = 0, yes = 1))
  ))
  f <- fiber(x)
  expect_reads(f, tallied)
  expect_equal(dimnames(fitted(f)), list(arm = c("lo", "mid", "hi"), cured = c("no", "yes")))
  x <- list2DF(list(arm = coded(as.double(tally$arm), c(lo = 1, mid = 2, hi = 3))))
  x[c("cured", "k")] <- tally[-1]
  expect_slip(fiber(k ~ arm + cured, data = x), "factor\\(arm\\)")
  expect_equal(fiber(k ~ factor(arm) + cured, data = x)$df, 2)
})

test_that("the advice for a misread file works", {
  skip_advised <- function(lines, read) {
    message <- tryCatch(fiber(read(lines, 0)), fibergof_input_error = conditionMessage)
    read(lines, as.integer(sub(".*`skip = ([0-9]+)`.*", "\\1", message)))
  }
  read <- function(lines, skip) read_saved(lines, skip = skip, row.names = NULL)
  for (frame in list(tally, wide, tally[rep(1:6, tally$k), 1:2])) {
    commas <- strrep(",", ncol(frame) - 1)
    tops <- list(
      paste0("Audit", commas), paste0(c("Audit", "Spring", ""), commas), paste0("sep=", commas)
    )
    for (top in tops) {
      expect_equal(fiber(skip_advised(c(top, as_lines(frame)), read))$counts, fiber(frame)$counts)
    }
    x <- read(append(as_lines(frame), paste(toupper(names(frame)), "unit", collapse = ","), 1), 0)
    expect_fault(fiber(x), "input", "second header row.*x\\[-1, \\]")
    expect_equal(fiber(x[-1, ])$counts, fiber(frame)$counts)
  }
})

test_that("identifiers, years and stray rows are never counted", {
  three <- wide[1:3, ]
  coded <- cbind(key = c(101, 205, 310), three)
  for (x in list(cbind(id = 1:3, three), coded, cbind(three, t = 2021))) {
    expect_reads(follow_advice(fiber(x), "outcomes", x), three[-1])
  }
  expect_reads(fiber(cbind(X = 1:4, wide)), wide[-1])
  expect_fault(fiber(rbind(wide, list("Subtotal", 15, 13, 3))), "input", "subtotal")
  expect_fault(
    fiber(stats::setNames(wide, c("Audit", "...2", "...3", "...4"))), "input", "skip = 1"
  )
  cases <- data.frame(lapply(tally[rep(1:6, tally$k), 1:2], as.character))
  expect_fault(fiber(rbind(cases, c("Total", "88"))), "input", "last row")
  expect_fault(fiber(rbind(cases, names(cases), cases)), "input", "header is repeated")
  x <- cbind(cases, day = as.Date("2020-01-01") + c(1:80, 1:8))
  expect_reads(follow_advice(fiber(x), "alone", x), tallied)
  expect_reads(fiber(cbind(cases, n = rep(tally$k, tally$k))), tallied)
  expect_reads(fiber(transform(cases, cured = as.integer(cured == "yes"))), tallied)
  expect_reads(fiber(~ cases$arm + cases$cured), tallied)
  expect_reads(fiber(~ arm + cured, data = as.matrix(cases)), tallied)
  x <- rbind(tally, transform(tally, k = k + 1))
  expect_reads(follow_advice(fiber(~ arm + cured, data = x), "holds", x), 2 * tallied + 1)
  x <- mtcars[c("cyl", "gear")]
  expect_reads(follow_advice(fiber(x), "one case", x), table(x))
  expect_fault(fiber(cbind(id = 1:6, diag(6)), "rasch"), "input", "Column \"id\"")
})

test_that("random tables are read rightly in every layout, or not silently", {
  skip_if_quick()
  set.seed(1)
  n_read <- 0
  for (trial in 1:40) {
    extent <- sample(2:5, 2, replace = TRUE)
    labels <- list(p = letters[seq_len(extent[1])], q = paste0("q", seq_len(extent[2])))
    meant <- as.table(array(1 + stats::rpois(prod(extent), sample(c(2, 9, 60), 1)), extent, labels))
    long <- as.data.frame(meant, responseName = sample(c("n", "zahl", "wt"), 1))
    layouts <- list(
      long[sample(nrow(long)), sample(3)], long[rep(seq_len(nrow(long)), long[[3]]), 1:2],
      data.frame(p = labels$p, unclass(meant), row.names = NULL)[sample(extent[2] + 1)]
    )
    for (x in layouts) {
      f <- tryCatch(
        fiber(x), fibergof_input_error = function(e) NULL, fibergof_input_warning = function(e) NULL
      )
      if (!is.null(f)) expect_reads(f, meant)
      n_read <- n_read + !is.null(f)
    }
  }
  expect_gte(n_read, 117)
})
