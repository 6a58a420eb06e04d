#pragma once

#include <span>
#include <vector>

namespace gpcycle {

// In both, a NaN is a gene that was not tested: it is not counted, and stays NaN.

/// Benjamini and Hochberg's q-values.
std::vector<double> q_values(std::span<const double> p_values);

/// Each gene's chance of being null given its p-value: 1 over Grenander's estimate of the density
/// of p. Like the q-value it supposes that nearly all genes are null, so it errs on the high side.
std::vector<double> local_false_rates(std::span<const double> p_values);

}  // namespace gpcycle
