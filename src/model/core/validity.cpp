#include "model/core/validity.hpp"

#include <functional>
#include <limits>
#include <numeric>

#include "kernel/checks.hpp"
#include "model/core/algebra.hpp"
#include "model/core/covariance.hpp"

namespace gpcycle {
namespace {

bool is_variance(double value) { return value >= 0 && value < HUGE_VAL; }
bool is_variance(Range range) { return is_variance(range.low) && range.low <= range.high; }
bool is_length(Range range) { return finite_positive(range.low) && is_variance(range.width()); }

void require_ascending(Times times) {
  require(!times.empty(), "there must be at least one time");
  require_finite_times(times);
  require(std::ranges::adjacent_find(times, std::greater_equal()) == times.end(),
          "the times of a design or a series must be distinct and ascending");
}

// Outside the domain k_a has negative eigenvalues. They grow from zero with the distance, so a
// time that rounding has put just outside does no harm.
void require_covered(Range domain, Times times) {
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * std::abs(domain.centre());
  const double slack = 1e-6 * domain.width() + rounding;
  const auto inside = [&](double t) { return t >= domain.low - slack && t <= domain.high + slack; };
  require(std::ranges::all_of(times, inside),
          "the model's domain must cover every time that is observed or predicted");
}

// A domain as long as the period is always enough. How much shorter it may be depends on the
// number of harmonics, so the factorisation decides.
void require_definite_gram(const Model& model, Part part, double lengthscale, double period) {
  if (model.domain.width() >= period * (1 - 1e-6)) return;
  const Matrix gram = split_of(model, part, lengthscale, period).gram();
  require_independent_harmonics(std::isfinite(whiten(gram, gram.leftCols(1)).log_determinant));
}

}  // namespace

void require_valid(const Design& design) {
  require_ascending(design.times);
  std::vector<int> counted(design.times.size());
  for (const int slot : design.slots) {
    require(slot >= 0 && slot < std::ssize(counted), "a design's slots must index its times");
    ++counted[slot];
  }
  require(counted == design.replicates && std::ranges::count(counted, 0) == 0,
          "a design's replicates must count the samples at each time, at least one");
}

void require_valid(const Series& series) {
  const std::size_t size = series.times.size();
  require(series.means.size() == size && series.counts.size() == size,
          "a series must have one mean and one count for each time");
  require_ascending(series.times);
  require(all_finite(series.means), "a series' means must be finite");
  for (std::size_t t = 0; t < size; ++t) {
    require(series.counts[t] >= 0, "a series' counts must not be negative");
    require(series.counts[t] > 0 || series.means[t] == 0,
            "a series' mean must be 0 where its count is 0");
  }
  require(series.samples == std::reduce(series.counts.begin(), series.counts.end(), Index{0}),
          "a series' samples must be the sum of its counts");
  require(is_variance(series.within_squares),
          "a series' within_squares must be finite and not negative");
  require(std::isfinite(series.centre) && is_variance(series.scale),
          "a series' centre and scale must be finite, and its scale not negative");
}

void require_valid(const Model& model) {
  order(model.periodic);  // which throws if the smoothness is unknown
  order(model.aperiodic);
  require_span(model.harmonics, model.domain);
  require(is_variance(model.constant_variance) && is_variance(model.slope_variance),
          "the variances of the level and the slope must be finite and not negative");
}

void require_valid(const Bounds& bounds) {
  require_period_range(bounds.period);
  require(is_length(bounds.lengthscale_periodic) && is_length(bounds.lengthscale_aperiodic),
          "the range of a length scale must be finite, with 0 < low <= high");
  require(is_variance(bounds.noise_variance) && is_variance(bounds.variance_periodic),
          "the range of a variance must have a finite low, with 0 <= low <= high");
  require(bounds.parts >= Parts::separate && bounds.parts <= Parts::periodic_only,
          "the parts must be separate, shared or periodic_only");
  require(finite_positive(bounds.small_variance), "small_variance must be positive and finite");
}

void require_valid(const Parameters& parameters) {
  const Parameters& p = parameters;
  require(is_variance(p.variance_periodic) && is_variance(p.variance_aperiodic) &&
              is_variance(p.noise_variance),
          "every variance must be finite and not negative");
  if (p.variance_periodic > 0) require_lengthscale(p.lengthscale_periodic);
  if (p.variance_aperiodic > 0) require_lengthscale(p.lengthscale_aperiodic);
  require_period(p.period);
}

void require_observed(const Series& series) {
  require_valid(series);
  require(series.samples > 0, "the series must have at least one value");
}

void require_process(const Model& model, const Parameters& parameters, Times times) {
  require_valid(model);
  require_valid(parameters);
  require_finite_times(times);
  const Parameters& p = parameters;
  if (p.variance_periodic > 0) {
    require_definite_gram(model, Part::periodic, p.lengthscale_periodic, p.period);
  }
  if (p.variance_aperiodic > 0) {
    require_covered(model.domain, times);
    require_definite_gram(model, Part::aperiodic, p.lengthscale_aperiodic, p.period);
  }
}

void require_process(const Model& model, const Bounds& bounds, Times times) {
  require_valid(bounds);
  const Parameters longest{.variance_periodic = 1,
                           .lengthscale_periodic = bounds.lengthscale_periodic.high,
                           .variance_aperiodic = bounds.parts == Parts::periodic_only ? 0.0 : 1.0,
                           .lengthscale_aperiodic = bounds.lengthscale_aperiodic.high,
                           .period = bounds.period.high};
  require_process(model, longest, times);
}

}  // namespace gpcycle
