#include "model/likelihood.hpp"

#include <numbers>

#include "base/cancellation.hpp"
#include "kernel/checks.hpp"
#include "model/core/algebra.hpp"
#include "model/core/covariance.hpp"
#include "model/core/validity.hpp"

namespace gpcycle {
namespace {

using Variable = KernelSplit::Variable;

struct Slopes {
  double variance, log_lengthscale, log_period;
};

// One part's unit-variance kernel on the n observed times, and its derivatives. With G = UᵀU, one
// elimination of [G | F | I] gives U⁻ᵀF for the kernel and U⁻ᵀ for the derivatives.
class PartKernel {
 public:
  PartKernel(const KernelSplit& split, Part part, Times times, bool with_slopes)
      : split_(split), part_(part), times_(times), basis_(split.basis(times)) {
    stop_if_cancelled();
    const Index size = basis_.rows();
    const Index n = basis_.cols();
    Matrix system(size, size + n + (with_slopes ? size : 0));
    system.leftCols(size) = split.gram();
    system.middleCols(size, n) = basis_;
    if (with_slopes) system.rightCols(size).setIdentity();
    simd::eliminate(view(system));
    kernel_ = part_kernel(split, part, times, system.middleCols(size, n));
    if (with_slopes) inverse_gram_ = cross(system.rightCols(size), system.rightCols(size));
  }

  [[nodiscard]] const Matrix& kernel() const { return kernel_; }

  // tr(W dK) for this part's share of K, given W (n × n). With A = G⁻¹F (2q × n),
  // d tr(W k_p) = 2 ⟨AW, dF⟩ − ⟨AWAᵀ, dG⟩. It needs `with_slopes`.
  [[nodiscard]] Slopes contract(const Matrix& weights, double variance) const {
    stop_if_cancelled();
    const Matrix solved = cross(basis_, inverse_gram_);  // Aᵀ
    const Matrix weighted = cross(weights, solved);
    const Matrix inner = cross(solved, weighted);
    const auto along = [&](Variable variable) {
      return 2 * weighted.transpose().cwiseProduct(split_.basis_slope(times_, variable)).sum() -
             inner.cwiseProduct(split_.gram_slope(variable)).sum();
    };
    const double signed_variance = part_ == Part::periodic ? variance : -variance;
    Slopes slopes{weights.cwiseProduct(kernel_).sum(),
                  signed_variance * along(Variable::log_lengthscale),
                  signed_variance * along(Variable::log_period)};
    if (part_ == Part::aperiodic) {
      slopes.log_lengthscale +=
          variance * weights.cwiseProduct(split_.matern.covariance_slope(times_, times_)).sum();
    }
    return slopes;
  }

 private:
  KernelSplit split_;
  Part part_;
  Times times_;
  Matrix basis_, kernel_, inverse_gram_;
};

// W = K⁻¹ − ααᵀ, for K = UᵀU, from the lower-triangular U⁻ᵀ (n × n) and from U⁻ᵀy (n × 1).
Matrix gradient_weights(const MatrixRef& root, const MatrixRef& whitened) {
  const Index n = root.rows();
  const Matrix alpha = cross(whitened, root);
  Matrix weights = -cross(alpha, alpha);
  constexpr Index band = 128;
  for (Index top = 0; top < n; top += band) {
    stop_if_cancelled();
    const Index end = std::min(top + band, n);
    update_upper(view(weights.topLeftCorner(end, end)), simd::Update::add,
                 view(root.block(top, 0, end - top, end)));
  }
  return weights.selfadjointView<Eigen::Upper>();
}

}  // namespace

// The c samples at a time are their mean, with noise τ²/c, and c − 1 contrasts of pure noise. With
// N samples at n times, whose contrasts' squares sum to S, the term is N log 2π + Σ log c + (N − n)
// log τ² + S/τ².
ReplicateTerm::ReplicateTerm(const Series& series)
    : constant_(series.samples * std::log(2 * std::numbers::pi)),
      degrees_(series.samples - series.observed_times()),
      squares_(series.within_squares) {
  require_valid(series);
  for (const int count : series.counts) constant_ += count > 1 ? std::log(count) : 0;
}

double ReplicateTerm::value(double noise_variance) const {
  require(noise_variance >= 0, "the noise variance must not be negative");
  if (degrees_ == 0) return constant_;
  return constant_ + degrees_ * std::log(noise_variance) + squares_ / noise_variance;
}

double ReplicateTerm::slope(double noise_variance) const {
  require(noise_variance >= 0, "the noise variance must not be negative");
  return degrees_ == 0 ? 0 : (degrees_ - squares_ / noise_variance) / noise_variance;
}

double exact_deviance(const Model& model, const Series& series, const Parameters& parameters,
                      Parameters* gradient) {
  require_observed(series);
  require_process(model, parameters, series.without_gaps().times);
  require_lengthscale(parameters.lengthscale_periodic);
  require_lengthscale(parameters.lengthscale_aperiodic);
  return trial_deviance(model, series, parameters, gradient);
}

// With K the covariance of the n means y and α = K⁻¹y, d(log|K| + yᵀK⁻¹y) = tr(W dK), where
// W = K⁻¹ − ααᵀ. One elimination of [K | I | y] gives all that W needs.
double trial_deviance(const Model& model, const Series& series, const Parameters& parameters,
                      Parameters* gradient) {
  if (std::isnan(parameters.lengthscale_periodic + parameters.lengthscale_aperiodic +
                 parameters.period)) {
    return HUGE_VAL;
  }
  const Series data = series.without_gaps();
  const Index n = std::ssize(data.times);
  const PartKernel periodic(split_of(model, Part::periodic, parameters), Part::periodic, data.times,
                            gradient != nullptr);
  const PartKernel aperiodic(split_of(model, Part::aperiodic, parameters), Part::aperiodic,
                             data.times, gradient != nullptr);
  const Matrix trend = trend_features(model, data.times);
  Matrix covariance = parameters.variance_periodic * periodic.kernel() +
                      parameters.variance_aperiodic * aperiodic.kernel() + cross(trend, trend);
  add_noise(covariance, parameters.noise_variance, data.counts);

  Matrix right = Matrix::Identity(n, gradient != nullptr ? n + 1 : 1);
  right.rightCols(1) = as_vector(data.means);
  stop_if_cancelled();
  const Whitened solved = whiten(covariance, right);
  const ReplicateTerm replicates(data);
  const double deviance = solved.log_determinant + solved.values.rightCols(1).squaredNorm() +
                          replicates.value(parameters.noise_variance);
  if (!std::isfinite(deviance)) return HUGE_VAL;
  if (gradient == nullptr) return deviance;

  const Matrix weights = gradient_weights(solved.values.leftCols(n), solved.values.rightCols(1));
  const Slopes by_periodic = periodic.contract(weights, parameters.variance_periodic);
  const Slopes by_aperiodic = aperiodic.contract(weights, parameters.variance_aperiodic);
  *gradient = {by_periodic.variance,
               by_periodic.log_lengthscale,
               by_aperiodic.variance,
               by_aperiodic.log_lengthscale,
               replicates.slope(parameters.noise_variance),
               by_periodic.log_period + by_aperiodic.log_period};
  for (Index i = 0; i < n; ++i) gradient->noise_variance += weights(i, i) / data.counts[i];
  return deviance;
}

}  // namespace gpcycle
