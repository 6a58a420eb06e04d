\name{simulated_knockout}
\alias{simulated_knockout}
\docType{data}
\title{Simulated Counts of a Wild Type and a Knockout}
\description{
Simulated RNA-seq counts of 600 genes, every 4 hours for a day, in three batches of two genotypes.
The noise is negative binomial, and the samples differ in depth.
}
\usage{
simulated_knockout
}
\format{
A list of three:
\describe{
  \item{counts}{an integer matrix of 600 genes by 36 samples.}
  \item{samples}{a data frame of each sample's \code{time}, \code{batch} and \code{genotype}.}
  \item{truth}{what each gene was given: no rhythm (\code{arrhythmic}), the \code{same} rhythm in
    both genotypes, a \code{loss} of it in the knockout, or a \code{change} that delays it by 5
    hours.}
}
}
\examples{
head(simulated_knockout$samples)
table(simulated_knockout$truth)
}
\keyword{datasets}
