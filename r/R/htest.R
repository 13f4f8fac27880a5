# Results: htest objects that keep the p-value's magnitude.

# `part` is the term or the step of the recipe's result that this test is. "sphericity" may follow a term.
as_htest <- function(reply, name, recipe, part = NULL) {
  result <- reply$items
  names(result$statistic) <- reply$symbol
  for (key in c("parameter", "group_sizes", "observed")) {
    result[[key]] <- unlist(result[[key]])
  }
  result$data.name <- name # nolint: object_name_linter.
  if (!is.null(reply$steps)) {
    result$tests <- lapply(seq_along(reply$steps), function(k) as_htest(reply$steps[[k]], name, recipe, k))
  }
  if (!is.null(reply$sphericity)) {
    result$sphericity <- as_htest(reply$sphericity, name, recipe, c(part, "sphericity"))
  }
  classes <- c(if (reply$is_linear) "mvlrt_linear", "mvlrt_test", "htest")
  structure(result,
    class = classes, report = reply$report, recipe = recipe, part = part, record = state$record
  )
}

print_report <- function(title, name, lines) {
  writeLines(c("", paste0("\t", title), "", paste("data: ", name), lines, ""))
}

print.mvlrt_test <- function(x, ...) {
  print_report(x$method, x$data.name, attr(x, "report"))
  invisible(x)
}

as.data.frame.mvlrt_test <- function(x, ...) {
  numbers <- c("statistic", "log_statistic", "p.value", "log10_pvalue", "nobs", "dropped", "effect_size")
  data.frame(lapply(x[intersect(c("method", numbers, "pvalue_kind"), names(x))], unname))
}

# Ask the Python result that `test` came from.
ask_result <- function(task, test, arguments) {
  if (!inherits(test, "mvlrt_test")) {
    fail("test must be the result of one test, or one term of a table", "mvlrt_type_error", sys.call(-1))
  }
  call <- sys.call(-1)
  ask_python(task, test, arguments, call)
}

exact_pvalue <- function(test, digits = 30) {
  ask_result("htest.exact_pvalue", test, list(digits = digits))
}

critical_value <- function(test, alpha = 0.05) {
  ask_result("htest.critical_value", test, list(alpha = alpha))
}
