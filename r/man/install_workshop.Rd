\name{install_workshop}
\alias{install_workshop}
\title{Install the workshop's data files}
\description{
Puts the 23 data files of Carlos Coelho's SASA 2024 workshop, and its workspace \file{EGIG.RData}, in your cache.
The slides' scripts then find files such as \file{Iris.dat} by name, from any working directory.
}
\usage{
install_workshop(source = NULL)
}
\arguments{
\item{source}{A folder that holds the files, or some of them. By default they are downloaded from the repository
\code{Carlos-Coelho/SASA-2024} on GitHub.}
}
\details{
Each file is checked against its SHA-256, and an altered one is an error. The cache is shared with Python and
the command line. A folder named in the environment variable \env{MVLRT_WORKSHOP_DIR} is searched before it.
}
\value{The cache's folder, invisibly.}
\seealso{\code{\link{doctor}}}
\examples{
\dontrun{
install_workshop()
PvalDataEqMeanVecR("Iris.dat", group = 6, variables = 2:5)
}
}
