# What is installed, and installing the workshop's files.

doctor <- function() {
  checks <- rbind(r_checks(), tryCatch(python_checks(), mvlrt_python_error = function(error) {
    finding("Python", "Python", "cannot be used", conditionMessage(error))
  }))
  checks$ok <- !nzchar(checks$remedy)
  lines <- sprintf("  %-8s %-14s %s", ifelse(checks$ok, "ok", "MISSING"), checks$name, checks$state)
  remedies <- gsub("\n", paste0("\n", strrep(" ", 11)), paste0("\n", checks$remedy), fixed = TRUE)
  headings <- ifelse(duplicated(checks$section), "", paste0("\n", checks$section, "\n"))
  writeLines(paste0(headings, lines, ifelse(checks$ok, "", remedies)))
  invisible(checks)
}

finding <- function(section, name, state, remedy = "") {
  data.frame(section, name, state, remedy)
}

r_checks <- function() {
  package <- function(name) {
    if (requireNamespace(name, quietly = TRUE)) {
      finding("R", name, format(utils::packageVersion(name)))
    } else {
      finding("R", name, "not installed, so results are doubles", sprintf("install.packages(\"%s\")", name))
    }
  }
  rbind(finding("R", "R", format(getRversion())), package("mvlrt"), package("reticulate"), package("Rmpfr"))
}

python_checks <- function() {
  packages <- as.data.frame(python("setup.examine", list()))
  config <- reticulate::py_config()
  maker <- if (isTRUE(config$ephemeral)) ", managed by reticulate" else ""
  rbind(
    finding("Python", "Python", sprintf("%s (%s)%s", format(config$version), config$python, maker)),
    finding("Python", "mvlrt_bridge", sprintf("%s (%s)", state$package$version, state$package$folder)),
    packages
  )
}

install_workshop <- function(source = NULL) {
  if (!is.null(source) && !(is.character(source) && length(source) == 1 && !is.na(source))) {
    fail("source must be the name of one folder, or NULL to download", "mvlrt_type_error", sys.call())
  }
  done <- python("setup.install", list(source = source), sys.call())
  message(done$summary)
  if (nzchar(done$lacking)) {
    caution(sprintf("not in %s, and not installed: %s", source, done$lacking), NULL, sys.call())
  }
  invisible(done$directory)
}
