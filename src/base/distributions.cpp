#include "base/distributions.hpp"

#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <numbers>

namespace gpcycle {
namespace {

// Long doubles are slow, and differ from one platform to the next.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using Student = boost::math::students_t_distribution<double, InDoubles>;
using Fisher = boost::math::fisher_f_distribution<double, InDoubles>;

}  // namespace

double log_gamma(double x) { return boost::math::lgamma(x, InDoubles()); }
double digamma(double x) { return boost::math::digamma(x, InDoubles()); }
double trigamma(double x) { return boost::math::trigamma(x, InDoubles()); }

double incomplete_beta(double a, double b, double x) {
  return boost::math::ibeta(a, b, x, InDoubles());
}

double normal_quantile(double level) {
  return std::numbers::sqrt2 * boost::math::erf_inv(2 * level - 1, InDoubles());
}

double student_quantile(double degrees, double level) { return quantile(Student(degrees), level); }

double fisher_quantile(double degrees_above, double degrees_below, double level) {
  return quantile(Fisher(degrees_above, degrees_below), level);
}

double student_tails(double degrees, double t) { return 2 * cdf(Student(degrees), -std::abs(t)); }

}  // namespace gpcycle
