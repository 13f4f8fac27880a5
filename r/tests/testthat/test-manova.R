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
  expect_error(manova(cbind(mpg, I(2 * mpg)) ~ cyl, cars), "'I\\(2 \\* mpg\\)'.*stats::manova")
})

test_that("scripts written for stats::manova get what they always got", {
  ours <- manova(model, cars)
  theirs <- stats::manova(formula = model, data = cars)
  uses <- list(
    summary, function(m) summary(m, test = "Wilks", intercept = TRUE), summary.aov, summary.manova, anova,
    coef, residuals, fitted, vcov, nobs, df.residual, model.matrix, formula, estVar,
    function(m) mauchly.test(m)$p.value, function(m) predict(m, newdata = cars[1:2, ]),
    function(m) m$coef, function(m) m[["residuals"]], function(m) m$weights,
    function(m) anova(m, update(m, . ~ cyl)), function(m) summary(update(m, . ~ cyl))
  )
  for (use in uses) {
    expect_equal(use(ours), use(theirs))
  }
  skip_if_not_installed("car")
  expect_equal(car::Manova(ours, type = 3), car::Manova(theirs, type = 3))
  expect_equal(car::linearHypothesis(ours, "amTRUE"), car::linearHypothesis(theirs, "amTRUE"))
})

test_that("a term that is named like a part of the fit does not change it", {
  data <- transform(cars, weights = wt, rank = cyl)
  named <- cbind(mpg, qsec) ~ weights + rank
  expect_equal(summary.aov(manova(named, data)), summary.aov(stats::manova(named, data)))
  expect_s3_class(manova(named, data)[["rank"]], "htest")
})

test_that("a simulation draws the same numbers as with stats::manova", {
  draw <- function(fun) {
    withr::with_seed(1, list(fun(cbind(rnorm(9), rnorm(9)) ~ g, data.frame(g = sqrt(1:9))), runif(1)))
  }
  ours <- draw(manova)
  theirs <- draw(stats::manova)
  expect_close(ours[[1]]$g$p.value, wilks(theirs[[1]])[["Pr(>F)"]])
  expect_identical(ours[[2]], theirs[[2]])
})

test_that("what only stats can fit is handed to it, with a message", {
  expect_message(fit <- manova(model, cars, weights = wt), "'weights'")
  expect_equal(coef(fit), coef(stats::manova(model, cars, weights = wt)))
  expect_message(fit <- manova(cbind(yield, yield^2) ~ N + Error(block), npk), "Error\\(\\)")
  expect_equal(summary(fit), summary(stats::manova(cbind(yield, yield^2) ~ N + Error(block), npk)))
  linear <- lm(model, cars)
  expect_message(fit <- manova(linear), "fitted model")
  expect_equal(summary(fit), summary(stats::manova(linear)))
  expect_error(manova(model, cars, ss_type = 3, weights = wt), "do not take the argument 'weights'")
  expect_message(summary(manova(model, cars, ss_type = 3)), "sequential, approximate")
})
