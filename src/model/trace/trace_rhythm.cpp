#include "model/trace/trace_rhythm.hpp"

#include <algorithm>
#include <numbers>

#include "base/distributions.hpp"
#include "base/units.hpp"
#include "model/evidence/mixture.hpp"
#include "model/markov/smoother.hpp"
#include "model/trace/best_rhythm.hpp"

namespace gpcycle {
namespace {

// One period and damping, with the posterior of the coefficients.
struct Candidate {
  Candidate(const Trace& trace, const TraceFilter& filter, Oscillation drawn,
            const Vector& prior_variances)
      : oscillation(drawn) {
    const Index size = prior_variances.size();
    const TraceFit fit = trace.fit(filter, trace.columns(drawn.signals(trace)), size);
    Matrix precision = fit.gram.topLeftCorner(size, size);
    precision.diagonal() += prior_variances.cwiseInverse();
    Matrix right = Matrix::Identity(size, size + 1);
    right.col(size) = fit.gram.col(size).head(size);
    const Whitened solved = whiten(precision, right);
    root = solved.values.leftCols(size);
    mean = root.transpose().lazyProduct(solved.values.col(size));
    form = std::max(fit.squares() - solved.values.col(size).squaredNorm(), 1e-12 * fit.squares());
    deviance = solved.log_determinant + trace.degrees() * std::log(form);
  }

  Oscillation oscillation;
  Vector mean;
  Matrix root;  // rootᵀ·root is their covariance at unit scale
  double form, deviance;
};

// Where candidates come from: most from a normal about the best fit, and the rest from all periods,
// half by their priors and half by the evidence. They lie on a lattice, which has little Monte
// Carlo error.
class Proposal {
 public:
  Proposal(const TraceDesign& design, const TraceEvidence& evidence, const BestRhythm& best)
      : design_(design),
        centre_(best.oscillation),
        prior_(design),
        spread_{std::min(widening * best.sd.period, design.period.width() / 2),
                widening * best.sd.damping},
        weights_((evidence.period_weights + as_vector(design.priors)) / 2),
        edges_(cell_edges(design.periods, design.period)) {}

  [[nodiscard]] Oscillation draw(Index i) const {
    const bool near = i < near_draws;
    const Index count = near ? near_draws : rhythm_draws - near_draws;
    const Index place = near ? i : i - near_draws;
    const auto level = [&](Index step) {
      return (static_cast<double>(step % count) + 0.5) / static_cast<double>(count);
    };
    // Strides near the golden section of each count, and prime to it.
    const double first = level(place);
    const double second = level(place * (near ? 99 : 59) + count / 2);
    if (near)
      return {centre_.period + spread_.period * normal_quantile(first),
              centre_.damping + spread_.damping * normal_quantile(second)};
    Index cell = 0;
    double left = first;
    while (cell + 1 < weights_.size() && left > weights_[cell]) left -= weights_[cell++];
    return {std::lerp(edges_[cell], edges_[cell + 1], left / weights_[cell]),
            prior_.quantile(second)};
  }

  // Minus infinity outside the prior. What is fixed has a density of 1.
  [[nodiscard]] double log_prior_over_density(Oscillation drawn) const {
    if (drawn.period < edges_.front() || drawn.period > edges_.back()) return -HUGE_VAL;
    const auto cell =
        std::upper_bound(edges_.begin() + 1, edges_.end() - 1, drawn.period) - edges_.begin() - 1;
    const double width = design_.period.width() == 0 ? 1 : edges_[cell + 1] - edges_[cell];
    const double damping = prior_.density(drawn.damping);
    const double near = normal_density(drawn.period - centre_.period, spread_.period) *
                        normal_density(drawn.damping - centre_.damping, spread_.damping);
    const double far = weights_[cell] / width * damping;
    return std::log(design_.priors[cell] / width * damping /
                    (near_draws * near + (rhythm_draws - near_draws) * far));
  }

 private:
  static constexpr Index near_draws = 160;
  static constexpr double widening = 1.3;

  static double normal_density(double offset, double sd) {
    return sd == 0 ? 1 : std::exp(-offset * offset / (2 * sd * sd)) / (sd * std::sqrt(two_pi));
  }

