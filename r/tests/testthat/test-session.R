# What needs an R process of its own: prompts, and missing dependencies.

opening <- "library(mvlrt, warn.conflicts = FALSE)"
asking <- "p <- PvalDataEqMeanVecR(iris, 1)"
answers <- c("1", "5", "1", "2 3", "1", "1:2")
# With two samples R's F test is exact.
expected <- local({
  rows <- droplevels(iris[51:150, ])
  wilks(stats::manova(cbind(Sepal.Length, Sepal.Width) ~ Species, rows))[["Pr(>F)"]]
})
pvalues <- function(printed) as.numeric(sub(".*p-value:", "", grep("p-value:", printed, value = TRUE)))

test_that("under Rscript, the lines after a call answer it", {
  lines <- c("setwd(tempdir())", opening, asking, answers, asking, answers, "writeLines('end')")
  printed <- run_script(lines, input = "0")
  expect_close(pvalues(printed), rep(expected, 2))
  expect_equal(printed[length(printed)], "end")
})

test_that("a script without answers is answered from standard input, until that ends", {
  printed <- run_script(c(opening, asking, asking, asking), rep(answers, 2))
  expect_close(pvalues(printed), rep(expected, 2))
  expect_match(printed, "pass group= or sizes=", all = FALSE)
  expect_equal(attr(printed, "status"), 1)
})

test_that("an interactive session is asked at its console", {
  skip_on_os("windows")
  typed <- c(opening, "stopifnot(interactive())", asking, answers)
  expect_close(pvalues(run_r(c("--interactive", "--no-save", "--quiet"), typed, program = "R")), expected)
})

test_that("a script is known to hold answers by its bare numbers", {
  for (lines in list(c("f()", "1"), c("f()", "2 3 4"), c("f()", "1:10"), c("f()", "c(1,3)"), NULL)) {
    expect_true(answers_follow(lines))
  }
  expect_false(answers_follow(c("x <- c(", "1", ")", "x", "'text'", "c(x, 1)")))
  expect_equal(script_lines(c("R", "-e", "f(1,~+~2)", "--args", "-e", "3"), NULL), "f(1, 2)")
  expect_null(script_path(c("R", "--no-save", "--args", "-f", "testthat.R")))
})

test_that("without Rmpfr a result is a double, with a warning if it underflows", {
  skip_on_os("windows")
  skip_if(nzchar(system.file(package = "Rmpfr", lib.loc = .Library)), "Rmpfr is in R's own library")
  others <- withr::local_tempdir()
  packages <- list.files(setdiff(.libPaths(), .Library), full.names = TRUE)
  file.symlink(packages[!duplicated(basename(packages)) & basename(packages) != "Rmpfr"], others)
  printed <- run_script(c(
    sprintf(".libPaths(%s, include.site = FALSE)", deparse(others)), opening,
    "dput(CDFEqMeanVecR(7, 1, 3, 0.5))",
    "tryCatch(CDFEqMeanVecR(7, 1, 3, 1e-200), mvlrt_underflow_warning = function(w) writeLines(w$message))"
  ))
  expect_equal(printed[1:3], c("0.2500000000 ", "0.25", "1.000000000e-400 "))
  expect_match(printed[4], "1.0e-400 underflows doubles; install the package Rmpfr")
})

test_that("a Python that lacks the package gets the command that installs it", {
  printed <- run_script(c(
    opening, "reticulate::py_run_string('import sys; sys.modules[\"mvlrt_bridge\"] = None')",
    "tryCatch(CDFEqMeanVecR(7, 1, 3, 0.5), mvlrt_python_error = function(e) writeLines(e$message))"
  ))
  expect_equal(sub(".*pip install ", "", grep("pip install", printed, value = TRUE)),
               c("/path/to/the/clone", "git+URL"))
})

test_that("a Python that does not start is named, and is not said to lack the package", {
  skip_on_os("windows")
  broken <- withr::local_tempfile()
  writeLines(c("#!/bin/sh", "exit 1"), broken)
  Sys.chmod(broken, "755")
  printed <- run_script(c(opening, "CDFEqMeanVecR(7, 1, 3, 0.5)"), env = c(RETICULATE_PYTHON = broken))
  expect_match(printed, paste("could not start", broken), fixed = TRUE, all = FALSE)
  expect_equal(any(grepl("need reticulate 1.34", printed)), packageVersion("reticulate") < "1.34")
})

test_that("py_require() is given a clone or a git URL, and never a bare name", {
  declared <- function(...) declare_python(function(packages, python_version) packages, list(...))
  withr::local_envvar(MVLRT_PYTHON_SOURCE = "")
  expect_null(declared())
  expect_null(declared(RemoteType = "url", RemoteUrl = "https://example.org/mvlrt.tar.gz"))
  expect_equal(
    declared(RemoteType = "xgit", RemoteUrl = "https://example.org/m.git", RemoteSha = "abc"),
    "mvlrt-bridge @ git+https://example.org/m.git@abc"
  )
  clone <- normalizePath(withr::local_tempdir())
  file.create(file.path(clone, "pyproject.toml"))
  expect_equal(declared(RemoteType = "local", RemoteUrl = file.path(clone, "r")), clone)
  expect_equal(withr::with_envvar(c(MVLRT_PYTHON_SOURCE = clone), declared()), clone)
  expect_equal(
    withr::with_envvar(c(MVLRT_PYTHON_SOURCE = "git+https://example.org/m.git"), declared()),
    "mvlrt-bridge @ git+https://example.org/m.git"
  )
})
