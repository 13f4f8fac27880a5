test_that("profiles show the means, with the intervals of lm()", {
  withr::local_pdf(NULL)
  drawn <- plot(equal_means(iris, 5), "profiles", variables = c(2, 4), main = "A title")
  expect_equal(unique(drawn$variable), names(iris)[c(2, 4)])
  expect_close(unlist(drawn[1:3, c("lower", "upper")]), c(confint(lm(Sepal.Width ~ 0 + Species, iris))))
})

test_that("an ellipse is a contour of its covariance matrix", {
  withr::local_pdf(NULL)
  on_contour <- function(points, center, shape) {
    expect_close(mahalanobis(points, center, shape), rep(qchisq(0.68, 2), nrow(points)))
  }
  setosa <- iris[1:50, 1:2]
  on_contour(plot(equal_covariances(iris, 5), "ellipses")$outlines$setosa, colMeans(setosa), cov(setosa))
  table <- manova(cbind(mpg, log(hp), qsec) ~ factor(cyl), mtcars)
  drawn <- plot(table, "ellipses", variables = c("log(hp)", "qsec"))
  expect_equal(dimnames(drawn$means), list(c("4", "6", "8"), c("log(hp)", "qsec")))
  on_contour(drawn$outlines$error, with(mtcars, c(mean(log(hp)), mean(qsec))), estVar(table)[2:3, 2:3])
  expect_error(plot(table, "ellipses", variables = "hp"), "variables tested: mpg, log\\(hp\\), qsec")
})
