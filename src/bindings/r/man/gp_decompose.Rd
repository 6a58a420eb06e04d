\name{gp_decompose}
\alias{gp_decompose}
\title{Split One Series into Its Periodic and Aperiodic Parts}
\description{
Fits a Gaussian process to one series, splits it in two, and forecasts it.
}
\usage{
gp_decompose(x, time = NULL, ..., value = NULL)
}
\arguments{
  \item{x}{a numeric vector, a \code{ts}, or a data frame. \code{NA} is a missing value.}
  \item{time}{a time for each value, or the name of a column of \code{x}. A \code{ts} has its own.
    Dates are counted in days, and a \code{difftime} in hours.}
  \item{\dots}{options, by name; \code{gp_options("decompose")} lists them. \code{period} is
    required, in the unit of the times: one value, or the two ends of a range to estimate it in.}
  \item{value}{for a data frame, the name of the column of values.}
}
\value{
A list of class \code{gpcycle_decomposition}, which has \link[=gpcycle-results]{methods}.
  \item{curves}{the \code{whole} fit and its \code{periodic} and \code{aperiodic} parts, each as
    \code{_mean}, \code{_low} and \code{_high}, at even times up to the end of any forecast.}
  \item{points}{the same at the times of the data, with each \code{value} and whether it was
    \code{held_out}.}
  \item{parameters}{one row, with the period and the other parameters, the periodic \code{ratio},
    and the error on any values held out.}
}
\examples{
parts <- gp_decompose(window(co2, end = 1963), period = 1, linear = TRUE,
                      forecast = 2)
parts
plot(parts)
}
