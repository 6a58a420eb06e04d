simulated_knockout <- local({
  set.seed(1)
  samples <- expand.grid(time = seq(0, 20, 4), batch = c("a", "b", "c"), genotype = c("WT", "KO"),
                         KEEP.OUT.ATTRS = FALSE)
  rownames(samples) <- sprintf("%s_ZT%d_%s", samples$genotype, samples$time, samples$batch)
  truth <- sample(rep(c("arrhythmic", "same", "loss", "change"), c(420, 80, 60, 40)))
  names(truth) <- sprintf("gene%03d", seq_along(truth))
  knocked_out <- samples$genotype == "KO"
  depth <- stats::runif(nrow(samples), 0.7, 1.4)
  counts <- t(vapply(truth, function(kind) {
    amplitude <- stats::runif(1, 0.4, 1.2) * (kind != "arrhythmic")
    amplitude <- amplitude * !(kind == "loss" & knocked_out)
    phase <- stats::runif(1, 0, 24) + 5 * (kind == "change" & knocked_out)
    level <- stats::rnorm(1, 8, 1.5) + stats::rnorm(3, 0, 0.15)[samples$batch]
    expected <- depth * 2^(level + amplitude * cos(2 * pi * (samples$time - phase) / 24))
    as.integer(stats::rnbinom(nrow(samples), mu = expected, size = 30))
  }, integer(nrow(samples))))
  colnames(counts) <- rownames(samples)
  list(counts = counts, samples = samples, truth = truth)
})
