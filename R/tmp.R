is_network_input <- function(x, model) FALSE
network_statistics <- function(f) NULL
