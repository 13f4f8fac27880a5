# What each test on data, in interface.R, does with its arguments. `test_kinds` says what each one holds.

run_test <- function(test) {
  frame <- parent.frame()
  call <- sys.call(sys.parent())
  kinds <- test_kinds[[test]]
  arguments <- lapply(stats::setNames(nm = names(kinds)[names(kinds) != "weights"]), get, envir = frame)
  if (is_stack(arguments)) {
    return(run_stack(test, c(arguments, list(weights = frame$weights)), call))
  }
  start_record(call)
  tables <- given_tables(arguments[kinds == "table"])
  typed <- function(name) {
    spelling(if (is_path(frame[[name]])) frame[[name]] else do.call(substitute, list(as.name(name), frame)))
  }
  has_groups <- "groups" %in% names(kinds)
  is_formula <- vapply(arguments[c("data", "groups")], inherits, NA, "formula")
  arguments <- with_grouping(arguments, has_groups && !any(is_formula), call)
  if (has_groups && any(is_formula)) {
    # In f(y ~ g, d) the formula lands in `data`, and in f(y ~ g, data = d) it lands in `groups`.
    given <- arguments[c("data", "groups")][order(!is_formula)]
    model <- given[[1]]
    data <- model_data(given[[2]], call)
    arguments[c("data", "groups")] <- grouped_data(model, data)
    arguments$weights <- if ("weights" %in% names(kinds)) weights_in(data, frame, environment(model))
    name <- c(spelling(model[[2]]), if (length(arguments$groups)) spelling(model[[3]]))
  } else {
    name <- paste(vapply(tables, typed, ""), collapse = " and ")
    name <- c(name, if (!is.null(frame$groups)) typed("groups"))
    arguments$weights <- frame$weights
  }
  name <- paste(name, collapse = " by ")
  prefixes <- if (length(tables) > 1) tables else "V"
  arguments[tables] <- Map(as_test_data, arguments[tables], prefixes, list(call))
  if (has_groups) {
    arguments[c("data", "groups")] <- with_groups(arguments$data, arguments$groups)
  }
  if (!is.null(arguments$between)) {
    arguments["between"] <- list(between_frame(arguments$between, arguments$data, parent.frame(2)))
  }
  recipe <- new_recipe(test, wald_arguments(arguments, frame))
  reply <- compute(recipe, call)
  if (is.null(reply$terms)) as_htest(reply, name, recipe) else as_repeated(as_table(reply, name, recipe))
}

# dplyr's group_by() gives the groups, where a test takes them and has none. Elsewhere it gets a warning.
with_grouping <- function(arguments, takes_groups, call) {
  grouping <- unique(unlist(lapply(arguments, grouping_of)))
  if (!length(grouping)) {
    return(arguments)
  }
  if (takes_groups && is.null(arguments$groups)) {
    message("One test, with the groups of group_by(): ", toString(grouping))
    arguments$groups <- grouping
  } else {
    named <- function(x) if (is.language(x)) all.vars(x) else if (is.character(x)) x
    model <- arguments[c("data", "groups", "between", "within", "subject")]
    warn_of_grouping(grouping, unlist(lapply(model, named)), call)
  }
  arguments
}

grouping_of <- function(data) {
  if (inherits(data, "grouped_df")) setdiff(names(attr(data, "groups")), ".rows")
}

warn_of_grouping <- function(grouping, used, call) {
  if (length(unused <- setdiff(grouping, used))) {
    caution(sprintf(
      "group_by(%s) is not used: this is one test of all rows. For one in each group, use dplyr::group_map()",
      toString(unused)
    ), "mvlrt_data_warning", call)
  }
}

# As in lm(), the weights of a formula are looked for in the data first. One string names a column.
weights_in <- function(data, frame, home) {
  code <- substitute(weights, frame)
  weights <- if (any(all.vars(code) %in% names(data))) eval(code, data, home) else frame$weights
  if (is_path(weights) && weights %in% names(data)) data[[weights]] else weights
}

as_test_data <- function(x, prefix, call) {
  if (holds_summaries(x)) x else if (is_list_of_tables(x)) lapply(x, as_frame) else as_data(x, prefix, call)
}

