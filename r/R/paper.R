# From a result to a paper: the written report, and the table to publish.

write_report <- function(object, path) {
  record <- attr(first_of(object), "record")
  versions <- c(paste("R", getRversion()), paste("R package mvlrt", getNamespaceVersion(topenv())))
  arguments <- list(file = path, typed = record$call, given = record$warnings, versions = versions)
  publish("followups.write_report", object, arguments, sys.call())
  invisible(path)
}

paper_table <- function(object) {
  publish("followups.paper_table", object, list(), sys.call())
}

publish <- function(task, object, arguments, call) {
  if (inherits(object, c("mvlrt_power", "mvlrt_power_table"))) {
    python(task, c(arguments, attr(object, "plan")), call)
  } else if (inherits(object, "mvlrt_contrasts")) {
    origin <- attr(object, "origin")
    ask_python(task, origin$parent, c(arguments, name = origin$name, with_names(origin$settings)), call)
  } else if (inherits(object, c("mvlrt_test", "mvlrt_table"))) {
    ask_python(task, object, arguments, call)
  } else {
    fail("this needs the result of one test, a table of terms, contrasts or a plan", "mvlrt_type_error", call)
  }
}

# A table's terms have its record.
first_of <- function(object) {
  if (inherits(object, "mvlrt_table")) {
    tests_of(object)[[1]]
  } else if (inherits(object, "mvlrt_power_table")) {
    object[[1]]
  } else {
    object
  }
}

# Until the calling function ends, `state$record` has its call and the warnings given, for its result to keep.
# `earlier` is the record of the result that it follows up.
start_record <- function(call, earlier = NULL, frame = parent.frame()) {
  restore <- as.call(list(assign, "record", state$record, envir = state))
  do.call(on.exit, list(restore, add = TRUE), envir = frame)
  typed <- paste(c(earlier$call, typed_call(call)), collapse = "\n")
  state$record <- list(call = typed, warnings = earlier$warnings)
}

record_warning <- function(message) {
  if (!is.null(state$record)) {
    state$record$warnings <- c(state$record$warnings, message)
  }
}

# do.call() puts the data themselves, and the function's code, into a call.
typed_call <- function(call) {
  if (is.function(call[[1]])) {
    call[[1]] <- quote(test)
  }
  for (k in seq_along(call)[-1]) {
    if (!is.language(call[[k]]) && (is.list(call[[k]]) || length(call[[k]]) > 50)) {
      call[[k]] <- quote(data)
    }
  }
  lines <- deparse(call, 500L, backtick = TRUE, nlines = 20L)
  if (length(lines) == 1) lines else paste(trimws(lines), collapse = " ")
}
