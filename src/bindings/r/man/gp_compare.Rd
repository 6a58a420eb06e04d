\name{gp_compare}
\alias{gp_compare}
\title{Compare Rhythms Between Conditions}
\description{
Tests whether each gene's rhythm is the same in all conditions, says how it differs, and estimates
its changes of phase, amplitude and mean.
}
\usage{
gp_compare(x, time, condition = "condition", ..., samples = NULL,
           subject = NULL, covariate = NULL, assay = NULL)
}
\arguments{
  \item{x, time, samples, subject, covariate, assay}{as for \code{\link{gp_detect}}.}
  \item{condition}{a condition for each sample, or the names of one or more columns of the sample
    data.}
  \item{\dots}{options, by name; \code{gp_options("compare")} lists them. \code{control} is the
    condition that changes are measured from: by default a factor's first level, or else the first
    sample's.}
}
\value{
A list of class \code{gpcycle_comparison}, which has \link[=gpcycle-results]{methods} and can be
saved. Besides the \code{samples}, \code{values}, \code{notes} and \code{warnings} of
\code{\link{gp_detect}}, it has:
  \item{genes}{a row for each gene, best first. \code{different} is 1 for a gene that is called, by
    its \code{q_value}. \code{category} is \code{arrhythmic}, \code{same}, \code{loss}, \code{gain},
    \code{change} or \code{undecided}. With three or more conditions \code{different} stands for
    the three kinds of difference, and \code{pairs} has the detail.}
  \item{conditions}{a row for each gene and condition, with its \code{rhythmic_probability},
    \code{mean}, \code{amplitude} and \code{phase}.}
  \item{pairs}{a row for each gene and condition but the control, with a test, a \code{category},
    and the \code{phase_shift} (positive for a later peak), \code{amplitude_change} and
    \code{mean_change}.}
  \item{condition_names}{the conditions, with the control first.}
Columns that end in \code{_low} and \code{_high} are 95\% intervals.
}
\seealso{\code{\link{gp_report}}, \code{\link{plot.gpcycle_comparison}}}
\examples{
knockout <- gp_compare(simulated_knockout$counts, "time", "genotype",
                       samples = simulated_knockout$samples, counts = TRUE)
summary(knockout)
shifted <- subset(knockout$pairs, category == "change")
head(shifted[c("id", "phase_shift", "phase_shift_low", "phase_shift_high")])
}
