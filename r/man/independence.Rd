\name{independence}
\alias{independence}
\alias{canonical_correlations}
\title{Exact tests of independence, and canonical correlations}
\description{
Test that sets of variables are independent, or find how many canonical correlations between two sets are not
zero. The test of all the correlations is exact. A later step's p-value is its limit as the correlations
before it near 1.
}
\usage{
independence(data, sets, given = NULL, variables = NULL, missing = "drop")
canonical_correlations(x, y, data = NULL, missing = "drop")
}
\arguments{
\item{data}{A data frame, a matrix, or the name of a file (text, spreadsheet and others). Real or complex.}
\item{sets}{A vector of the sets' sizes, as \code{c(2, 3)}, which share out the variables in order; or a list
of their columns, as \code{list(1:2, c("a", "b"))}.}
\item{given}{Numeric columns to hold fixed.}
\item{variables}{The columns to test: names, positions from 1, negative positions to leave out, or a logical
vector. By default, all that hold numbers.}
\item{missing}{\code{"drop"} leaves out incomplete rows, with a warning; \code{"raise"} refuses them.}
\item{x, y}{The two sets, with the same rows; or, with \code{data}, its columns.}
}
\value{
An \code{htest}: see \link{mvlrt_test}. That of \code{canonical_correlations} also has \code{correlations},
\code{x_coefficients}, \code{y_coefficients} and the list \code{tests}, whose element k tests that correlation
k and all later ones are zero.
}
\examples{
independence(LifeCycleSavings, list(c("pop15", "pop75"), c("sr", "dpi", "ddpi")))
canonical_correlations(2:3, -(2:3), LifeCycleSavings)
}
