# From R's containers and classes to a data frame of plain columns.

# A data frame, a matrix or a vector. A bare list is an error: it might hold samples as well as variables.
as_frame <- function(x, prefix = "V") {
  if (is_plain_frame(x)) {
    return(x)
  }
  if (any(length(dim(x)) > 2, !(is.atomic(x) | is.data.frame(x)), is.null(x))) {
    invalid_data(x)
  }
  rows <- if (is.data.frame(x) && .row_names_info(x) < 0) NULL else rownames(x)
  frame <- list2DF(in_one_unit(columns_of(as_meant(x), prefix)))
  attr(frame, "mvlrt_origin") <- attr(x, "mvlrt_origin")
  # A matrix may repeat a row name, which row.names<- does not allow.
  if (is.null(rows) || anyNA(rows)) frame else structure(frame, row.names = rows)
}

# As most are: as_frame() would change nothing.
is_plain_frame <- function(x) {
  is_plain <- function(column) is.null(attributes(column)) || is.factor(column) && is.null(dim(column))
  identical(class(x), "data.frame") && length(attributes(x)) == 3 && .row_names_info(x) < 0 &&
    isTRUE(all(nzchar(names(x), keepNA = TRUE), vapply(unclass(x), is_plain, NA)))
}

invalid_data <- function(x) {
  hint <- if (inherits(x, "mpfr")) "; Rmpfr::asNumeric() converts it to doubles"
  wanted <- "the data must be a data frame, a matrix or a file's name, not of class "
  fail(paste0(wanted, class(x)[1], hint), "mvlrt_type_error")
}

columns_of <- function(x, prefix) {
  if (is.matrix(x)) {
    columns <- lapply(seq_len(ncol(x)), function(j) as.vector(x[, j]))
    names(columns) <- colnames(x)
  } else {
    columns <- if (is.list(x)) as.list(x) else list(x)
  }
  labels <- if (is.null(names(columns))) character(length(columns)) else names(columns)
  blank <- is.na(labels) | !nzchar(labels)
  labels[blank] <- paste0(prefix, which(blank))
  if (!any(lengths(lapply(columns, dim)) > 1) && length(columns)) {
    return(stats::setNames(c(columns), labels))
  }
  parts <- Map(function(column, label) {
    if (length(dim(column)) < 2) {
      return(stats::setNames(list(column), label))
    }
    inner <- columns_of(column, "")
    # scale() makes a matrix of one column, which is still the variable of that name.
    stats::setNames(inner, if (length(inner) == 1) label else paste(label, names(inner), sep = "."))
  }, unname(columns), labels)
  as.list(unlist(parts, recursive = FALSE))
}

# difftime() picks each column's unit by its size, and the tests that compare variables need one unit.
in_one_unit <- function(columns) {
  spans <- which(vapply(columns, inherits, NA, "difftime"))
  columns[spans] <- lapply(columns[spans], function(span) as.double(span, units = units(columns[[spans[1]]])))
  columns
}

# The values that `x` means, where its class stores others. cbind() and as.vector() would take those stored.
as_meant <- function(x) {
  if (is.data.frame(x)) {
    for (j in which(vapply(x, inherits, NA, c("integer64", "haven_labelled_spss", "data.frame")))) {
      x[[j]] <- as_meant(x[[j]])
    }
  }
  if (inherits(x, "integer64")) {
    from_integer64(x)
  } else if (inherits(x, "haven_labelled_spss")) {
    without_declared_missing(x)
  } else {
    x
  }
}

# haven's is.na() does the same, but a saved column may be read where haven is not loaded.
without_declared_missing <- function(x) {
  stored <- as.vector(unclass(x))
  range <- c(attr(x, "na_range"), NA, NA)
  stored[which(stored %in% attr(x, "na_values") | stored >= range[1] & stored <= range[2])] <- NA
  `attributes<-`(stored, attributes(x))
}

# Numbers that doubles cannot tell apart can only be labels.
from_integer64 <- function(x) {
  if (!requireNamespace("bit64", quietly = TRUE)) {
    fail("a column is of class integer64, and reading it needs the package bit64")
  }
  values <- suppressWarnings(as.double(x))
  is_long <- any(abs(values) >= 2^53, na.rm = TRUE)
  if (is_long && any(duplicated(c(values)) & !duplicated(c(as.character(x))))) {
    values <- as.character(x)
  }
  structure(as.vector(values), dim = dim(x), dimnames = dimnames(x))
}
