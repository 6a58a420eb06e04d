# Takes apart the objects that hold a time course.

# A list of the values (genes by samples), the ids, the genes' annotation and the sample data.
time_course <- function(x, name, samples, assay) {
  data <- if (isS4(x) && inherits(x, "SummarizedExperiment")) {
    from_summarized_experiment(x, name, assay)
  } else if (!is.null(assay)) {
    refuse("`assay` is for a SummarizedExperiment, and ", name, " is not one. Leave it out")
  } else if (inherits(x, "DGEList")) {
    from_dge_list(x)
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
  if (!is.null(samples)) {
    given <- matched_samples(samples, data$sample_names, ncol(data$values))
    data$sample_data[names(given)] <- given
  }
  data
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
  list(values = SummarizedExperiment::assay(x, chosen), kind = class(x)[1],
       annotation = SummarizedExperiment::rowData(x),
       sample_data = SummarizedExperiment::colData(x),
       counts = inherits(x, "DESeqDataSet") && identical(title, "counts"),
       notes = if (is.null(assay) && count > 1) {
         paste0("The first of ", count, " assays was taken", if (!is.null(title)) ", ",
                quoted(title), "; `assay` chooses another.")
       })
}

from_dge_list <- function(x) {
  normalised <- any(x$samples$norm.factors != 1) || !is.null(x$offset)
  list(values = x$counts, kind = "DGEList", annotation = x$genes, counts = TRUE,
       sample_data = x$samples[setdiff(names(x$samples), c("lib.size", "norm.factors"))],
       notes = if (normalised) "The DGEList's normalisation is not used: gpcycle makes its own.")
}

from_data_frame <- function(x, name) {
  x <- as.data.frame(x)
  numeric <- vapply(x, holds_values, NA)
  if (!any(numeric)) refuse(name, " has no columns of numbers. Give a column for each sample")
  words <- as.list(x)[!numeric]
  # Row names that are numbers were made by R, as in a subset.
  named <- is.character(attr(x, "row.names"))
  by_column <- !named && length(words) > 0
  values <- as.matrix(x[numeric])
  if (ncol(values) == sum(numeric)) colnames(values) <- names(x)[numeric]
  list(values = values, kind = "data frame", skipped = names(words),
       ids = if (by_column) words[[1]] else rownames(x),
       annotation = if (by_column) words[-1] else words)
}

# A column of nothing but NA is logical.
holds_values <- function(cells) {
  is.numeric(cells) || (is.logical(cells) && all(is.na(cells)))
}

as_values <- function(values, name) {
  if (length(dim(values)) != 2) {
    refuse(name, " must be a matrix, a data frame, a DGEList or a SummarizedExperiment, with ",
           "genes in rows. For one series, use gp_decompose()")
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

# The rows that the samples' names pick, or all in order if the table does not name the samples.
matched_samples <- function(samples, names, count) {
  if (length(dim(samples)) != 2) refuse("`samples` must be a data frame with a row for each sample")
  samples <- as.data.frame(samples)
  named <- is.character(attr(samples, "row.names"))
  keys <- c(if (named) list(rownames(samples)), Filter(Negate(is.numeric), plain_columns(samples)))
  rows <- rows_by_name(lapply(keys, as.character), names, "`samples`")
  if (is.null(rows) && nrow(samples) != count) {
    refuse("`samples` has ", nrow(samples), " rows, but there are ", count, " samples. Give a row ",
           "for each, or name them by the columns of the values")
  }
  plain_columns(if (is.null(rows)) samples else samples[rows, , drop = FALSE])
}

# Where each name stands in the first key that holds them all; NULL if no key holds any.
rows_by_name <- function(keys, names, owner) {
  if (is.null(names) || anyDuplicated(names)) return(NULL)
  keys <- Filter(function(key) !anyDuplicated(key) && any(names %in% c(key, make.names(key))), keys)
  if (length(keys) == 0) return(NULL)
  # read.csv() makes X1_a of the title 1-a.
  found <- lapply(keys, function(key) {
    ifelse(names %in% key, match(names, key), match(names, make.names(key, unique = TRUE)))
  })
  rows <- found[[which.min(vapply(found, function(rows) sum(is.na(rows)), 0))]]
  if (anyNA(rows)) {
    refuse(owner, " names some samples, but not ", quoted(names[is.na(rows)]),
           ". Correct the names, or leave those columns out")
  }
  rows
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
