plain <- transform(iris[c(1, 2, 5)], Sepal.Length = 10 * Sepal.Length)
model <- cbind(Sepal.Length, Sepal.Width) ~ Species
expected <- function(data) wilks(stats::manova(model, data))[["Wilks"]]

test_that("declared missing values are missing", {
  skip_if_not_installed("haven")
  data <- plain
  data$Sepal.Length <- haven::labelled_spss(replace(plain[[1]], 1, -99), na_values = -99)
  data$Sepal.Width <- haven::labelled_spss(replace(plain[[2]], 2, 998), na_range = c(900, Inf))
  expect_warning(test <- equal_means(data, "Species"), "2 of 150")
  expect_close(test$statistic, expected(plain[-(1:2), ]))
  expect_warning(expect_warning(table <- manova(model, data), "2 of 150"), "those of stats")
  expect_close(table$Species$statistic, expected(plain[-(1:2), ]))
  groups <- haven::labelled_spss(replace(as.numeric(plain$Species), 3, 9), na_values = 9)
  expect_warning(test <- equal_means(plain[1:2], groups), "1 of 150")
  expect_close(test$statistic, expected(plain[-3, ]))
})

test_that("integer64 is a number, or a label where doubles would merge its values", {
  skip_if_not_installed("bit64")
  data <- transform(plain, Sepal.Length = bit64::as.integer64(round(Sepal.Length)))
  expect_close(equal_means(data, "Species")$statistic, expected(plain))
  expect_match(capture_warnings(table <- manova(model, data)), "integer64 columns", all = FALSE)
  expect_close(table$Species$statistic, expected(plain))
  long <- bit64::as.integer64("9007199254740992000") + as.integer(plain$Species)
  expect_named(equal_means(plain[1:2], long)$group_sizes, paste0("900719925474099200", 1:3))
})

test_that("durations share a unit, and a matrix of one column keeps its name", {
  spans <- data.frame(
    a = as.difftime(plain[[1]], units = "mins"), b = as.difftime(plain[[2]], units = "hours")
  )
  same <- cbind(plain[[1]], 60 * plain[[2]])
  expect_close(sphericity(spans)$statistic, mauchly.test(lm(same ~ 1))$statistic)
  data <- plain
  data$Sepal.Width <- scale(data$Sepal.Width)
  expect_close(equal_means(data, 3, variables = names(plain)[1:2])$statistic, expected(plain))
})
