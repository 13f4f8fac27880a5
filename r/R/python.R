# Finding Python, calling it, and raising its errors and warnings as R's.

state <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  state$script <- script_path(commandArgs())
  forward_to_fit()
  if ("py_require" %in% getNamespaceExports("reticulate")) {
    declare_python(getExportedValue("reticulate", "py_require"), utils::packageDescription(pkgname, libname))
  }
}

# No package index has mvlrt-bridge, so its bare name could only fetch somebody else's code.
declare_python <- function(py_require, description) {
  py_require(packages = python_source(description), python_version = ">=3.11")
}

# Where the Python package comes from: the user's word, or the place that this package was installed from.
python_source <- function(description) {
  if (nzchar(named <- Sys.getenv("MVLRT_PYTHON_SOURCE"))) {
    return(if (file.exists(named)) normalizePath(named) else paste("mvlrt-bridge @", named))
  }
  url <- description$RemoteUrl
  if (is.null(url)) {
    return(NULL)
  }
  if (description$RemoteType %in% c("git", "git2r", "xgit") && grepl("://", url, fixed = TRUE)) {
    return(paste0("mvlrt-bridge @ git+", url, "@", description$RemoteSha))
  }
  if (description$RemoteType == "local" && file.exists(file.path(dirname(url), "pyproject.toml"))) {
    dirname(url)
  }
}

session <- function() {
  if (is.null(state$session)) {
    state$session <- tryCatch(reticulate::import("mvlrt_bridge._rside.session"), error = no_python)
  }
  state$session
}

no_python <- function(error) {
  started <- reticulate::py_available()
  python <- if (started) reticulate::py_config()$python else Sys.getenv("RETICULATE_PYTHON", "python3")
  fault <- if (started) paste(python, "lacks it.") else paste0("reticulate could not start ", python, ".")
  lines <- c(
    paste("mvlrt needs the Python package mvlrt_bridge (Python 3.11 or later), and", fault),
    if (!started && utils::packageVersion("reticulate") < "1.34") {
      "Python 3.12 and later need reticulate 1.34: run install.packages('reticulate'), or use Python 3.11."
    },
    "No package index has mvlrt_bridge. Install it from your clone, or from the project's git URL:",
    paste0("  ", shQuote(python), " -m pip install ", c("/path/to/the/clone", "git+URL")),
    "Or set RETICULATE_PYTHON to a Python that has it. Then restart R.",
    paste("The cause:", trimws(conditionMessage(error)))
  )
  fail(paste(lines, collapse = "\n"), "mvlrt_python_error")
}

fail <- function(message, class = "mvlrt_value_error", call = NULL) {
  stop(errorCondition(message, class = c(class, "mvlrt_error"), call = call))
}

caution <- function(message, class, call = NULL) {
  warning(warningCondition(message, class = c(class, "mvlrt_warning"), call = call))
}

# Run "module.function" of mvlrt_bridge._rside. Arguments that are NULL take Python's defaults.
python <- function(task, arguments, call = NULL) {
  arguments <- lapply(Filter(Negate(is.null), arguments), encode)
  write <- function(text) cat(utf8(text))
  reply <- session()$call(task, arguments, ask, write, Sys.getenv("MVLRT_WORKSHOP_DIR"), path.expand("~"))
  for (each in reply$warnings) {
    caution(utf8(each$message), unlist(each$classes), call)
  }
  if (!is.null(reply$error)) {
    fail(utf8(reply$error$message), unlist(reply$error$classes), call)
  }
  decode(reply$value)
}
