\name{mvlrt_test}
\alias{mvlrt_test}
\alias{exact_pvalue}
\alias{critical_value}
\alias{plot.mvlrt_test}
\title{The result of a test}
\description{
Each test returns an \code{htest} that prints its p-value at its true magnitude, however small.
\code{as.data.frame} gives its numbers as one row. The functions here need the R session that made the result.
}
\usage{
exact_pvalue(test, digits = 30)
critical_value(test, alpha = 0.05)
\method{plot}{mvlrt_test}(x, alpha = 0.05, ...)
}
\arguments{
\item{test, x}{The result of a test, or one term of a \code{\link{manova}} table.}
\item{digits}{The significant digits wanted. They are those of the p-value of Lambda, which is a double.}
\item{alpha}{The level of the test.}
\item{...}{Arguments of \code{\link{plot.default}}.}
}
\section{Components}{
\describe{
\item{\code{statistic}, \code{log_statistic}}{Lambda, and its natural logarithm.}
\item{\code{p.value}}{The exact p-value as a double, so 0 below about 1e-323.}
\item{\code{log10_pvalue}}{Its logarithm to base 10, which stays finite.}
\item{\code{parameter}}{The dimension and the degrees of freedom, where the law is Wilks'.}
\item{\code{method}, \code{statement}, \code{data.name}}{The test, its null hypothesis and its data, in words.}
\item{\code{nobs}, \code{dropped}, \code{variables}, \code{group_sizes}}{What was used, and the number of
rows left out.}
\item{\code{effect_size}, \code{effect_name}}{Where one is customary.}
\item{\code{approximation}}{The F or chi-square test that other programs print.}
}
}
\value{
\code{exact_pvalue} gives an \code{mpfr} number, and \code{critical_value} the Lambda below which the
hypothesis is rejected. \code{plot} draws the null density with the observed and the critical value.
}
\examples{
test <- equal_means(iris, "Species")
test$log10_pvalue
critical_value(test, 0.01)
plot(test)
}
