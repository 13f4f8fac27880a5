model <- cbind(mpg, log(hp)) ~ cyl
expected <- wilks(stats::manova(cbind(mpg, log(hp)) ~ factor(cyl), mtcars))[["Wilks"]]

test_that("a formula may come with its data in any of R's usual ways", {
  logged <- with(mtcars, data.frame(mpg, hp = log(hp), cyl))
  tests <- list(
    equal_means(model, mtcars), equal_means(model, data = mtcars), mtcars |> equal_means(model),
    with(mtcars, equal_means(cbind(mpg, log(hp)) ~ cyl)), equal_means(. ~ factor(cyl), logged),
    equal_means(mpg + hp ~ ., logged)
  )
  for (test in tests) {
    expect_close(test$statistic, expected)
    expect_equal(test$group_sizes, c(`4` = 11, `6` = 7, `8` = 14))
  }
  expect_equal(tests[[2]]$variables, c("mpg", "log(hp)"))
  expect_equal(tests[[2]]$data.name, "cbind(mpg, log(hp)) by cyl")
  expect_error(equal_means(~cyl, mtcars), "needs responses")
})

test_that("every test on groups takes a formula", {
  grouped <- names(Filter(function(kinds) "groups" %in% names(kinds), test_kinds))
  expect_gte(length(grouped), 6)
  for (test in mget(grouped, asNamespace("mvlrt"))) {
    by_formula <- test(cbind(Sepal.Length, Sepal.Width, Petal.Width) ~ Species, data = iris)
    expect_equal(by_formula$log10_pvalue, test(iris[-3], "Species")$log10_pvalue)
  }
  y <- as.matrix(iris[1:50, 1:3])
  expect_close(sphericity(y ~ 1)$statistic, mauchly.test(lm(y ~ 1))$statistic)
})