# The names of the tables that were given. Beside `data`, the others are its columns.
given_tables <- function(tables) {
  given <- names(without_null(tables))
  if (!length(given)) {
    invalid_data(NULL)
  }
  if ("data" %in% given) "data" else given
}

is_path <- function(x) {
  is.character(x) && length(x) == 1 && is.null(dim(x))
}

# As split() makes. A list of vectors might hold samples as well as variables, so it is not one.
is_list_of_tables <- function(x) {
  is.list(x) && !is.data.frame(x) && length(x) > 0 && all(lengths(lapply(x, dim)) == 2)
}

# A file is read at once, so that the result can keep its table.
as_data <- function(x, prefix, call) {
  if (is_path(x)) python("files.read_data", list(path = x), call) else as_frame(x, prefix)
}

on_file <- function(task) {
  arguments <- lapply(stats::setNames(nm = names(formals(sys.function(sys.parent())))), get, parent.frame())
  if (!is_path(arguments$path)) {
    fail("path must be the name of one file", "mvlrt_type_error", sys.call(sys.parent()))
  }
  python(paste0("files.", task), arguments, sys.call(sys.parent()))
}

# One line only, since do.call() puts the data themselves where their expression would be.
spelling <- function(code) {
  if (is_path(code) || is.name(code)) as.character(code) else deparse(code, 100, nlines = 1)
}

# The data, and the groups as a factor or as columns of the data. The vectors of a list join the data.
with_groups <- function(data, groups) {
  if (!is.list(groups) || inherits(groups, "POSIXlt")) {
    return(list(data, as_groups(groups, data)))
  }
  if (length(groups) == 1) {
    return(list(data, as_groups(groups[[1]], data)))
  }
  crossed_groups(data, groups)
}

crossed_groups <- function(data, groups) {
  if (!is.data.frame(data) || !length(groups) || any(lengths(groups) != nrow(data))) {
    fail("each vector in the list of groups needs one label for each row of the data")
  }
  keys <- character()
  for (k in seq_along(groups)) {
    labels <- as_groups(groups[[k]], data)
    if (is.factor(labels)) {
      wanted <- c(names(groups)[k][nzchar(names(groups)[k])], paste0("group", k))[1]
      data[[make.unique(c(names(data), wanted))[length(data) + 1]]] <- labels
    }
    keys[k] <- names(data)[if (is.factor(labels)) length(data) else labels]
  }
  list(data, keys)
}

# Labels that are a column of the data, as d$g is, mean that column.
as_groups <- function(groups, data) {
  are_names <- is.character(groups) && length(groups) != NROW(data) && any(groups %in% names(data))
  if (length(groups) <= 1 || are_names) {
    return(groups)
  }
  if (NCOL(groups) > 1) {
    fail("groups must be a vector of labels, or a list or data frame of several, not a matrix")
  }
  groups <- as_meant(groups)
  same <- if (is.data.frame(data)) which(vapply(data, identical, NA, unname(groups)))
  if (length(same)) same[[1]] else factor(replace(groups, is.na(groups), NA))
}

# Keep what encode() would lose: names, and the difference between a list and a vector of one item.
for_python <- function(arguments, kinds) {
  arguments <- without_null(arguments)
  for (name in names(arguments)) {
    value <- arguments[[name]]
    arguments[[name]] <- switch(kinds[[name]],
      table = encode_data(value),
      sets = if (is.numeric(value)) as.list(value) else lapply(value, as.list),
      matrix = ,
      vector = ,
      switch = ,
      contrasts = encode_labelled(value),
      measures = if (is.list(value)) encode_mapping(value) else value,
      factors = if (is.list(value) && !is.data.frame(value)) encode_mapping(value) else value,
      formula = encode_mapping(model_arguments(value, used = as.list(all.vars(attr(value, "terms"))))),
      value
    )
  }
  arguments
}

# A table or a summary, or a list with one for each group.
encode_data <- function(x) {
  if (is_summary(x)) {
    encode_summary(x)
  } else if (is_list_of_tables(x) || holds_summaries(x)) {
    encode_mapping(lapply(if (is.null(names(x))) stats::setNames(x, seq_along(x)) else x, encode_data))
  } else {
    x
  }
}
