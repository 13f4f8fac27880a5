\name{linear_hypothesis}
\alias{linear_hypothesis}
\title{Exact test of a general linear hypothesis}
\description{Test L B M = rhs in the multivariate regression y = x B + errors.}
\usage{
linear_hypothesis(y, x, L, M = NULL, rhs = NULL, missing = "drop")
}
\arguments{
\item{y}{The responses: a data frame, a matrix or a file's name. Real or complex.}
\item{x}{The design matrix, as \code{\link{model.matrix}} gives it. No intercept is added.}
\item{L}{Each row combines the regressors; a vector is one row. Column names are matched to those of \code{x},
and a regressor that is not named gets 0.}
\item{M}{Each column combines the responses; a vector is one column. Row names are matched to the columns of
\code{y}. By default, the identity.}
\item{rhs}{A matrix, or one number for every entry. By default, zero.}
\item{missing}{\code{"drop"} leaves out incomplete rows, with a warning; \code{"raise"} refuses them.
 \code{"monotone"} uses every observed response, where subjects drop out and do not return.}
}
\value{An \code{htest}: see \link{mvlrt_test}.}
\examples{
linear_hypothesis(mtcars[c("mpg", "qsec")], model.matrix(~ wt + hp, mtcars), c(hp = 1))
}
