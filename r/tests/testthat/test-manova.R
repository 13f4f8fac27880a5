cars <- transform(mtcars, cyl = factor(cyl), am = am == 1)
model <- cbind(mpg, log(hp)) ~ cyl * am + poly(wt, 2)
lambdas <- function(table) vapply(table, function(test) unname(test$statistic), 1)

test_that("the table is a list of htests, and type 1 is that of stats", {
  for (each in list(model, cbind(mpg, qsec) ~ cyl / am, cbind(mpg, qsec) ~ 0 + cyl * wt)) {
    expected <- summary(stats::manova(each, cars), test = "Wilks")$stats[, "Wilks"]
    expect_equal(lambdas(manova(each, cars, ss_type = 1)), expected[-length(expected)])
  }
  table <- manova(model, cars)
  expect_s3_class(table$cyl, "htest")
  expect_identical(table[["am:cyl"]], table[[4]])
  expect_equal(as.data.frame(table)$term, c("cyl", "am", "poly(wt, 2)", "cyl:am"))
  expect_output(print(table), "Variables +mpg, log\\(hp\\).*Covariates +poly\\(wt, 2\\)\n")
  expect_error(table[["wt"]], "no term 'wt'")
  expect_length(table, 4)
  expect_named(table, c("cyl", "am", "poly(wt, 2)", "cyl:am"))
  expect_identical(table[2:1], list(am = table$am, cyl = table$cyl))
  expect_identical(rev(table), rev(lapply(table, identity)))
  expect_identical(Map(function(test, name) test, table, names(table)), as.list(table))
})

test_that("types 2 and 3 are those of car", {
  skip_if_not_installed("car")
  fit <- lm(model, cars, contrasts = list(cyl = "contr.sum", am = "contr.sum"))
  for (type in 2:3) {
    theirs <- car::Manova(fit, type = type)
    expected <- vapply(theirs$SSP, function(h) det(theirs$SSPE) / det(theirs$SSPE + h), 1)
    expect_equal(lambdas(manova(model, cars, type)), expected)
  }
})

test_that("the formula is R's: its environment, a dot, odd names, a subset, text, and a file", {
  y <- as.matrix(iris[1:2])
  g <- iris$Species
  odd <- stats::setNames(iris[c(1, 2, 5)], c("a-b", "x'); 1/0", "C (`kind`)"))
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(iris, file, row.names = FALSE)
  tables <- list(
    manova(y ~ g), manova(cbind(`a-b`, `x'); 1/0`) ~ ., odd), manova("y ~ g"),
    manova(Sepal.Length + Sepal.Width ~ Species, file), with(iris, manova(y ~ Species)),
    manova(cbind(Sepal.Length, Sepal.Width) ~ Species, rbind(iris, iris), subset = 1:150)
  )
  expect_close(vapply(tables, lambdas, 1), rep(wilks(stats::manova(y ~ g))[["Wilks"]], 6))
  expect_named(tables[[2]], "C (`kind`)")
})

test_that("messages use the formula's names", {
  expect_warning(manova(cbind(mpg, qsec) ~ am, transform(mtcars, am = gear - 2)), "write factor\\(am\\)")
  expect_warning(manova(model, within(cars, hp[3] <- NA)), "1 of 32 rows .* 'log\\(hp\\)'")
  expect_error(manova(cbind(mpg, I(2 * mpg)) ~ cyl, cars, 2), "'I\\(2 \\* mpg\\)'")
})
