# Results: htest objects that keep the p-value's magnitude.

# `part` is the term or the step of the recipe's result that this test is.
as_htest <- function(reply, name, recipe, part = NULL) {
  result <- reply$items
  result$statistic <- c(Lambda = result$statistic)
  for (key in intersect(c("parameter", "group_sizes", "observed"), names(result))) {
    result[[key]] <- unlist(result[[key]])
  }
  result$data.name <- name # nolint: object_name_linter.
  if (!is.null(reply$steps)) {
    result$tests <- lapply(seq_along(reply$steps), function(k) as_htest(reply$steps[[k]], name, recipe, k))
  }
  structure(result, class = c("mvlrt_test", "htest"), report = reply$report, recipe = recipe, part = part)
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
  data.frame(lapply(x[intersect(c("method", numbers), names(x))], unname))
}

# Ask the Python result that `test` came from.
ask_result <- function(task, test, arguments) {
  if (!inherits(test, "mvlrt_test")) {
    fail("test must be the result of one test, or one term of a table", "mvlrt_type_error", sys.call(-1))
  }
  call <- sys.call(-1)
  python(task, c(list(result = rebuild(test, call)), arguments), call)
}

exact_pvalue <- function(test, digits = 30) {
  ask_result("htest.exact_pvalue", test, list(digits = digits))
}

critical_value <- function(test, alpha = 0.05) {
  ask_result("htest.critical_value", test, list(alpha = alpha))
}

plot.mvlrt_test <- function(x, alpha = 0.05, ...) {
  curve <- ask_result("htest.density", x, list(alpha = alpha))
  span <- range(curve$x)
  # A far observed value would squeeze the curve into a line.
  in_reach <- abs(curve$observed - mean(span)) <= 2.5 * diff(span)
  defaults <- list(
    x = curve$x, y = curve$y, type = "l", main = x$method, ylab = "Null density",
    xlab = if (curve$logs) expression(-log ~ Lambda) else expression(Lambda),
    xlim = range(span, if (in_reach) curve$observed),
    # A density may be infinite at an end; the space above it is the legend's.
    ylim = c(0, 1.3 * stats::quantile(curve$y, 0.98, names = FALSE))
  )
  do.call(graphics::plot, utils::modifyList(defaults, list(...)), quote = TRUE)
  tail <- if (curve$logs) curve$x >= curve$critical else curve$x <= curve$critical
  graphics::polygon(
    c(curve$x[tail], rev(range(curve$x[tail]))), c(curve$y[tail], 0, 0),
    col = grDevices::adjustcolor("steelblue", 0.4), border = NA
  )
  colours <- c("grey40", "firebrick")
  graphics::abline(v = c(curve$critical, curve$observed), lty = 2:1, col = colours)
  labels <- c(
    sprintf("%g%% critical value %.6g", 100 * alpha, curve$critical),
    sprintf("observed %.6g%s", curve$observed, if (in_reach) "" else ", off the scale")
  )
  graphics::legend("top", labels, lty = 2:1, col = colours, bg = "white", box.lty = 0, inset = 0.01)
  invisible(data.frame(x = curve$x, y = curve$y))
}
