#include "model/trace/trace.hpp"

#include <algorithm>
#include <numeric>

#include "base/cancellation.hpp"
#include "base/units.hpp"
#include "model/core/long_record.hpp"
#include "model/core/spectrum.hpp"
#include "model/evidence/mixture.hpp"
#include "model/search/bounded_bfgs.hpp"

namespace gpcycle {
namespace {

// The axes of a noise: logarithms of length scales, and of sizes plus a small one, so that they can
// reach zero.
enum : std::size_t { baseline_size, baseline_length, rough_size, rough_length };
constexpr double small_size = 0.003;

// What a change of medium sets off is a mixture of decays at these rates, per period.
constexpr std::array transient_rates{40.0, 16.0, 8.0, 4.0};
constexpr Index fewest_for_transients = 40;

std::vector<Index> observed_times(std::span<const double> values) {
  std::vector<Index> observed;
  for (Index i = 0; i < std::ssize(values); ++i) {
    if (!std::isnan(values[i])) observed.push_back(i);
  }
  return observed;
}

Sampling sampling_of(const Design& design, const std::vector<Index>& observed,
                     std::span<const int> counts) {
  std::vector<double> times;
  std::vector<int> samples;
  for (const Index i : observed) {
    times.push_back(design.times[design.slots[i]]);
    samples.push_back(counts[i]);
  }
  return {std::move(times), std::move(samples)};
}

std::vector<Point> coarse_noises(const Point& lower, const Point& upper) {
  const auto along = [&](std::size_t axis, double share) {
    return std::lerp(lower[axis], upper[axis], share);
  };
  std::vector<Point> points;
  for (const double rough : {0.0, 0.1, 3.0}) {
    for (const double size : {0.0, 0.05, 2.0, 100.0}) {
      for (const double length : {0.1, 0.6}) {
        points.push_back({std::log(size + small_size), along(baseline_length, length),
                          std::log(rough + small_size), along(rough_length, length)});
      }
    }
  }
  return points;
}

}  // namespace

TraceDesign::TraceDesign(const Model& model, const Design& sampled, Range searched)
    : design(sampled),
      record(design.record()),
      period(searched),
      periods(trial_periods(period, record.width())),
      priors(period_priors(periods, period, Prior::gene)),
      // The noise is measured on what the harmonics leave, so few times can bear only the first.
      harmonics(std::clamp(static_cast<int>(design.times.size()) / 8, 1,
                           resolved_harmonics(model, design, period))),
      cycles(record.width() / period.centre()),
      drifts(shows_drift(design, period)),
      damps(drifts && spans(design, 2.5, period.centre())),
      settles(drifts && design.median_step() <= period.centre() / 40) {}

Matrix TraceDesign::waves(Times times, double at_period) const {
  Matrix all(std::ssize(times), 2 * harmonics);
  for (Index i = 0; i < all.rows(); ++i) {
    const double angle = two_pi / at_period * (times[i] - record.centre());
    const double cosine = all(i, 0) = std::cos(angle);
    const double sine = all(i, 1) = std::sin(angle);
    for (Index j = 2; j < all.cols(); j += 2) {
      all(i, j) = all(i, j - 2) * cosine - all(i, j - 1) * sine;
      all(i, j + 1) = all(i, j - 1) * cosine + all(i, j - 2) * sine;
    }
  }
  return all;
}

// A trace of a ridge keeps signals that alias from being singular, and a floor keeps a perfect fit
// from leaving nothing.
Vector TraceFit::residuals(Index first, Index count, double* signals_log_determinant) const {
  Vector left = Vector::Constant(count + 1, squares());
  if (count == 0) return left;
  Matrix signals = gram.block(first, first, count, count);
  signals.diagonal().array() += 1e-9 * signals.trace() + 1e-30;
  const Whitened solved = whiten(signals, gram.block(first, gram.cols() - 1, count, 1));
  if (signals_log_determinant != nullptr) *signals_log_determinant = solved.log_determinant;
  for (Index j = 0; j < count; ++j)
    left[j + 1] = left[j] - solved.values(j, 0) * solved.values(j, 0);
  return left.cwiseMax(1e-9 * squares());
}

Trace::Trace(const TraceDesign& plan, std::span<const double> values, std::span<const int> counts,
             const Matrix& nuisance, bool transient)
    : design(plan),
      observed(observed_times(values)),
      sampling(sampling_of(plan.design, observed, counts)),
      has_transient(transient && plan.settles && sampling.size() >= fewest_for_transients),
      most_samples_(std::ranges::max(counts)) {
  values_ = as_vector(values)(observed);
  terms_ = Matrix::Ones(1, sampling.size());
  if (nuisance.rows() > 0) terms_ = stacked(terms_, nuisance(Eigen::indexing::all, observed));
  if (has_transient) terms_ = stacked(terms_, transients(sampling.times));
  nuisance_ = orthonormal_rows(terms_, {}).transpose();

  const double period = plan.period.centre();
  const auto set = [&](std::size_t axis, double low, double high) {
    lower_[axis] = std::log(low);
    upper_[axis] = std::log(std::max(low, high));
  };
  set(baseline_size, small_size, 1e7);
  set(baseline_length, period / 4, 20 * std::max(plan.record.width(), period));
  set(rough_size, small_size, 1e4);
  set(rough_length, std::min(plan.design.median_step() / 2, period / 8), period / 2);
}

Matrix Trace::transients(Times times) const {
  const Eigen::ArrayXd cycles =
      (as_vector(times).array() - sampling.times.front()).max(0.0) / design.period.centre();
  Matrix rows(std::ssize(transient_rates), cycles.size());
  // The floor keeps the filter clear of subnormal numbers, which are slow.
  for (Index i = 0; i < rows.rows(); ++i)
    rows.row(i) = (-transient_rates[i] * cycles).max(-50.0).exp().transpose();
  return rows;
}

Vector Trace::level_of(const Vector& nuisance, Times grid) const {
  if (!has_transient) return Vector::Constant(std::ssize(grid), nuisance.mean());
  Matrix gram = cross(terms_.transpose(), terms_.transpose());
  gram.diagonal().array() += 1e-9;  // gaps can leave a term with nothing of its own
  const Index count = std::ssize(transient_rates);
  const Vector amounts = (inverse_of(gram) * terms_.lazyProduct(nuisance)).tail(count);
  const double level = nuisance.mean() - terms_.bottomRows(count).rowwise().mean().dot(amounts);
  return level + transients(grid).transpose().lazyProduct(amounts).array();
}

// The baseline's size is its semivariance at a quarter of the period, which is what the data show
// of it, whatever its length scale.
MarkovProcess Trace::process(const Noise& noise) const {
  const auto size = [&](std::size_t axis) {
    return noise.point[axis] <= lower_[axis] ? 0 : std::exp(noise.point[axis]) - small_size;
  };
  const Matern baseline{Smoothness::three_halves, std::exp(noise.point[baseline_length])};
  return {baseline, size(baseline_size) / (1 - baseline(design.period.centre() / 4)),
          1.0 * most_samples_, size(rough_size), std::exp(noise.point[rough_length])};
}

Matrix Trace::columns(const Matrix& signals) const {
  Matrix all = filter_columns(sampling.size(), terms() + signals.cols() + 1);
  all.leftCols(terms()) = nuisance_;
  if (signals.cols() > 0) all.middleCols(terms(), signals.cols()) = signals;
  all.col(terms() + signals.cols()) = values_;
  return all;
}

TraceFit Trace::fit(const Filter& filter, const Matrix& columns, Index signals) const {
  stop_if_cancelled();
  const Matrix gram = gram_of(filter.whiten(columns));
  const Index k = terms();
  const Whitened taken = whiten(gram.topLeftCorner(k, k), gram.block(0, k, k, signals + 1));
  return {gram.block(k, k, signals + 1, signals + 1) - cross(taken.values, taken.values),
          filter.log_determinant() + taken.log_determinant};
}

Trace::Noise Trace::fit_noise(const Matrix& signals, const Noise& start, bool afresh) const {
  const Matrix all = columns(signals);
  const Index count = signals.cols();
  const auto at = [&](const Point& point) {
    const TraceFit found = fit(filter({point}), all, count);
    double of_signals = 0;
    const double left = found.residuals(0, count, &of_signals)[count];
    const double deviance = found.log_determinant + of_signals +
                            std::max(degrees() - static_cast<double>(count), 1.0) * std::log(left);
    return Noise{point, std::isfinite(deviance) ? deviance : HUGE_VAL};
  };
  Noise best = at(start.point);
  for (const Point& point : afresh ? coarse_noises(lower_, upper_) : std::vector<Point>()) {
    if (const Noise other = at(point); other.deviance < best.deviance) best = other;
  }
  BoundedBfgs search(lower_, upper_, best.point, {4, 1, 4, 1, 1, 1});
  for (int steps = 0; steps < 40 && search.running() && search.promise() > 0.01; ++steps) {
    Evaluation evaluation{search.trial(), at(search.trial()).deviance};
    for (std::size_t axis = baseline_size; axis <= rough_length; ++axis) {
      // Each length scale comes after its size, and means nothing without it.
      if (axis % 2 == 1 && evaluation.point[axis - 1] <= lower_[axis - 1]) continue;
      Point shifted = evaluation.point;
      shifted[axis] += 1e-3;
      evaluation.gradient[axis] = (at(shifted).deviance - evaluation.deviance) / 1e-3;
    }
    if (!std::isfinite(std::reduce(evaluation.gradient.begin(), evaluation.gradient.end()))) break;
    search.tell(evaluation);
  }
  return search.best().deviance < best.deviance ? Noise{search.best().point, search.best().deviance}
                                                : best;
}

}  // namespace gpcycle
