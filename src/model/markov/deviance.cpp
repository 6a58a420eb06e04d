#include "model/markov/deviance.hpp"

#include "base/cancellation.hpp"
#include "base/units.hpp"
#include "model/markov/waves.hpp"

namespace gpcycle {
namespace {

// Q̄ = N + uuᵀ, where K⁻¹ = S⁻¹ − S⁻¹W N WᵀS⁻¹ and u = (−N WᵀS⁻¹y, 1). Of the two steps,
// N = TᵀT − R₁ᵀR₁ with T = R₂ (I + A R₁ᵀR₁).
Matrix gram_weights(const WaveUpdate& update, Index size) {
  const Index waves = update.added.cols();
  const Matrix through = update.added + cross(cross(update.removed_gram.leftCols(waves).transpose(),
                                                    update.added.transpose()),
                                              update.removed);
  Matrix residual = Matrix::Zero(1, size);
  residual.leftCols(waves) = cross(update.removed_gram.rightCols(1), update.removed) -
                             cross(update.added_gram.rightCols(1), through);
  residual(0, waves) = 1;
  Matrix weights = cross(residual, residual);
  weights.topLeftCorner(waves, waves) +=
      cross(through, through) - cross(update.removed, update.removed);
  return weights;
}

// M̄ = WᵀK⁻¹W − ggᵀ with g = WᵀK⁻¹y, for the cosines and sines.
Matrix middle_weights(const WaveUpdate& update, Index size) {
  const Matrix forms = update.first_gram - cross(update.added_gram, update.added_gram);
  const auto with_series = forms.bottomLeftCorner(1, size);
  return forms.topLeftCorner(size, size) - cross(with_series, with_series);
}

struct PartSlopes {
  double variance = 0, log_lengthscale = 0, log_period = 0;
};

// Of ⟨M̄, σ² DᵀG⁻¹D⟩. With B = G⁻¹D it moves by σ² (2⟨BM̄, dD⟩ − ⟨BM̄Bᵀ, dG⟩).
PartSlopes part_slopes(const KernelSplit& split, const Matrix& weights, double variance) {
  const double centre = split.domain.centre();
  const Matrix gains = wave_gains(split.basis({&centre, 1}));
  const Matrix solved = cross(gains, inverse_of(split.gram()));  // Bᵀ
  const Matrix weighted = cross(weights, solved);
  const auto with = [&](const Matrix& other) {
    return weighted.transpose().cwiseProduct(other).sum();
  };
  if (variance == 0) return {with(gains)};
  const Matrix inner = cross(solved, weighted);
  const auto along = [&](KernelSplit::Variable variable) {
    return variance * (2 * with(wave_gains(split.basis_slope({&centre, 1}, variable))) -
                       inner.cwiseProduct(split.gram_slope(variable)).sum());
  };
  return {with(gains), along(KernelSplit::Variable::log_lengthscale),
          along(KernelSplit::Variable::log_period)};
}

// The derivatives of the columns by the logarithm of the period.
Matrix period_slopes(const Matrix& columns, const Model& model, double period, Times times) {
  const Index q = model.harmonics;
  const Eigen::RowVectorXd rates =
      Eigen::RowVectorXd::LinSpaced(q, 1, model.harmonics) * two_pi / period;
  Matrix slopes(columns.rows(), columns.cols());
  for (Index i = 0; i < columns.rows(); ++i) {
    const double offset = times[i] - model.domain.centre();
    slopes.row(i).head(q) = offset * rates.cwiseProduct(columns.row(i).segment(q, q));
    slopes.row(i).segment(q, q) = -offset * rates.cwiseProduct(columns.row(i).head(q));
    slopes.row(i).tail(columns.cols() - 2 * q).setZero();
  }
  return slopes;
}

}  // namespace

LinearDeviance::LinearDeviance(const Model& model, const Series& series)
    : model_(model),
      series_(series.without_gaps()),
      sampling_(series_.times, series_.counts),
      replicates_(series_) {}

// The deviance is log|S| and a function of two small matrices, Q = XᵀS⁻¹X and M = LₐᵀLₐ − LᵣᵀLᵣ.
// So it moves by d log|S| + ⟨Q̄, dQ⟩ + ⟨M̄, dM⟩. With the whitened columns E, ⟨Q̄, dQ⟩ is 2⟨EQ̄, dE⟩.
double LinearDeviance::operator()(const Parameters& parameters, Parameters* gradient) const {
  if (std::isnan(parameters.lengthscale_periodic + parameters.lengthscale_aperiodic +
                 parameters.period))
    return HUGE_VAL;
  stop_if_cancelled();
  const Index waves = wave_count(model_);
  Matrix columns = wave_columns(model_, parameters.period, series_.times);
  columns.col(waves) = as_vector(series_.means);
  const MarkovProcess process = process_of(model_, parameters);
  const Filter filter(sampling_, process);
  const Matrix whitened = filter.whiten(columns);
  const Matrix gram = gram_of(whitened);
  const WaveUpdate update(model_, parameters, gram.topLeftCorner(waves + 1, waves + 1));
  const double deviance = filter.log_determinant() + update.log_determinant + update.form() +
                          replicates_.value(parameters.noise_variance);
  if (!std::isfinite(deviance)) return HUGE_VAL;
  if (gradient == nullptr) return deviance;

  const Matrix by_gram = gram_weights(update, gram.cols());
  const Matrix twice = 2 * by_gram;
  Matrix by_whitened(whitened.rows(), whitened.cols());
  // A band at a time, so that its transpose stays in the cache.
  for (Index top = 0; top < whitened.rows(); top += 48) {
    const Index rows = std::min<Index>(48, whitened.rows() - top);
    by_whitened.middleRows(top, rows) = cross(whitened.middleRows(top, rows).transpose(), twice);
  }
  // The filter is smooth in its parameters even where K is all but singular, so central differences
  // of it alone lose little, and take no more work than its derivatives would.
  const auto through_filter = [&](auto shift, double step) {
    double difference = 0;
    for (const double sign : {1, -1}) {
      MarkovProcess shifted = process;
      shift(shifted, sign * step);
      const Filter other(sampling_, shifted);
      difference += sign * (other.log_determinant() +
                            (other.whiten(columns) - whitened).cwiseProduct(by_whitened).sum());
    }
    return difference / (2 * step);
  };
  const auto times = static_cast<double>(sampling_.size());
  const double by_variance =
      through_filter([](MarkovProcess& p, double step) { p.variance += step; },
                     1e-5 * (process.variance + process.noise_variance / series_.samples));
  const double by_lengthscale =
      process.variance == 0
          ? 0
          : through_filter(
                [](MarkovProcess& p, double step) { p.smooth.lengthscale *= std::exp(step); },
                1e-5);
  // Scaling both of S's variances scales S.
  const double by_scale = times - by_gram.cwiseProduct(gram).sum();
  const double by_waves =
      filter.whiten(period_slopes(columns, model_, parameters.period, series_.times))
          .cwiseProduct(by_whitened)
          .sum();

  const Matrix by_middle = middle_weights(update, 2 * Index{model_.harmonics});
  const PartSlopes periodic = part_slopes(split_of(model_, Part::periodic, parameters), by_middle,
                                          parameters.variance_periodic);
  const PartSlopes aperiodic = part_slopes(split_of(model_, Part::aperiodic, parameters), by_middle,
                                           parameters.variance_aperiodic);
  *gradient = {periodic.variance,
               periodic.log_lengthscale,
               by_variance - aperiodic.variance,
               by_lengthscale - aperiodic.log_lengthscale,
               (by_scale - process.variance * by_variance) / process.noise_variance +
                   replicates_.slope(process.noise_variance),
               by_waves + periodic.log_period - aperiodic.log_period};
  return deviance;
}

}  // namespace gpcycle
