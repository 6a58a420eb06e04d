#pragma once

#include "kernel/periodic.hpp"
#include "model/series.hpp"
#include "model/settings.hpp"

namespace gpcycle {

enum class Part { periodic, aperiodic };

/// The kernel split from which one part of the model is taken.
KernelSplit split_of(const Model& model, Part part, double lengthscale, double period);
KernelSplit split_of(const Model& model, Part part, const Parameters& parameters);

/// Φ (2q × n), such that k_p at these times is ΦᵀΦ.
Matrix periodic_features(const KernelSplit& split, Times times);

/// k_p or k_a at the times, with unit variance.
Matrix part_kernel(const KernelSplit& split, Part part, Times times);
/// The same, from Φ at those times.
Matrix part_kernel(const KernelSplit& split, Part part, Times times,
                   const Eigen::Ref<const Matrix>& features);

/// Ψ (2 × n), such that the covariance of the model's level and slope is ΨᵀΨ.
Matrix trend_features(const Model& model, Times times);

/// Adds the noise of each time's mean. Every count must be positive.
void add_noise(Eigen::Ref<Matrix> covariance, double noise_variance, std::span<const int> counts);

/// exact_deviance for a search, which has checked the model and the series already. Parameters that
/// a failed step has made meaningless are no fault of the caller, and have an infinite deviance.
double trial_deviance(const Model& model, const Series& series, const Parameters& parameters,
                      Parameters* gradient = nullptr);

}  // namespace gpcycle
