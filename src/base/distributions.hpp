#pragma once

namespace gpcycle {

// Boost.Math's, compiled once, since its templates cost each unit that uses them several seconds.

double log_gamma(double x);
double digamma(double x);
double trigamma(double x);

/// The regularised one, which runs from 0 to 1 as x does.
double incomplete_beta(double a, double b, double x);

double normal_quantile(double level);
double student_quantile(double degrees, double level);
double fisher_quantile(double degrees_above, double degrees_below, double level);

/// The chance that Student's t is this far from 0, on either side.
double student_tails(double degrees, double t);

}  // namespace gpcycle
