#' Two sparse 4 x 4 tables
#'
#' Tables on which the chi-squared approximation fails and small moves are often blocked.
#'
#' @format Integer matrices with 4 rows and 4 columns.
#' @source Almendra-Hernández, De Loera and Petrović, "Markov bases: a 25 year update", Example
#'   3.13, as arranged by Gvozdanović and Petrović, \doi{10.48550/arXiv.2405.13950}.
#' @examples
#' fiber_gof(band4)
"sparse4"

#' @rdname sparse4
#' @format NULL
"band4"

#' Education, aptitude and occupation of 4,345 men
#'
#' The NBER table. Each of its 12 zeros is structural.
#'
#' @format A table of 4 levels of `education` by 5 of `aptitude` by 4 of `occupation`.
#' @source Fienberg, S. E. (1980). *The Analysis of Cross-Classified Categorical Data*, p. 45, as
#'   used by Gvozdanović and Petrović, \doi{10.48550/arXiv.2405.13950}.
#' @examples
#' fiber(nber, "no-three-way", structural_zeros = nber == 0)
"nber"
