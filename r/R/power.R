# What the power functions in interface.R do, and the methods of their result.

# Run `test` on the arguments of the calling function. The result keeps them, to be plotted in any session.
run_power <- function(test) {
  arguments <- lapply(stats::setNames(nm = names(formals(sys.function(sys.parent())))), get, parent.frame())
  labelled <- setdiff(names(arguments), c("n", "power", "alpha", "correlations", "p1", "p2", "given"))
  arguments[labelled] <- lapply(arguments[labelled], with_all_names)
  arguments$test <- test
  items <- python("power.run", arguments, sys.call(sys.parent()))
  structure(items, class = c("mvlrt_power", "power.htest"), plan = arguments)
}

# A list of groups' means keeps the names within each of them too.
with_all_names <- function(x) {
  encode_labelled(if (is.list(x) && !is.data.frame(x)) lapply(x, encode_labelled) else x)
}

as.data.frame.mvlrt_power <- function(x, ...) {
  data.frame(unclass(x)[intersect(c("n", "nobs", "multiple", "sig.level", "power"), names(x))])
}

plot.mvlrt_power <- function(x, ...) {
  plan <- attr(x, "plan")
  curve <- python("power.curve", plan, sys.call())
  along <- if (is.null(x$multiple)) "n" else "multiple"
  # Against the multiple there is a line for each n.
  lines <- if (along == "n") list(curve) else split(curve, curve$n)
  defaults <- list(
    x = lines[[1]][[along]], y = sapply(lines, `[[`, "power"), type = "l", lty = 1, col = seq_along(lines),
    ylim = 0:1, main = sub(":.*", "", x$method), ylab = "Power",
    xlab = if (along == "n") sub(" is", ",", x$note) else "Multiple of the effect"
  )
  style <- utils::modifyList(defaults, list(...))
  do.call(graphics::matplot, style, quote = TRUE)
  graphics::abline(h = plan$power, lty = 2, col = "grey40")
  graphics::points(x[[along]], x$power, pch = 19, col = "firebrick")
  if (along == "multiple") {
    graphics::legend("bottomright", paste("n =", names(lines)), lty = style$lty, col = style$col, bty = "n")
  }
  invisible(curve)
}
