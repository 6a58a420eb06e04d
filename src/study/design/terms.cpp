#include "study/design/terms.hpp"

#include "base/errors.hpp"
#include "base/units.hpp"
#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"
#include "study/design/design_steps.hpp"

namespace gpcycle {
Matrix sinusoid_features(const Design& design, Range period) {
  const auto periods = trial_periods(period, design.record().width());
  const auto priors = period_priors(periods, period, prior_for(period, true));
  return Matrix::NullaryExpr(
      2 * std::ssize(periods), std::ssize(design.times), [&](Index row, Index t) {
        const double angle =
            two_pi * (design.times[t] - design.record().centre()) / periods[row / 2];
        return std::sqrt(priors[row / 2]) * (row % 2 == 0 ? std::cos(angle) : std::sin(angle));
      });
}

Matrix fourier_sinusoids(const Design& design, Range period, int more) {
  const Range frequency{1 / period.high, 1 / period.low};
  const auto frequencies = even_grid(
      frequency, 1 + more + static_cast<int>(frequency.width() * design.record().width()));
  return Matrix::NullaryExpr(
      2 * std::ssize(frequencies), design.samples(), [&](Index row, Index i) {
        const double angle = two_pi * frequencies[row / 2] *
                             (design.times[design.slots[i]] - design.record().centre());
        return row % 2 == 0 ? std::cos(angle) : std::sin(angle);
      });
}

Matrix as_matrix(const Terms& terms) {
  return Matrix::NullaryExpr(std::ssize(terms), terms.empty() ? 0 : std::ssize(terms.front()),
                             [&](Index row, Index column) { return terms[row][column]; });
}

Terms as_terms(const Matrix& rows) {
  Terms terms;
  for (Index i = 0; i < rows.rows(); ++i)
    terms.emplace_back(rows.row(i).begin(), rows.row(i).end());
  return terms;
}

Matrix indicators_of(const std::vector<int>& groups) {
  Matrix indicators = Matrix::Zero(std::ranges::max(groups) + 1, std::ssize(groups));
  for (Index i = 0; i < indicators.cols(); ++i) indicators(groups[i], i) = 1;
  return indicators;
}

std::vector<int> replicate_groups(const Design& design, const std::vector<int>& conditions) {
  std::vector<double> keys(design.slots.begin(), design.slots.end());
  for (std::size_t i = 0; i < conditions.size(); ++i)
    keys[i] = keys[i] * limits::conditions + conditions[i];
  return Design(keys).slots;
}

Prior prior_for(Range period, bool from_genome) {
  if (!from_genome) return Prior::gene;
  // 20 to 28 hours, in days, hours, minutes or seconds.
  for (const double hour : {1.0 / 24, 1.0, 60.0, 3600.0}) {
    if (std::abs(period.low / hour - 20) + std::abs(period.high / hour - 28) < 0.1) {
      return Prior::circadian;
    }
  }
  return Prior::genome;
}

// The values that the times' means are taken of are adjusted, which removes the nuisance that
// varies within times. A combination of terms with a share s of its variance between times leaves
// an error in the means, of s / (1 − s) times their noise, so it is nuisance to them too unless s
// is slight.
TestedSamples::TestedSamples(const AnalysisSettings& settings)
    : design(settings.times), nuisance(as_matrix(settings.nuisance)) {
  constexpr double slight_share = 0.05;
  const Design all = design;
  const bool averaged = settings.replicates == Replicates::shared;
  const std::vector<double>& times = averaged ? all.times : settings.times;
  design = Design(settings.evidence == EvidenceFrom::trace
                      ? times
                      : thinned_times(times, settings.bounds.period, settings.close_times));
  if (!averaged || nuisance.rows() == 0) return;
  const Matrix terms =
      orthonormal_rows(nuisance, orthonormal_rows(Matrix::Ones(1, all.samples()), {}));
  Matrix means = Matrix::Zero(design.samples(), terms.rows());
  for (Index i = 0; i < all.samples(); ++i) means.row(all.slots[i]) += terms.col(i).transpose();
  for (Index t = 0; t < means.rows(); ++t) means.row(t) *= 1.0 / all.replicates[t];
  const Spectrum within = spectrum_of(terms.transpose() - means(all.slots, Eigen::indexing::all));
  const Index uneven = (within.values.array() < 1 - slight_share).count();
  nuisance = uneven == 0 ? Matrix() : cross(within.vectors.leftCols(uneven), means.transpose());
  if (design.samples() - uneven >= static_cast<Index>(limits::fewest_times)) return;
  refuse(
      "--replicates shared tests the means of {} times, which is too few for subjects or "
      "covariates that are spread so unevenly over them. Leave out one or the other",
      design.samples());
}

RhythmSpace::RhythmSpace(const Design& design, const Matrix& nuisance, Range period) {
  if (design.times.size() > limits::dense_times) {
    directions = Contrasts(design.samples(), nuisance, fourier_sinusoids(design, period)).basis();
    return;
  }
  const Contrasts contrasts(design.samples(), nuisance, time_indicators(design));
  const Spectrum spectrum = spectrum_of(cross(sinusoid_features(design, period).transpose(),
                                              contrasts.coordinates(time_indicators(design))));
  const Vector shares = spectrum.values.reverse() / std::max(spectrum.values.sum(), 1e-300);
  Index count = std::min<Index>(2, shares.size());
  while (count < shares.size() && shares.head(count).sum() < 0.85) ++count;
  const Index most = std::max(2, contrasts.degrees() / 2);
  whole = count <= most;
  directions = cross(spectrum.vectors.rightCols(std::min(count, most)), contrasts.basis());
}

}  // namespace gpcycle
