\name{sphericity}
\alias{sphericity}
\alias{equal_covariances}
\alias{compound_symmetry}
\alias{circularity}
\alias{symmetry}
\title{Exact tests on covariance matrices}
\description{
\code{sphericity} is Mauchly's test that the covariance matrix is a multiple of the identity.
\code{equal_covariances} is Box's M, at any group sizes. \code{compound_symmetry} tests for equal variances
and equal correlations. \code{circularity} tests that covariances depend only on how far apart the variables
lie round a circle. \code{symmetry} tests that two paired sets, such as left and right, are exchangeable.
}
\usage{
sphericity(data, groups = NULL, contrasts = FALSE, variables = NULL, missing = "drop")
equal_covariances(data, groups = NULL, variables = NULL, missing = "drop")
compound_symmetry(data, groups = NULL, variables = NULL, missing = "drop")
circularity(data, equal_means = FALSE, sets = NULL, variables = NULL, missing = "drop")
symmetry(x, y = NULL, means = "free", variables = NULL, missing = "drop")
}
\arguments{
\item{data}{A data frame, a matrix, or the name of a file (text, spreadsheet and others). Real or complex.}
\item{groups}{A column's name or position, or one label for each row. Always a factor. Leave it out for one
sample, or for a file whose samples are parted by text or blank lines.}
\item{contrasts}{Test the contrasts between the variables, as repeated-measures ANOVA needs and as
\code{mauchly.test(fit, X = ~1)} does.}
\item{variables}{The columns to test: names, positions from 1, negative positions to leave out, or a logical
vector. By default, all that hold numbers.}
\item{missing}{\code{"drop"} leaves out incomplete rows, with a warning; \code{"raise"} refuses them.}
\item{equal_means}{Test too that the variables of a circle have equal means.}
\item{sets}{Several circles, given as in \code{\link{independence}}; the test is then also of their
independence.}
\item{x, y}{The two sets, each as \code{data}, with their columns in matching order. Without \code{y}, the
two halves of \code{x}.}
\item{means}{\code{"equal"} or \code{"zero"} tests the two sets' means too.}
}
\value{An \code{htest}: see \link{mvlrt_test}.}
\examples{
sphericity(iris, "Species")
equal_covariances(iris, "Species")
}
