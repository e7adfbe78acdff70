# One progress bar for a whole call. The work names its phases, and the core reports as it polls.

meter <- new.env()

# The outermost call decides whether a bar shows. It shows after `delay` seconds, and is erased.
with_progress <- function(wanted, code, delay = 2, show = write_line) {
  outer_phase <- meter$phase
  on.exit(meter$phase <- outer_phase)
  if (is.null(outer_phase) && wanted) {
    began <- seconds_now()
    meter$bar <- list(
      process = Sys.getpid(), began = began, due = began + delay, show = show, shown = FALSE
    )
    on.exit(erase_bar(), add = TRUE)
  }
  meter$phase <- first_phase
  code
}

# `total` is the phase's size, if known. It is all one stage, unless begin_stage() divides it.
begin_phase <- function(label, total = NA) {
  if (!is.null(meter$phase)) meter$phase <- new_phase(label, total)
}

new_phase <- function(label, total = NA) {
  list(label = label, total = total, stage = total, begun = 0)
}

first_phase <- new_phase("Preparing")

begin_stage <- function(size) {
  phase <- meter$phase
  if (!is.null(phase)) meter$phase[c("stage", "begun")] <- list(size, phase$begun + size)
}

# `share` is how much of the current stage is done. A forked process leaves the bar alone.
show_progress <- function(share = 0) {
  bar <- meter$bar
  if (is.null(bar) || seconds_now() < bar$due || bar$process != Sys.getpid()) return(invisible())
  meter$bar[c("due", "shown")] <- list(seconds_now() + 0.2, TRUE)
  phase <- meter$phase
  done <- (max(0, phase$begun - phase$stage) + share * phase$stage) / phase$total
  bar$show(bar_text(phase$label, done, seconds_now() - bar$began))
}

erase_bar <- function() {
  bar <- meter$bar
  meter$bar <- NULL
  if (isTRUE(bar$shown)) bar$show("")
}

# Where the share `done` is not known, a mark runs along the bar.
bar_text <- function(label, done, seconds, width = 24) {
  filled <- if (is.na(done)) {
    (seq_len(width) - floor(5 * seconds)) %% width < 3
  } else {
    seq_len(width) <= done * width
  }
  sprintf(
    "%-11s [%s] %4s %4.0f s", label, paste(ifelse(filled, "=", " "), collapse = ""),
    if (is.na(done)) "" else paste0(floor(100 * done), "%"), seconds
  )
}

write_line <- function(text) cat(sprintf("\r%-54s\r", text), file = stderr())

seconds_now <- function() proc.time()[["elapsed"]]
