# Reads `~ a + b` for pairs of discrete columns of every data frame in four packages, and compares
# the table with xtabs(). Prints each data frame that stopped or warned, with the reason.
library(fibergof)

packages <- c("datasets", "MASS", "survival", "vcd")
most_levels <- 12

package_frames <- function(package) {
  found <- new.env()
  items <- sub(".*[(](.*)[)]", "\\1", utils::data(package = package)$results[, "Item"])
  utils::data(list = unique(items), package = package, envir = found)
  frames <- Filter(is.data.frame, as.list(found))
  stats::setNames(frames, paste0(package, "::", names(frames)))
}

is_discrete <- function(v) {
  is.atomic(v) && is.null(dim(v)) && length(unique(v[!is.na(v)])) %in% 2:most_levels &&
    (!is.numeric(v) || anyDuplicated(v) > 0)
}

# A column called Freq is R's own mark of a tally.
try_pair <- function(data, pair) {
  right <- call("+", as.name(pair[1]), as.name(pair[2]))
  formula <- stats::as.formula(call("~", right))
  is_tally <- "Freq" %in% setdiff(names(data), pair)
  meant <- stats::xtabs(
    if (is_tally) stats::as.formula(call("~", quote(Freq), right)) else formula, data
  )
  told <- function(verdict) function(e) c(verdict, sub("\n.*", "", conditionMessage(e)))
  tryCatch(
    {
      got <- fiber(formula, data = data)$counts
      agrees <- identical(sort(got[got > 0]), sort(as.integer(meant[meant > 0])))
      c(if (agrees) "agrees" else "DIFFERS", "")
    },
    fibergof_error = told("stops"),
    fibergof_warning = told("warns")
  )
}

frames <- do.call(c, lapply(packages, package_frames))
results <- do.call(rbind, lapply(sort(names(frames)), function(name) {
  data <- frames[[name]]
  discrete <- names(Filter(is_discrete, as.list(data)))
  if (length(discrete) < 2) return(NULL)
  verdicts <- utils::combn(discrete, 2, try_pair, data = data)
  pairs <- utils::combn(discrete, 2, paste, collapse = " + ")
  data.frame(data = name, pair = pairs, verdict = verdicts[1, ], reason = verdicts[2, ])
}))
others <- results[results$verdict != "agrees", ]
for (part in split(others, list(others$data, others$verdict), drop = TRUE)) {
  cat(part$data[1], part$verdict[1], nrow(part), "|", part$pair[1], "|", part$reason[1], "\n")
}
cat(length(unique(results$data)), "data frames\n")
print(table(results$verdict))
