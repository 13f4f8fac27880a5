# Run R in a process of its own, with this package, and give all that it printed.
run_r <- function(arguments, input = character(), env = character(), program = "Rscript") {
  typed <- withr::local_tempfile()
  writeLines(input, typed)
  withr::local_envvar(c(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "", env))
  program <- file.path(R.home("bin"), program)
  suppressWarnings(system2(program, shQuote(arguments), TRUE, TRUE, stdin = typed, timeout = 120))
}

run_script <- function(lines, ...) {
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(lines, script)
  run_r(script, ...)
}

quietly <- function(code) {
  utils::capture.output(value <- code)
  value
}

# expect_equal() compares absolutely below its tolerance, where any two small p-values would pass.
expect_close <- function(actual, expected, tolerance = 1e-9) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(abs(as.numeric(actual / expected - 1))), tolerance)
}

wilks <- function(fit, term = 1) {
  summary(fit, test = "Wilks")$stats[term, ]
}
