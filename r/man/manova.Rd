\name{manova}
\alias{manova}
\alias{summary.mvlrt_manova}
\title{MANOVA with exact p-values}
\description{Test each term of a multivariate linear model by Wilks' Lambda, with its exact p-value.}
\usage{
manova(formula, data = NULL, ss_type = 2, missing = "drop", ...)
}
\arguments{
\item{formula}{An R formula, such as \code{cbind(y1, log(y2)) ~ a * b + x}. Responses may also be joined by
\code{+}. A numeric column is a covariate unless it is written \code{factor(a)}.}
\item{data}{A data frame, a matrix, or the name of a file (text, spreadsheet and others). Real or complex.}
\item{ss_type}{What each term is adjusted for. 1: the terms before it. 2: all that do not contain it. 3: all
others. Types 2 and 3 are those of \code{car::Manova} with sum-to-zero contrasts.}
\item{missing}{\code{"drop"} leaves out incomplete rows, with a warning; \code{"raise"} refuses them.
 \code{"monotone"} uses every observed response, where subjects drop out and do not return.}
\item{...}{\code{subset}, and the other arguments of \code{stats::manova}.}
}
\value{
A list with an \code{htest} for each term (see \link{mvlrt_test}), which prints as a table.
\code{table[["a:b"]]} is a term, and \code{as.data.frame(table)} has a row for each. A term also has
\code{eigenvalues}, \code{pillai}, \code{hotelling_lawley} and \code{roy}.
}
\section{Scripts written for stats}{
This function masks \code{\link[stats:manova]{stats::manova}}, and the table carries that function's fit.
\code{summary}, \code{summary.aov}, \code{anova}, \code{coef}, \code{residuals}, \code{predict},
\code{car::Manova}, \code{table$residuals} and the like answer for the fit, exactly as they did. So
\code{summary} shows sequential, approximate tests; the exact ones are seen by printing the table.

A call with \code{weights}, \code{na.action}, an offset, \code{Error()} strata or a fitted model in place of
the formula gives a message and the plain fit. For \code{plot} of a fit, and for a package that does not know
the table, call \code{stats::manova}. An expression given as \code{data} is evaluated once, where
\code{stats::manova} evaluates it twice; that matters only if it draws random numbers.
}
\examples{
table <- manova(cbind(mpg, qsec) ~ factor(cyl) * factor(am), mtcars)
table
table[["factor(am)"]]$p.value
}
