\name{gpcycle-results}
\alias{gpcycle-results}
\alias{as.data.frame.gpcycle_genome}
\alias{as.data.frame.gpcycle_decomposition}
\alias{print.gpcycle_detection}
\alias{print.gpcycle_comparison}
\alias{print.gpcycle_decomposition}
\alias{print.gpcycle_summary}
\alias{summary.gpcycle_genome}
\alias{summary.gpcycle_decomposition}
\title{Tables and Summaries of a Result}
\description{
Detections and comparisons both inherit from \code{gpcycle_genome}. \code{print} shows the findings
and the best genes, and \code{summary} all that the program would print. There are also
\link[=gpcycle-plots]{plots}.
}
\usage{
\method{as.data.frame}{gpcycle_genome}(x, row.names = NULL, optional = FALSE, ...,
              table = "genes")

\method{as.data.frame}{gpcycle_decomposition}(x, row.names = NULL, optional = FALSE, ...,
              table = "points")

\method{print}{gpcycle_detection}(x, n = 6, ...)

\method{print}{gpcycle_comparison}(x, n = 6, ...)

\method{print}{gpcycle_decomposition}(x, ...)

\method{summary}{gpcycle_genome}(object, ...)

\method{summary}{gpcycle_decomposition}(object, ...)

\method{print}{gpcycle_summary}(x, ...)
}
\arguments{
  \item{x, object}{a result, or its summary.}
  \item{row.names}{row names to give the table.}
  \item{table}{which of the result's data frames to return, such as \code{"pairs"}.}
  \item{n}{how many genes to show.}
  \item{optional, \dots}{not used.}
}
\value{
\code{as.data.frame} returns a table with the columns of the program's file of that name, such as
\file{genes.tsv}. \code{summary} returns a list with the \code{text}, \code{notes} and
\code{warnings}; and the number of \code{genes}, the number \code{called} and a table of their
\code{status}, or a decomposition's \code{parameters}.
}
\examples{
knockout <- gp_compare(simulated_knockout$counts, "time", "genotype",
                       samples = simulated_knockout$samples, counts = TRUE)
print(knockout, n = 3)
summary(knockout)$called
names(as.data.frame(knockout, table = "pairs"))
}
