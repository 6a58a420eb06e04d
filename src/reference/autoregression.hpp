#pragma once

#include <span>
#include <vector>

namespace gpcycle {

// Three estimates of φ in xₜ − μ = Σ φₖ (xₜ₋ₖ − μ) + noise. The order is below the series' length.

std::vector<double> yule_walker(std::span<const double> series, int order);
std::vector<double> burg(std::span<const double> series, int order);
/// Exact Gaussian maximum likelihood among stationary processes, searched from white noise.
std::vector<double> maximum_likelihood(std::span<const double> series, int order);

/// The local maxima of the process's spectrum among `points` even frequencies from 0 to 1/2, in
/// cycles per step, the highest first.
std::vector<double> spectral_peaks(std::span<const double> coefficients, int points);

}  // namespace gpcycle
