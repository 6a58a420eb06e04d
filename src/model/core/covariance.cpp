#include "model/core/covariance.hpp"

#include "model/core/algebra.hpp"

namespace gpcycle {

KernelSplit split_of(const Model& model, Part part, double lengthscale, double period) {
  return {{part == Part::periodic ? model.periodic : model.aperiodic, lengthscale},
          period,
          model.harmonics,
          model.domain};
}

KernelSplit split_of(const Model& model, Part part, const Parameters& parameters) {
  return split_of(
      model, part,
      part == Part::periodic ? parameters.lengthscale_periodic : parameters.lengthscale_aperiodic,
      parameters.period);
}

// With G = UᵀU, k_p = Fᵀ G⁻¹ F = (U⁻ᵀF)ᵀ (U⁻ᵀF).
Matrix periodic_features(const KernelSplit& split, Times times) {
  return whiten(split.gram(), split.basis(times)).values;
}

Matrix part_kernel(const KernelSplit& split, Part part, Times times) {
  return part_kernel(split, part, times, periodic_features(split, times));
}

Matrix part_kernel(const KernelSplit& split, Part part, Times times, const MatrixRef& features) {
  if (part == Part::periodic) return cross(features, features);
  return split.matern.covariance(times, times) - cross(features, features);
}

Matrix trend_features(const Model& model, Times times) {
  Matrix features(2, std::ssize(times));
  features.row(0).setConstant(std::sqrt(model.constant_variance));
  features.row(1) = (as_vector(times).array() - model.domain.centre()) *
                    (2 * std::sqrt(model.slope_variance) / model.domain.width());
  return features;
}

void add_noise(Eigen::Ref<Matrix> covariance, double noise_variance, std::span<const int> counts) {
  for (Index i = 0; i < std::ssize(counts); ++i) covariance(i, i) += noise_variance / counts[i];
}

}  // namespace gpcycle
