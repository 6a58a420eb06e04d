# Takes apart the objects that hold a time course.

# A list of the values (genes by samples), the ids, the genes' annotation and the sample data.
time_course <- function(x, name, samples, assay) {
  data <- if (isS4(x) && inherits(x, "SummarizedExperiment")) {
    from_summarized_experiment(x, name, assay)
  } else if (!is.null(assay)) {
    refuse("`assay` is for a SummarizedExperiment, and ", name, " is not one. Leave it out")
  } else if (inherits(x, "DGEList")) {
    from_dge_list(x)
  } else if (inherits(x, "EList")) {
    from_e_list(x)
  } else if (is.data.frame(x)) {
    from_data_frame(x, name)
  } else {
    list(values = x, kind = "matrix")
  }
  data$input <- name
  data$values <- as_values(data$values, name)
  if (is.null(data$ids)) data$ids <- rownames(data$values)
  data$sample_names <- colnames(data$values)
  data$sample_data <- plain_columns(data$sample_data)
  data$annotation <- plain_columns(data$annotation)
  if (is.null(samples)) data else with_samples(data, samples)
}

from_summarized_experiment <- function(x, name, assay) {
  known <- SummarizedExperiment::assayNames(x)
  count <- length(SummarizedExperiment::assays(x, withDimnames = FALSE))
  chosen <- if (is.null(assay)) 1 else assay
  if (length(chosen) != 1 || !chosen %in% if (is.numeric(chosen)) seq_len(count) else known) {
    refuse(name, " has no assay ", quoted(chosen), ". Give `assay` one of ",
           quoted(if (is.null(known)) seq_len(count) else known))
  }
  title <- if (is.numeric(chosen)) known[chosen] else chosen
  data <- list(values = SummarizedExperiment::assay(x, chosen), kind = class(x)[1],
               annotation = SummarizedExperiment::rowData(x),
               sample_data = SummarizedExperiment::colData(x),
               notes = if (is.null(assay) && count > 1) first_assay_note(count, title))
  with_deseq_counts(data, x, title)
}

first_assay_note <- function(count, title) {
  paste0("The first of ", count, " assays was taken", if (!is.null(title)) ", ", quoted(title),
         "; `assay` chooses another.")
}

with_deseq_counts <- function(data, x, title) {
  if (!inherits(x, "DESeqDataSet") || !identical(title, "counts")) return(data)
  data$counts <- TRUE
  data$own_factors <- data$sample_data[["sizeFactor"]]
  if (!is.null(data$own_factors)) data$unused_factors <- unused_factors("DESeqDataSet")
  if ("normalizationFactors" %in% SummarizedExperiment::assayNames(x)) {
    data$notes <- c(data$notes, "The DESeqDataSet's factors for each gene are not used.")
  }
  data
}

unused_factors <- function(kind) {
  paste0("The ", kind, "'s normalisation is not used: gpcycle makes its own, unless you give ",
         "size_factors = TRUE.")
}

from_dge_list <- function(x) {
  list(values = x$counts, kind = "DGEList", annotation = x$genes, counts = TRUE,
       sample_data = x$samples[setdiff(names(x$samples), c("lib.size", "norm.factors"))],
       own_factors = x$samples$lib.size * x$samples$norm.factors,
       unused_factors = if (any(x$samples$norm.factors != 1)) unused_factors("DGEList"),
       notes = if (!is.null(x$offset)) "The DGEList's offsets are not used.")
}

from_e_list <- function(x) {
  unused <- intersect(c("weights", "design"), names(x))
  targets <- x[["targets"]]
  list(values = x[["E"]], kind = "EList", annotation = x[["genes"]],
       sample_data = targets[setdiff(names(targets), c("lib.size", "norm.factors"))],
       notes = if (length(unused) > 0) {
         paste0("Of the EList, ", quoted(unused), if (length(unused) > 1) " are" else " is",
                " not used: gpcycle learns the noise itself, and takes the design from its ",
                "own arguments.")
       })
}

