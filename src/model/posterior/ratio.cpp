#include "model/posterior/posterior.hpp"

#include "base/cancellation.hpp"
#include "base/random.hpp"
#include "model/core/algebra.hpp"
#include "simd/dense.hpp"

namespace gpcycle {
namespace {

// Paths are drawn in batches small enough to stay in the first-level cache.
constexpr Index paths_at_once = 48;

// U with UᵀU = covariance. The covariance is singular, since k_p has finite rank; a trace of
// independent noise makes the factorisation stable without pivoting.
FloatMatrix upper_factor(Matrix covariance) {
  covariance.diagonal().array() += 1e-9 * std::max(1.0, covariance.diagonal().maxCoeff());
  stop_if_cancelled();
  simd::eliminate(view(covariance));
  return covariance.cast<float>();
}

// paths = Uᵀ · normals, both (size of U) × paths_at_once, leaving out the zeros of U.
void draw_paths(const FloatMatrix& factor, const float* normals, simd::Block<float> paths) {
  constexpr Index band = 4;
  for (Index top = 0; top < factor.cols(); top += band) {
    const Index end = std::min(top + band, factor.cols());
    simd::transposed_product(paths.part(top, 0, end - top, paths_at_once), simd::Update::assign,
                             view(factor.block(0, top, end, end - top)),
                             {normals, end, paths_at_once, paths_at_once});
  }
}

Eigen::VectorXf centred(const Vector& mean) { return (mean.array() - mean.mean()).cast<float>(); }

std::pair<double, double> mean_and_sd(const Eigen::ArrayXf& values) {
  const double mean = values.cast<double>().mean();
  return {mean, std::sqrt((values.cast<double>() - mean).square().mean())};
}

Index batches_for(int draws) { return (draws + 2 * paths_at_once - 1) / (2 * paths_at_once); }

}  // namespace

std::vector<double> ratio_grid(Range record, double period) {
  const double steps = std::clamp(std::round(24 * record.width() / period), 4.0, 997.0);
  return even_grid(record, 1 + static_cast<int>(steps));
}

RatioSampler::RatioSampler(std::size_t grid_size, int draws, std::uint64_t seed)
    : grid_size_(static_cast<Index>(grid_size)),
      draws_(draws),
      normals_(batches_for(draws) * 2 * grid_size * paths_at_once) {
  Random random(seed, Stream::ratio);
  for (std::size_t i = 0; i < normals_.size(); ++i) {
    if (i % 65'536 == 0) stop_if_cancelled();
    normals_[i] = static_cast<float>(random.normal());
  }
}

// With UᵀU the parts' joint covariance and z standard normal, mean ± Uᵀz are two posterior paths.
// Each gives one ratio of variances over the grid.
Ratio RatioSampler::operator()(const Posterior& posterior, double noise_variance) const {
  if (!posterior.has(Part::periodic)) return {0, 0, 0, 0};
  const Index n = grid_size_;
  const bool both = posterior.has(Part::aperiodic);
  FloatMatrix factor = upper_factor(posterior.joint_covariance());
  if (both) factor.rightCols(n) += factor.leftCols(n);  // now the paths are Z_p and Z_p + Z_a
  const Vector periodic = posterior.mean(Part::periodic);
  const Eigen::VectorXf periodic_mean = centred(periodic);
  const Eigen::VectorXf whole_mean = centred(periodic + posterior.mean(Part::aperiodic));

  const simd::Block<float> paths{simd::scratch<float>(2 * n * paths_at_once), 2 * n, paths_at_once,
                                 paths_at_once};
  Eigen::ArrayXf of_periodic(2 * paths_at_once * batches_for(draws_));
  Eigen::ArrayXf of_whole(of_periodic.size());
  for (Index first = 0; first < of_periodic.size(); first += 2 * paths_at_once) {
    stop_if_cancelled();
    draw_paths(factor, &normals_[first * n], paths);
    simd::mirrored_variances(paths.part(0, 0, n, paths_at_once), periodic_mean.data(),
                             &of_periodic[first], &of_periodic[first + paths_at_once]);
    if (!both) continue;
    simd::mirrored_variances(paths.part(n, 0, n, paths_at_once), whole_mean.data(),
                             &of_whole[first], &of_whole[first + paths_at_once]);
  }

  const auto part = of_periodic.head(draws_);
  const auto whole = (both ? of_whole : of_periodic).head(draws_);
  const auto [mean, sd] = mean_and_sd(part / (whole + static_cast<float>(noise_variance)));
  const auto [latent_mean, latent_sd] = mean_and_sd(part / whole.max(1e-30F));
  return {mean, sd, latent_mean, latent_sd};
}

}  // namespace gpcycle
