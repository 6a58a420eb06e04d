test_that("a rhythm is found where it was put", {
  expect_equal(plain$genes$id[plain$genes$periodic == 1], "a")
  expect_equal(plain$genes$phase[1], 6, tolerance = 0.1)
  expect_equal(plain$genes$amplitude[1], 100, tolerance = 0.1)
  expect_equal(plain$values, small)
})

test_that("every container of the same values gives the same genes", {
  whole <- small
  storage.mode(whole) <- "integer"
  with_ids <- data.frame(gene = factor(rownames(small)), small, row.names = NULL)
  for (x in list(whole, as.data.frame(small), with_ids)) {
    expect_identical(detect(x, hours)$genes, plain$genes)
  }
  expect_identical(detect(small[, 12:1], rev(hours))$genes, plain$genes)
  expect_identical(detect(with_ids[2:1, ], hours)$genes$id, c("a", "b"))
  expect_identical(detect(unname(small), hours)$genes$id[1], "1")
})

test_that("times are read from labels and not from a factor's codes", {
  named <- stats::setNames(hours, colnames(small))[c(5:12, 1:4)]
  for (time in list(factor(hours), factor(paste0("ZT", hours)), paste0(60 * hours, "min"), named,
                    as.difftime(hours / 24, units = "days"), as.integer(hours))) {
    expect_equal(detect(small, time)$genes, plain$genes)
  }
  for (time in list(paste0("WT_ZT", hours), paste0("ZT", hours, ".3"), c("?", hours[-1]))) {
    expect_error(detect(small, time), "sample 1, .* is not plainly a time")
  }
})

test_that("NA is a missing value in doubles, integers and empty columns", {
  gappy <- small
  gappy[2, 3] <- NA
  gappy[, 12] <- NA
  expected <- detect(gappy, hours)$genes
  expect_equal(expected$samples[order(expected$id)], c(11, 10, 11, 11, 11))
  frame <- as.data.frame(gappy)
  frame$L <- NA
  storage.mode(gappy) <- "integer"
  expect_identical(detect(gappy, hours)$genes, expected)
  expect_identical(detect(frame, hours)$genes, expected)
})

test_that("sample data is matched by name, and by position only without names", {
  sheet <- data.frame(name = colnames(small), zt = hours)
  for (samples in list(sheet[12:1, ], data.frame(sheet, row.names = 1)[12:1, , drop = FALSE],
                       sheet["zt"])) {
    expect_identical(detect(small, "zt", samples = samples)$genes, plain$genes)
  }
  expect_error(detect(small, "zt", samples = sheet[-2, ]), "no one entry for 'B'")
  expect_match(detect(small, "zt", samples = sheet["zt"])$notes, "by position")
  shuffled <- sheet[c(5:12, 1:4), ]
  expect_error(detect(small, shuffled$zt, samples = shuffled), "could follow either")
  colnames(small) <- 101:112
  shuffled$name <- c(105:112, 101:104)
  for (samples in list(shuffled, data.frame(shuffled, row.names = 1))) {
    expect_identical(detect(small, "zt", samples = samples)$genes, plain$genes)
  }
})

test_that("annotation keeps its types, and numbered row names are not lost", {
  frame <- data.frame(symbol = rownames(small), coding = TRUE, small, row.names = 901:905)
  genes <- detect(frame, hours)$genes
  expect_identical(as.list(genes[1, c("id", "coding", "row_name")]),
                   list(id = "a", coding = TRUE, row_name = 901L))
  frame$C[2] <- "n.d."
  expect_error(detect(frame, hours[-3]), "column 'C' holds numbers as text, and 'n.d.'")
})

test_that("a DGEList is taken as counts, and a SummarizedExperiment by its assay", {
  skip_if_not_installed("edgeR")
  skip_if_not_installed("SummarizedExperiment")
  symbols <- data.frame(symbol = toupper(rownames(counts)))
  list <- edgeR::DGEList(counts, samples = design, genes = symbols)
  experiment <- SummarizedExperiment::SummarizedExperiment(
    list(other = counts + 1L, raw = counts), colData = design, rowData = symbols
  )
  for (result in list(compare(list, "time", "genotype"),
                      compare(experiment, "time", "genotype", assay = "raw", counts = TRUE))) {
    expect_identical(result$pairs, knockout$pairs)
    expect_identical(result$genes$symbol, toupper(result$genes$id))
    expect_identical(gp_curves(result, "GENE002"), gp_curves(knockout, "gene002"))
  }
  expect_match(compare(experiment, "time", "genotype")$notes, "first of 2 assays", all = FALSE)
  expect_error(compare(experiment, "time", assay = "tpm"), "no assay 'tpm'.*'other', 'raw'")
})

