# Builds the website in docs/, from the installed package.
options(pkgdown.internet = FALSE) # it would only look for the package on CRAN
pkgdown::build_site(install = FALSE, new_process = FALSE, preview = FALSE)

# The README links to sources, which the site has as articles.
home <- readLines("docs/index.html", encoding = "UTF-8")
home <- gsub("href=\"vignettes/([a-z]+)[.]Rmd\"", "href=\"articles/\\1.html\"", home)
writeLines(home, "docs/index.html", useBytes = TRUE)
