\name{outliers}
\alias{outliers}
\alias{find_outliers}
\title{Wilks' test for outlying rows}
\description{
\code{outliers} tests rows that were named before looking at the data. \code{find_outliers} tries every subset
of k rows, and multiplies the smallest p-value by the number of subsets (Bonferroni's bound).
}
\usage{
outliers(data, rows, variables = NULL, missing = "drop")
find_outliers(data, k = 1, variables = NULL, missing = "drop", progress = TRUE)
}
\arguments{
\item{data}{A data frame, a matrix, or the name of a file (text, spreadsheet and others). Real or complex.}
\item{rows}{Positions from 1, row names, or a logical vector. Positions count incomplete rows too.}
\item{variables}{The columns to test: names, positions from 1, negative positions to leave out, or a logical
vector. By default, all that hold numbers.}
\item{missing}{\code{"drop"} leaves out incomplete rows, with a warning; \code{"raise"} refuses them.}
\item{k}{How many rows to look for.}
\item{progress}{Whether a long search shows a progress bar.}
}
\value{
An \code{htest} (see \link{mvlrt_test}) that also has \code{rows} (positions from 1), \code{labels} (their row
names, or their lines in a file), \code{subsets} and \code{unadjusted_pvalue}.
}
\examples{
find_outliers(stackloss)
}
