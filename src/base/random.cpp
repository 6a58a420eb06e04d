#include "base/random.hpp"

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

namespace gpcycle {

double Random::gamma(double shape) {
  return boost::random::gamma_distribution<double>(shape)(engine_);
}

double Random::poisson(double mean) {
  if (!(mean > 0) || mean > 1e12) return std::round(mean);  // past that, the noise is negligible
  return static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(engine_));
}

}  // namespace gpcycle
