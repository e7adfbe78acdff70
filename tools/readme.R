# Makes README.md and its picture from README.Rmd, with the installed package. With --check, it only
# fails if README.md is stale. Digits are not compared, since another processor gives other draws.
is_check <- "--check" %in% commandArgs(TRUE)
if (is_check) knitr::opts_chunk$set(fig.keep = "none")
made <- knitr::knit("README.Rmd", if (is_check) tempfile() else "README.md", quiet = TRUE)

words <- function(file) {
  lines <- grep("^!\\[", readLines(file), invert = TRUE, value = TRUE)
  gsub("[0-9][0-9.,]*", "0", unlist(strsplit(lines[nzchar(lines)], " +")))
}
if (is_check && !identical(words(made), words("README.md"))) {
  stop("README.md is stale. Run `Rscript tools/readme.R`.")
}
