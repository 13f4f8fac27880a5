occasions <- expand.grid(hour = factor(1:5), phase = c("pre", "post", "fup"))

wide_data <- function() {
  testthat::skip_if_not_installed("car")
  transform(carData::OBrienKaiser, age = c(3, 9, 4, 7, 1, 8, 5, 5, 2, 6, 9, 3, 4, 7, 2, 8))
}

long_data <- function(wide) {
  each <- rep(1:15, each = 16)
  data.frame(
    id = 1:16, wide[rep(1:16, 15), c(1:2, 18)], hour = as.numeric(occasions$hour)[each],
    phase = occasions$phase[each], score = unlist(wide[3:17]), row.names = NULL
  )
}

by_car <- function(model, wide) {
  fit <- lm(update(model, as.matrix(wide[3:17]) ~ .) |> `environment<-`(environment()), wide)
  car::Anova(fit, idata = occasions, idesign = ~ phase * hour)
}

lambdas <- function(theirs) {
  mapply(function(h, e) det(e) / det(e + h), theirs$SSP, theirs$SSPE)
}

test_that("long and wide tables give the tests of car", {
  wide <- wide_data()
  theirs <- by_car(~ treatment * gender, wide)
  long <- repeated_measures(long_data(wide), "score", c("phase", "hour"), "id", ~ treatment * gender)
  expect_equal(names(long), theirs$terms)
  expect_close(as.data.frame(long)$statistic, lambdas(theirs))
  within <- list(phase = c("pre", "post", "fup"), hour = 1:5)
  for (between in list(c("treatment", "gender"), "treatment * gender")) {
    table <- repeated_measures(wide, 3:17, within, between = between)
    expect_close(as.data.frame(table)$statistic, lambdas(theirs))
  }
  printed <- suppressWarnings(summary(theirs, multivariate = FALSE))
  term <- long[["treatment:hour"]]
  expect_close(term$sphericity$statistic, printed$sphericity.tests["hour", 1])
  expect_close(univariate(term)$pvalue_greenhouse_geisser, printed$pval.adjustments["treatment:hour", 2])
  expect_close(as.numeric(exact_pvalue(term$sphericity)), term$sphericity$p.value)
  expect_output(print(long), "score ~ \\(treatment \\* gender\\) \\* phase \\* hour.*Mauchly")
})

test_that("R evaluates the model of the subjects", {
  wide <- wide_data()
  table <- repeated_measures(long_data(wide), "score", c("phase", "hour"), "id", ~ gender + poly(age, 2))
  theirs <- by_car(~ gender + poly(age, 2), wide)
  expect_equal(names(table), theirs$terms)
  expect_close(as.data.frame(table)$statistic, lambdas(theirs))
  expect_error(repeated_measures(wide, 3:7, "hour", between = y ~ gender), "right side")
})

test_that("a table has means, a plot, coefficients and residuals", {
  wide <- wide_data()
  table <- unserialize(serialize(repeated_measures(wide, 3:7, "hour", between = ~gender), NULL))
  cells <- as.matrix(aggregate(wide[3:7], wide["gender"], mean)[-1])
  expect_close(means(table, "gender:hour")$mean, c(t(cells)))
  withr::local_pdf(NULL)
  expect_close(plot(table)$mean, c(cells))
  expect_equal(residuals(table), residuals(lm(as.matrix(wide[3:7]) ~ gender, wide)), ignore_attr = TRUE)
  expect_close(coef(table)[1, ], colMeans(cells))
  skip_if_not_installed("broom")
  expect_equal(broom::tidy(table)$term, c("(Intercept)", "gender", "hour", "gender:hour"))
})

test_that("a term with too many contrasts has its univariate tests, and several responses are tested", {
  wide <- wide_data()
  term <- repeated_measures(wide[1:4, ], 3:17, "time")$time
  expect_true(is.nan(term$p.value))
  long <- data.frame(y = unlist(wide[1:4, 3:17]), id = factor(1:4), time = gl(15, 4))
  expect_close(term$univariate$F, anova(lm(y ~ id + time, long))["time", "F value"])
  expect_output(print(term), "Only the univariate tests")
  two <- repeated_measures(wide, list(pre = 3:4, post = 8:9), list(hour = 2))$hour
  expect_close(two$p.value, anova(lm(cbind(pre.1 - pre.2, post.1 - post.2) ~ 1, wide))[1, "Pr(>F)"])
})
