\name{gp_report}
\alias{gp_report}
\title{Write the HTML Report}
\description{
Writes one page, which needs no network, with the checks of the samples, figures of the whole
genome, and a table of the genes to search and plot.
}
\usage{
gp_report(result, file)
}
\arguments{
  \item{result}{a result of \code{\link{gp_detect}} or \code{\link{gp_compare}}. It holds the page,
    of up to 20 MB, unless it was made with \code{no_report = TRUE}.}
  \item{file}{the file to write or replace.}
}
\value{
\code{file}, invisibly.
}
\examples{
knockout <- gp_compare(simulated_knockout$counts, "time", "genotype",
                       samples = simulated_knockout$samples, counts = TRUE)
page <- gp_report(knockout, tempfile(fileext = ".html"))
if (interactive()) browseURL(page)
}
