# Calling Python, and raising its errors and warnings as R's.

state <- new.env(parent = emptyenv())

session <- function() {
  if (is.null(state$session)) {
    state$session <- import_python("mvlrt_bridge._rside.session")
  }
  state$session
}

fail <- function(message, class = "mvlrt_value_error", call = NULL) {
  stop(errorCondition(message, class = c(class, "mvlrt_error"), call = call))
}

caution <- function(message, class, call = NULL) {
  record_warning(message)
  warning(warningCondition(message, class = c(class, "mvlrt_warning"), call = call))
}

without_null <- function(x) {
  x[!vapply(x, is.null, NA)]
}

# Run "module.function" of mvlrt_bridge._rside. Arguments that are NULL take Python's defaults.
python <- function(task, arguments, call = NULL) {
  arguments <- lapply(without_null(arguments), encode)
  names(arguments) <- as.character(names(arguments)) # so that no arguments are a dict too
  if (is.null(state$call)) {
    state$call <- session()$connect(ask, write_utf8)
  }
  reply <- decode(state$call(task, arguments, Sys.getenv("MVLRT_WORKSHOP_DIR"), path.expand("~")))
  for (each in reply$warnings) {
    caution(each$message, each$classes, call)
  }
  if (!is.null(reply$error)) {
    fail(reply$error$message, reply$error$classes, call)
  }
  reply$value
}

write_utf8 <- function(text) {
  Encoding(text) <- "UTF-8"
  cat(text)
}
