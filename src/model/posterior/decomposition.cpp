#include "model/decomposition.hpp"
#include "base/require.hpp"
#include "model/core/long_record.hpp"
#include "model/core/validity.hpp"
#include "model/fitter.hpp"
#include "model/posterior/dense_posterior.hpp"
#include "model/posterior/linear_posterior.hpp"
#include "model/posterior/posterior.hpp"

namespace gpcycle {
namespace {

Band band_of(const Posterior::Marginals& marginals) {
  const Vector sd = marginals.variance.cwiseSqrt();
  return {{marginals.mean.begin(), marginals.mean.end()}, {sd.begin(), sd.end()}};
}

void rescale(Band& band, double centre, double scale) {
  for (double& mean : band.mean) mean = centre + scale * mean;
  for (double& sd : band.sd) sd *= scale;
}

Design design_of(const Series& series) {
  std::vector<double> sample_times;
  for (std::size_t t = 0; t < series.times.size(); ++t) {
    sample_times.insert(sample_times.end(), series.counts[t], series.times[t]);
  }
  return Design(sample_times);
}

double half_width(const Band& band, std::size_t i) {
  require(i < band.mean.size() && i < band.sd.size(), "the index must be within the band");
  return Band::z95 * band.sd[i];
}

}  // namespace

double Band::low(std::size_t i) const {
  const double reach = half_width(*this, i);
  return mean[i] - reach;
}

double Band::high(std::size_t i) const {
  const double reach = half_width(*this, i);
  return mean[i] + reach;
}

Decomposition decompose(const Posterior& posterior) {
  return {band_of(posterior.whole()), band_of(posterior.marginals(Part::periodic)),
          band_of(posterior.marginals(Part::aperiodic))};
}

Decomposition decompose(const Model& model, const Series& series, const Parameters& parameters,
                        std::span<const double> grid) {
  require_observed(series);
  require_process(model, parameters, series.without_gaps().times);
  require_process(model, parameters, grid);
  Decomposition parts = decompose(*posterior_of(model, series, parameters, grid));
  rescale(parts.whole, series.centre, series.scale);
  rescale(parts.periodic, 0, series.scale);
  rescale(parts.aperiodic, series.centre, series.scale);
  return parts;
}

Fit fit_single(const Model& model, const Bounds& bounds, const Series& series, int starts,
               std::uint64_t seed) {
  require_observed(series);
  require_process(model, bounds, series.without_gaps().times);
  const Series data = series.without_gaps();
  const Design design = design_of(data);
  // A table would not pay for one series.
  return Fitter(model, bounds, design,
                {.starts = starts, .seed = seed, .tabulate = is_long_record(design, bounds.period)})
      .fit(data);
}

Ratio ratio_of(const Model& model, const Series& series, const Parameters& parameters, int draws,
               std::uint64_t seed) {
  require_observed(series);
  require_process(model, parameters, series.times);
  require(draws >= 1, "there must be at least one draw");
  const auto grid = ratio_grid({series.times.front(), series.times.back()}, parameters.period);
  return RatioSampler(grid.size(), draws, seed)(*posterior_of(model, series, parameters, grid),
                                                parameters.noise_variance);
}

std::unique_ptr<Posterior> posterior_of(const Model& model, const Series& series,
                                        const Parameters& parameters, Times grid) {
  // A filter cannot do without noise.
  if (series.times.size() > 100 && parameters.noise_variance > 0)
    return std::make_unique<LinearPosterior>(model, series, parameters, grid);
  return std::make_unique<DensePosterior>(model, series, parameters, grid);
}

}  // namespace gpcycle
