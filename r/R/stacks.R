# Data that are not one table: a stack of tables, and the summaries of samples.

# As cov.wt() makes.
is_summary <- function(x) {
  is.list(x) && !is.data.frame(x) && all(c("cov", "center", "n.obs") %in% names(x))
}

holds_summaries <- function(x) {
  is_summary(x) || is.list(x) && !is.data.frame(x) && length(x) > 0 && all(vapply(x, is_summary, NA))
}

encode_summary <- function(x) {
  if (!is.null(x[["wt"]])) {
    fail("a summary must be of unweighted rows, but this one has weights")
  }
  parts <- list(nobs = x$n.obs, mean = encode_labelled(x$center), cov = encode_labelled(as.matrix(x$cov)))
  as_wire(c(list(kind = "summary"), lapply(parts, encode)))
}

# A list of tables holds groups where the test takes groups and none are given.
is_stack <- function(arguments) {
  if (inherits(arguments$data, "formula")) {
    return(is_list_of_tables(arguments$groups))
  }
  holds_groups <- "groups" %in% names(arguments) && is.null(arguments$groups)
  length(dim(arguments$data)) == 3 || is_list_of_tables(arguments$data) && !holds_groups
}

# One test of each member, as a row of a data frame. A stack has no follow-ups, and so keeps no recipe.
run_stack <- function(test, arguments, call) {
  if (inherits(arguments$data, "formula")) {
    arguments[c("data", "groups")] <- arguments[c("groups", "data")]
  }
  if (is.list(arguments$data) && inherits(arguments$groups, "formula")) {
    arguments[c("data", "groups")] <- stack_by_formula(arguments$groups, arguments$data)
  }
  if (is.list(arguments$data)) {
    arguments <- stack_tables(arguments)
  }
  stack <- arguments$data
  if (!is.numeric(stack) && !is.complex(stack)) {
    fail("a stack must hold numbers", "mvlrt_type_error", call)
  }
  if (!is.null(arguments$groups)) {
    if (!is.atomic(arguments$groups) || length(arguments$groups) != nrow(stack)) {
      fail(sprintf(
        "an array is rows by variables by tests, so groups needs a label for each of its %d rows", nrow(stack)
      ), call = call)
    }
    arguments$groups <- factor(as_meant(arguments$groups))
  }
  labels <- if (is.null(colnames(stack))) paste0("V", seq_len(ncol(stack))) else colnames(stack)
  arguments$data <- as_wire(list(
    kind = "stack", values = encode_column(as.vector(stack)), dim = as.list(dim(stack)),
    columns = as.list(enc2utf8(labels))
  ))
  rows <- run_analysis(test, arguments, call)
  if (is.null(dimnames(stack)[[3]])) rows else data.frame(test = dimnames(stack)[[3]], rows)
}

# Each table's responses, with its groups in a last column; and the position of that.
stack_by_formula <- function(model, tables) {
  parts <- lapply(tables, function(table) grouped_data(model, as_frame(table)))
  tables <- lapply(parts, function(part) {
    if (is.null(part$groups)) part$data else cbind(part$data, .group = interaction(part$groups, drop = TRUE))
  })
  list(tables, if (!is.null(parts[[1]]$groups)) length(tables[[1]]))
}

# The arguments with a list of tables as one array, and with a column of groups as its labels.
stack_tables <- function(arguments) {
  tables <- lapply(arguments$data, as_frame)
  first <- tables[[1]]
  require_same <- function(part, what) {
    if (!all(vapply(tables, function(table) identical(part(table), part(first)), NA))) {
      fail(paste("the tables of a stack must have the same", what, "- or test each alone, with lapply()"))
    }
  }
  numbers <- function(table) vapply(table, function(column) is.numeric(column) || is.complex(column), NA)
  require_same(numbers, "columns")
  require_same(nrow, "number of rows")
  used <- numbers(first)
  if (length(key <- arguments$groups) == 1 && key %in% c(names(first), seq_along(first))) {
    require_same(function(table) table[[key]], "groups, in the same order")
    arguments$groups <- first[[key]]
    used[key] <- FALSE
  }
  if (!all(used) && is.null(arguments$variables)) {
    arguments$variables <- unname(which(used))
  }
  values <- lapply(tables, function(table) replace(as.list(table), !used, list(rep(NA_real_, nrow(first)))))
  shape <- c(dim(first), length(tables))
  arguments$data <- array(unlist(values, use.names = FALSE), shape, list(NULL, names(first), names(tables)))
  arguments
}
