\name{gp_options}
\alias{gp_options}
\alias{print.gpcycle_options}
\title{The Options of an Analysis}
\description{
Lists what an analysis takes through \code{\dots}. The names and defaults are the command line's,
with underscores for dashes. \code{NULL} stands for the default.
}
\usage{
gp_options(analysis = c("detect", "compare", "decompose"))

\method{print}{gpcycle_options}(x, ...)
}
\arguments{
  \item{analysis}{which function's options to list.}
  \item{x}{a list of options.}
  \item{\dots}{not used.}
}
\value{
A data frame with each option's \code{name}, \code{values}, \code{default} and \code{help}. Where
the default follows from the data, it is \code{NA} and the help describes it.
}
\examples{
gp_options("compare")
}
