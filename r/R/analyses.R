# The tests on data. Each has the arguments of the Python function of its name.

equal_means <- function(data, groups = NULL, covariance = "unstructured", variables = NULL, missing = "drop",
                        pairwise = FALSE) {
  run_test("equal_means")
}

zero_means <- function(data, groups = NULL, covariance = "unstructured", variables = NULL, missing = "drop") {
  run_test("zero_means")
}

parallel_profiles <- function(data, groups = NULL, covariance = "unstructured", variables = NULL,
                              missing = "drop") {
  run_test("parallel_profiles")
}

linear_hypothesis <- function(y, x, L, M = NULL, rhs = NULL, missing = "drop") {
  run_test("linear_hypothesis", c("y", "x"))
}

independence <- function(data, sets, given = NULL, variables = NULL, missing = "drop") {
  run_test("independence")
}

canonical_correlations <- function(x, y, data = NULL, missing = "drop") {
  run_test("canonical_correlations", if (is.null(data)) c("x", "y") else "data")
}

outliers <- function(data, rows, variables = NULL, missing = "drop") {
  run_test("outliers")
}

find_outliers <- function(data, k = 1, variables = NULL, missing = "drop", progress = TRUE) {
  run_test("find_outliers")
}

sphericity <- function(data, groups = NULL, contrasts = FALSE, variables = NULL, missing = "drop") {
  run_test("sphericity")
}

equal_covariances <- function(data, groups = NULL, variables = NULL, missing = "drop") {
  run_test("equal_covariances")
}

compound_symmetry <- function(data, groups = NULL, variables = NULL, missing = "drop") {
  run_test("compound_symmetry")
}

circularity <- function(data, equal_means = FALSE, sets = NULL, variables = NULL, missing = "drop") {
  run_test("circularity")
}

symmetry <- function(x, y = NULL, means = "free", variables = NULL, missing = "drop") {
  run_test("symmetry", c("x", if (!is.null(y)) "y"))
}

# Run `test` on the arguments of the calling function. `tables` names those that hold data.
run_test <- function(test, tables = "data") {
  frame <- parent.frame()
  formal <- names(formals(sys.function(sys.parent())))
  arguments <- lapply(stats::setNames(nm = formal), get, envir = frame)
  name <- data_name(frame, tables, arguments$groups)
  check_switches(arguments[formal %in% c("pairwise", "contrasts", "equal_means", "progress")])
  call <- sys.call(sys.parent())
  arguments[tables] <- Map(as_data, arguments[tables], if (length(tables) > 1) tables else "V", list(call))
  arguments$groups <- as_groups(arguments$groups, arguments$data)
  recipe <- new_recipe(test, arguments)
  as_htest(compute(recipe, call), name, recipe)
}

check_switches <- function(switches) {
  for (name in names(switches)) {
    if (is.character(switches[[name]]) || !isTRUE(switches[[name]] %in% 0:1)) {
      fail(paste(name, "must be TRUE or FALSE"))
    }
  }
}

is_path <- function(x) {
  is.character(x) && length(x) == 1 && is.null(dim(x))
}

# A file is read at once, so that the result can keep its table.
as_data <- function(x, prefix, call) {
  if (is_path(x)) python("analyses.table", list(data = x), call) else as_frame(x, prefix)
}

# One line only, since do.call() puts the data themselves where their expression would be.
spelling <- function(code) {
  if (is_path(code)) code else deparse(code, 100, nlines = 1)
}

data_name <- function(frame, tables, groups) {
  typed <- function(name) {
    value <- get(name, frame)
    spelling(if (is_path(value)) value else do.call(substitute, list(as.name(name), frame)))
  }
  name <- paste(vapply(tables, typed, ""), collapse = " and ")
  if (is.null(groups)) name else paste(name, "by", typed("groups"))
}

# A column's name or position, or a factor. Labels that are a column of the data, as d$g is, mean that column.
as_groups <- function(groups, data) {
  if (is.list(groups) && !inherits(groups, "POSIXlt")) {
    if (length(groups) != 1) {
      fail("groups must be one column or one vector of labels; interaction() crosses several")
    }
    groups <- groups[[1]]
  }
  if (length(groups) <= 1) {
    return(groups)
  }
  groups <- as_meant(groups)
  same <- if (is.data.frame(data)) which(vapply(data, identical, NA, unname(groups)))
  if (length(same)) same[[1]] else factor(replace(groups, is.na(groups), NA))
}

# A list holds the sets' columns, even where each has one; a vector of numbers holds their sizes.
with_sets <- function(arguments) {
  sets <- arguments[["sets"]]
  if (is.numeric(sets)) {
    arguments$sizes <- as.list(sets)
    arguments$sets <- NULL
  } else if (!is.null(sets)) {
    arguments$sets <- as.list(sets)
  }
  arguments
}

# Names on L's columns and on M's rows are matched to the data's; a vector is a row of L or a column of M.
with_contrasts <- function(arguments) {
  if (!is.null(arguments[["L"]])) {
    arguments$L <- if (is.null(dim(arguments$L))) t(arguments$L) else arguments$L
    arguments$named_L <- !is.null(colnames(arguments$L)) # nolint: object_name_linter.
  }
  if (!is.null(arguments[["M"]])) {
    arguments$M <- as.matrix(arguments$M)
    arguments$named_M <- !is.null(rownames(arguments$M)) # nolint: object_name_linter.
  }
  arguments
}