  const TraceDesign& design_;
  Oscillation centre_;
  DampingPrior prior_;
  Oscillation spread_;
  Vector weights_;
  std::vector<double> edges_;  // of the cell that each trial period stands for
};

}  // namespace

Vector TraceRhythm::baseline(const Trace& trace, Times grid) const {
  const Index k = trace.terms();
  Matrix columns = trace.columns({});
  const double damping = std::isnan(fit.damping.value) ? 0 : fit.damping.value;
  columns.col(k) -= Oscillation{fit.rhythm.period.value, damping}.signals(trace) * fit.coefficients;
  const Matrix gram = gram_of(trace.filter(noise).whiten(columns));
  const Matrix amounts = cross(inverse_of(gram.topLeftCorner(k, k)), gram.block(0, k, k, 1));
  const Matrix nuisance = columns.leftCols(k) * amounts;
  const Vector steadied =
      (columns.col(k) - nuisance.col(0)).cwiseQuotient(trace.unrest(noise, trace.sampling.times));
  const Smoother smoother(trace.sampling, trace.process(noise), steadied, grid);
  return smoother.means.col(0).cwiseProduct(trace.unrest(noise, grid)).array() + nuisance.mean();
}

TraceRhythmEstimator::TraceRhythmEstimator(const TraceDesign& design, std::uint64_t seed)
    : describer_(design.harmonics, seed) {}

TraceRhythm TraceRhythmEstimator::operator()(const Trace& trace,
                                             const TraceEvidence& evidence) const {
  const TraceDesign& design = trace.design;
  const BestRhythm best(trace, evidence);
  const TraceFilter filter = trace.filter(best.noise);
  const Proposal proposal(design, evidence, best);
  std::vector<Candidate> candidates;
  Eigen::ArrayXd weights(rhythm_draws);
  for (Index i = 0; i < rhythm_draws; ++i) {
    const Oscillation drawn = proposal.draw(i);
    const double log_ratio = proposal.log_prior_over_density(drawn);
    if (!std::isfinite(log_ratio)) continue;
    const Candidate& added = candidates.emplace_back(trace, filter, drawn, best.prior_variances);
    weights[std::ssize(candidates) - 1] = log_ratio - added.deviance / (2 * best.inflation);
  }
  weights.conservativeResize(std::ssize(candidates));
  weights = (weights - weights.maxCoeff()).exp();
  weights /= weights.sum();

  RhythmFit fit{.origin = design.record.centre(),
                .coefficients = Vector::Zero(describer_.size()),
                .record = design.record};
  Oscillation mean{0, 0};
  for (Index c = 0; c < weights.size(); ++c) {
    fit.coefficients += weights[c] * candidates[c].mean;
    mean = {mean.period + weights[c] * candidates[c].oscillation.period,
            mean.damping + weights[c] * candidates[c].oscillation.damping};
  }
  // Evenly spaced quantiles of the candidates, each with coefficients drawn afresh.
  FloatMatrix shapes = describer_.room_for_shapes();
  Draws periods{};
  Draws dampings{};
  const auto unit_scales = scales_of<Eigen::ArrayXd>(
      Eigen::ArrayXd::Constant(rhythm_draws, best.inflation), trace.degrees(),
      describer_.normals.row(describer_.size()).transpose());
  Index chosen = 0;
  double passed = weights[0];
  for (Index i = 0; i < rhythm_draws; ++i) {
    while (passed * rhythm_draws < static_cast<double>(i) + 0.5 && chosen + 1 < weights.size())
      passed += weights[++chosen];
    const Candidate& candidate = candidates[chosen];
    const auto normals = describer_.normals.col(i);
    const double scale = std::sqrt(candidate.form) * unit_scales[i];
    shapes.col(i) = (candidate.mean + scale * candidate.root.transpose().lazyProduct(
                                                  normals.head(describer_.size())))
                        .cast<float>();
    periods[i] = candidate.oscillation.period;
    dampings[i] = candidate.oscillation.damping;
  }
  describer_.describe(
      shapes, periods,
      with_interval(std::clamp(mean.period, design.period.low, design.period.high), periods), fit);
  if (design.damps) fit.damping = with_interval(mean.damping, dampings);
  return {std::move(fit), best.noise};
}

}  // namespace gpcycle
