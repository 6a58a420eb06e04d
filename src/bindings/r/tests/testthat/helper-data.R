quietly <- function(code) suppressMessages(suppressWarnings(code, "gpcycle_warning"))

# Two days of a few genes, of which the first has a rhythm that peaks at 6 h.
hours <- seq(0, 44, 4)
small <- local({
  set.seed(1)
  values <- matrix(round(rnorm(5 * 12, 500, 10)), 5, dimnames = list(letters[1:5], LETTERS[1:12]))
  values[1, ] <- values[1, ] + round(100 * cos(2 * pi * (hours - 6) / 24))
  values
})
detect <- function(...) quietly(gp_detect(..., starts = 2, draws = 20))
plain <- detect(small, hours)

counts <- simulated_knockout$counts
design <- simulated_knockout$samples
compare <- function(...) quietly(gp_compare(..., no_report = TRUE))
knockout <- quietly(gp_compare(counts, "time", "genotype", samples = design, counts = TRUE))
