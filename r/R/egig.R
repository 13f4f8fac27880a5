# What each of the workspace's names, in egig-names.R, does.

egig <- function(name) {
  frame <- parent.frame()
  formal <- names(formals(sys.function(sys.parent())))
  omitted <- vapply(formal, function(each) eval(call("missing", as.name(each)), frame), NA)
  arguments <- mget(formal[!omitted], frame)
  if (is.function(arguments[["fun"]])) {
    arguments$fun <- name_of(arguments$fun)
  }
  if (!is.null(arguments[["answers"]])) {
    arguments$answers <- as.list(arguments$answers)
  }
  # list(1, 2) is a selection for each of two samples or files, where c(1, 2) is one for both.
  for (key in intersect(c("samples", "variables", "observations"), names(Filter(is.list, arguments)))) {
    arguments[[key]] <- lapply(arguments[[key]], function(each) if (is.numeric(each)) as.list(each) else each)
  }
  reply <- python("workspace.run", c(list(name = name), arguments), sys.call(sys.parent()))
  switch(reply$kind,
    plot = draw_curve(reply$value),
    help = structure(reply$value, class = "mvlrt_help"),
    gig = ,
    setpar = ,
    reader = reply$value,
    invisible(reply$value)
  )
}

name_of <- function(fun) {
  code <- body(fun)
  if (!is.call(code) || !identical(code[[1]], quote(egig))) {
    fail("fun must be one of the workspace's functions, such as ReadFileR; for the others use help()")
  }
  code[[2]]
}

draw_curve <- function(curve) {
  top <- if (is.null(curve$ymax)) max(curve$y[is.finite(curve$y)], 0) else curve$ymax
  graphics::plot(
    curve$x, curve$y,
    type = "l", ylim = c(0, top), main = curve$title, xlab = curve$xlabel, ylab = curve$ylabel
  )
  invisible(data.frame(x = curve$x, y = curve$y))
}

print.mvlrt_help <- function(x, ...) {
  writeLines(unclass(x))
  invisible(x)
}