test_that("a container's own size factors are used on request, and else said not to be", {
  skip_if_not_installed("edgeR")
  skip_if_not_installed("SummarizedExperiment")
  list <- edgeR::calcNormFactors(edgeR::DGEList(counts, samples = design))
  own <- list$samples$lib.size * list$samples$norm.factors
  # As DESeq2 defines it, for all that is read here.
  deseq <- methods::setClass("DESeqDataSet", where = environment(), contains = methods::className(
    "SummarizedExperiment", "SummarizedExperiment"
  ))(SummarizedExperiment::SummarizedExperiment(
    list(counts = counts), colData = cbind(design, sizeFactor = own / 1e5)
  ))
  for (x in list(list, deseq)) {
    result <- compare(x, "time", "genotype", size_factors = TRUE)
    expect_equal(result$samples$size_factor, (own / exp(mean(log(own))))[order(design$time)])
    expect_false(any(grepl("not used", result$notes)))
    expect_match(compare(x, "time", "genotype")$notes, "size_factors = TRUE", all = FALSE)
  }
  expect_error(detect(small, hours, size_factors = TRUE), "has none", class = "gpcycle_error")
})

test_that("an EList keeps its samples and its genes", {
  skip_if_not_installed("edgeR")
  symbols <- data.frame(symbol = toupper(rownames(counts)))
  list <- limma::voom(edgeR::DGEList(counts, samples = design, genes = symbols))
  result <- compare(list, "time", "genotype")
  expect_identical(result$pairs, compare(list$E, "time", "genotype", samples = design)$pairs)
  expect_identical(result$genes$symbol, toupper(result$genes$id))
  expect_match(result$notes, "'weights', 'design' are not used", all = FALSE)
})

test_that("technical replicates, cycles and reference genes are as on the command line", {
  twice <- unname(cbind(small + 3, small - 3))
  merged <- detect(twice, rep(hours, 2), technical = rep(1:12, 2))
  expect_equal(merged$genes$p_value, plain$genes$p_value)
  cycles <- detect(30 - small / 100, hours, ct = TRUE, normalise_to = c("d", "e"))
  expect_equal(cycles$values["a", ], (small["a", ] - colMeans(small[4:5, ])) / 100)
})

test_that("the control is a factor's first level, or the first sample's, or the one named", {
  control <- function(...) compare(counts[1:20, ], design$time, ...)$condition_names[1]
  expect_equal(control(as.character(design$genotype)), "WT")
  expect_equal(control(factor(design$genotype, c("unused", "KO", "WT"))), "KO")
  expect_equal(control(design$genotype, control = "KO"), "KO")
  expect_equal(control(c("genotype", "batch"), samples = design), "WT_a")
})

test_that("subjects and covariates are names or values, and a factor is no slope", {
  wild <- design$genotype == "WT"
  p <- function(...) {
    detect(log(counts[1:5, wild]), "time", samples = design, ...)$genes$log_bayes_factor
  }
  batch <- design$batch[wild]
  levels <- p(covariate = "batch")
  expect_equal(p(subject = batch), levels)
  expect_equal(p(covariate = list(lane = factor(as.integer(batch)))), levels)
  expect_false(isTRUE(all.equal(p(covariate = as.integer(batch)), levels)))
  expect_false(isTRUE(all.equal(p(), levels)))
})

test_that("bad input is an error with its cause", {
  refused <- function(code, words) expect_error(code, words, class = "gpcycle_error")
  refused(detect(small, hours[-1]), "12 samples, but 'time' has 11 values")
  refused(detect(t(small), hours), "transpose")
  refused(detect(small, replace(hours, 2, NA)), "sample 'B' has no value")
  refused(detect(small, "zt"), "no such column")
  refused(detect(small, hours, c(20, 28)), "needs its name")
  refused(detect(small, hours, perod = 24), "Did you mean period")
  refused(detect(small, hours, fdr = 2), "fdr cannot be '2'")
  refused(detect(small, hours, period = 1:3), "period cannot have 3 values")
  refused(detect(small, hours, counts = TRUE, zeros = "missing"), 'zeros = "missing"')
  refused(detect(small[0, ], hours), "0 genes")
  refused(detect(small > 0, hours), "logical values")
  refused(detect(hours, hours), "gp_decompose")
  refused(detect(counts, "time", samples = design), "differ in 'genotype'")
  refused(compare(small, hours, rep("WT", 12)), "nothing to compare")
})
