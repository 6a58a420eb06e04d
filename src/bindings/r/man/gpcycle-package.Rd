\name{gpcycle-package}
\alias{gpcycle-package}
\alias{gpcycle}
\docType{package}
\title{Find and Compare Rhythmic Genes with Gaussian Processes}
\description{
\code{\link{gp_detect}} finds the rhythmic genes of one condition, \code{\link{gp_compare}} those
whose rhythms differ between conditions, and \code{\link{gp_decompose}} splits one series into its
periodic and aperiodic parts. \code{vignette("gpcycle")} goes from counts to a comparison.

The package is built from the sources of the program \command{gpcycle}, and gives its numbers.
}
\references{
Durrande, Hensman, Rattray and Lawrence (2016). Detecting periodicities with Gaussian processes.
\emph{PeerJ Computer Science} 2:e50.
}
\note{
The L-BFGS optimiser is NLopt's, through \pkg{nloptr}. It comes from subroutines by Ladislav Luksan,
under the LGPL. Used by permission.
}
\keyword{package}
