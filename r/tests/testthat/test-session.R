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
  expect_match(printed, "pass `group` or `sizes`", all = FALSE)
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
  # A package that does not load hides the real one, which may be in R's own library.
  hiding <- withr::local_tempdir()
  dir.create(file.path(hiding, "Rmpfr"))
  writeLines(c("Package: Rmpfr", "Version: 0.0"), file.path(hiding, "Rmpfr", "DESCRIPTION"))
  printed <- run_script(c(
    sprintf(".libPaths(c(%s, .libPaths()))", deparse(hiding)), opening,
    "dput(CDFEqMeanVecR(7, 1, 3, 0.5))",
    "tryCatch(CDFEqMeanVecR(7, 1, 3, 1e-200), mvlrt_underflow_warning = function(w) writeLines(w$message))"
  ))
  expect_equal(printed[1:3], c("0.2500000000 ", "0.25", "1.000000000e-400 "))
  expect_match(printed[4], "1.0e-400 underflows doubles; install the package Rmpfr")
})

test_that("~ in a file's name is R's home, not Python's", {
  skip_on_os("windows")
  session()
  home <- withr::local_tempdir()
  utils::write.csv(iris, file.path(home, "flowers.csv"), row.names = FALSE)
  withr::local_envvar(HOME = home)
  skip_if(path.expand("~") != home, "this R fixes ~ when it starts")
  expect_equal(equal_means("~/flowers.csv", "Species")$p.value, equal_means(iris, "Species")$p.value)
})

test_that("each type of column comes from Python as the vector that R itself would make", {
  path <- withr::local_tempfile(fileext = ".parquet")
  session()
  reticulate::py_run_string(sprintf("
import pandas as pd
pd.DataFrame({
    'x': [0.1, -1e-310, 3], 'long': [2**60, 2**60 + 1, 3], 'caf\\u00e9': ['\\u4e2d', None, ''],
    'flag': [True, None, False], 'level': pd.Categorical(['b', None, 'a'], ['b', 'a', 'z'], ordered=True),
    'when': pd.to_datetime(['2020-01-02 03:04:05.25', None, '1950-06-01 00:00:00.0']),
    'span': pd.to_timedelta([1.5, None, -3], unit='s'),
}).to_parquet(r'%s')", path), local = TRUE)
  expected <- list(
    x = c(0.1, -1e-310, 3), long = c("1152921504606846976", "1152921504606846977", "3"), c("\u4e2d", NA, ""),
    flag = c(TRUE, NA, FALSE), level = factor(c("b", NA, "a"), c("b", "a", "z"), ordered = TRUE),
    when = as.POSIXct(c("2020-01-02 03:04:05.25", NA, "1950-06-01 00:00:00"), "UTC"),
    span = as.difftime(c(1.5, NA, -3), units = "secs")
  )
  names(expected)[3] <- "caf\u00e9"
  found <- read_data(path)
  expect_true(identical(c(found), expected))
  expect_identical(dim(found), c(3L, 7L))
})

test_that("text with a zero byte is an error that names it", {
  path <- withr::local_tempfile(fileext = ".parquet")
  session()
  code <- "import pandas; pandas.DataFrame({'a': ['x\\0y', 'b'], 'v': [1, 2]}).to_parquet(r'%s')"
  reticulate::py_run_string(sprintf(code, path), local = TRUE)
  expect_error(read_data(path), "has a zero byte", class = "mvlrt_value_error")
})

test_that("NA and NaN are missing values, and draw no warning of arithmetic", {
  holed <- iris
  holed$Sepal.Width[c(3, 70)] <- c(NA, NaN)
  said <- capture_warnings(test <- equal_means(holed, "Species"))
  expect_identical(said, "2 of 150 rows dropped for missing values in 'Sepal.Width'")
  expect_close(test$statistic, wilks(stats::manova(as.matrix(holed[1:4]) ~ Species, holed))[["Wilks"]])
})
