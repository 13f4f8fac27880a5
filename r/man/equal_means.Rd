\name{equal_means}
\alias{equal_means}
\alias{zero_means}
\alias{parallel_profiles}
\title{Exact tests on mean vectors}
\description{
Test that groups have equal mean vectors (one-way MANOVA, or Hotelling's test for two groups), that the mean
vectors are zero, or that the groups' profiles are parallel. The groups share one covariance matrix.
}
\usage{
equal_means(data, groups = NULL, covariance = "unstructured", variables = NULL,
  missing = "drop", pairwise = FALSE)
zero_means(data, groups = NULL, covariance = "unstructured", variables = NULL,
  missing = "drop")
parallel_profiles(data, groups = NULL, covariance = "unstructured", variables = NULL,
  missing = "drop")
}
\arguments{
\item{data}{A data frame, a matrix, or the name of a file (text, spreadsheet and others). Real or complex.}
\item{groups}{A column's name or position, or one label for each row. Always a factor. Leave it out for one
sample, or for a file whose samples are parted by text or blank lines.}
\item{covariance}{The pattern assumed: \code{"unstructured"}, \code{"circular"}, \code{"compound"} or
\code{"spherical"}. With a pattern there may be more variables than rows.}
\item{variables}{The columns to test: names, positions from 1, negative positions to leave out, or a logical
vector. By default, all that hold numbers.}
\item{missing}{\code{"drop"} leaves out incomplete rows, with a warning; \code{"raise"} refuses them.
In \code{equal_means}, \code{"monotone"} uses every observed response, where subjects drop out and do not return.}
\item{pairwise}{Also compare each two groups, with Holm's correction.}
}
\value{
An \code{htest}: see \link{mvlrt_test}. \code{pairwise = TRUE} adds the data frame \code{pairwise}.
\code{missing = "monotone"} adds the counts \code{observed}, the maximum likelihood estimates
\code{coefficients} and \code{covariance}, and \code{approximations}.
}
\examples{
equal_means(iris, "Species", pairwise = TRUE)
parallel_profiles(iris[1:4], iris$Species)
}
