#pragma once

#include <span>
#include <utility>
#include <vector>

namespace gpcycle {

// In each, a NaN is a gene that was not tested: it is not counted, and stays NaN.

/// The p-values of the tested genes, sorted once for all that needs them so.
struct SortedPValues {
  explicit SortedPValues(std::span<const double> p_values);

  std::size_t genes;
  std::vector<std::pair<double, std::size_t>> ascending;  ///< each with its gene
};

/// Benjamini and Hochberg's q-values.
std::vector<double> q_values(std::span<const double> p_values);
std::vector<double> q_values(const SortedPValues& p_values);

/// Weights with a mean of 1 that favour the levels of expression at which rhythms are common
/// (Ignatiadis et al. 2016). No gene's own p-value has a say in its weight, so Benjamini and
/// Hochberg's rule holds for p over the weight. All are 1 unless the means are informative and the
/// genes are many.
std::vector<double> p_value_weights(std::span<const double> p_values, std::span<const double> means,
                                    bool informative);

/// Each gene's chance of being null given its p-value: 1 over Grenander's estimate of the density
/// of p. Like the q-value it supposes that nearly all genes are null, so it errs on the high side.
std::vector<double> local_false_rates(const SortedPValues& p_values);

}  // namespace gpcycle