from_data_frame <- function(x, name) {
  x <- as.data.frame(x)
  numeric <- vapply(x, holds_values, NA)
  if (!any(numeric)) refuse(name, " has no columns of numbers. Give a column for each sample")
  words <- as.list(x)[!numeric]
  values <- as.matrix(x[numeric])
  if (ncol(values) == sum(numeric)) colnames(values) <- names(x)[numeric]
  data <- list(values = values, kind = "data frame", skipped = words, ids = rownames(x),
               annotation = words)
  if (is.character(attr(x, "row.names")) || length(words) == 0) return(data)
  data[c("ids", "annotation")] <- list(words[[1]], words[-1])
  # Row names that are numbers may be ids, or may be left from a subset.
  if (.row_names_info(x) > 0) {
    data$annotation$row_name <- attr(x, "row.names")
    data$notes <- paste0("The ids are the column ", quoted(names(words)[1]),
                         ", and the numbered row names are kept as `row_name`.")
  }
  data
}

# A column of nothing but NA is logical.
holds_values <- function(cells) {
  is.numeric(cells) || (is.logical(cells) && all(is.na(cells)))
}

as_values <- function(values, name) {
  if (length(dim(values)) != 2) {
    refuse(name, " must be a matrix, a data frame, a DGEList, an EList or a ",
           "SummarizedExperiment, with genes in rows. For one series, use gp_decompose()")
  }
  # Before a sparse matrix is filled in.
  with_core_errors(.Call(C_check_size, as.double(dim(values)), name))
  values <- as.matrix(values)
  if (!holds_values(values)) {
    refuse(name, " holds ", typeof(values), " values. Give numbers, with the ids as row names")
  }
  if (!is.double(values)) storage.mode(values) <- "double"
  values
}

# The columns of any kind of table that have one plain value in each row.
plain_columns <- function(table) {
  columns <- lapply(seq_along(table), function(i) {
    column <- table[[i]]
    if (inherits(column, "POSIXlt")) return(as.POSIXct(column))
    if (inherits(column, "Rle")) as.vector(column) else column
  })
  names(columns) <- as_text(names(table))
  Filter(function(column) is.atomic(column) && length(dim(column)) < 2, columns)
}

# Adds the rows that the samples' names pick, or all in order if the table does not name them.
with_samples <- function(data, samples) {
  if (length(dim(samples)) != 2) refuse("`samples` must be a data frame with a row for each sample")
  samples <- as.data.frame(samples)
  keys <- c(if (.row_names_info(samples) > 0) list(rownames(samples)), plain_columns(samples))
  rows <- rows_by_name(keys, data$sample_names, "`samples`")
  if (is.null(rows)) {
    rows <- seq_len(ncol(data$values))
    if (nrow(samples) != length(rows)) {
      refuse("`samples` has ", nrow(samples), " rows, but there are ", length(rows), " samples. ",
             "Give a row for each, or name them by the columns of the values")
    }
    if (!is.null(data$sample_names)) {
      data$notes <- c(data$notes, "`samples` names no samples, so it was matched by position.")
    }
  }
  given <- plain_columns(samples[rows, , drop = FALSE])
  data$sample_data[names(given)] <- given
  data$reordered <- is.unsorted(rows)
  data
}

rows_by_name <- function(keys, names, owner) {
  if (is.null(names(keys))) names(keys) <- character(length(keys))
  rows <- with_core_errors(.Call(C_match_samples, as_text(names), lapply(keys, as_text), owner))
  if (!is.null(rows)) rows + 1
}

single_series <- function(x, name, value) {
  data <- list(input = name, kind = "series")
  if (is.data.frame(x)) {
    if (!is_name(value) || !value %in% names(x)) {
      refuse("give `value` the name of a column of ", name, ": one of ", quoted(names(x)))
    }
    data$sample_data <- plain_columns(x)
    data$input <- value
    x <- x[[value]]
  } else if (!is.null(value)) {
    refuse("`value` is for a data frame, and ", name, " is not one. Leave it out")
  }
  if (!holds_values(x) || sum(dim(x) > 1) > 1) {
    refuse(data$input, " must be one series of numbers. For many, use gp_detect()")
  }
  c(data, list(values = matrix(as.double(x), nrow = 1)))
}

is_name <- function(value) {
  is.character(value) && length(value) == 1 && !is.na(value)
}

quoted <- function(items) {
  shown <- sprintf("'%s'", utils::head(items, 6))
  paste(c(shown, if (length(items) > 6) "..."), collapse = ", ")
}
