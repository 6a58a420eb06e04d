#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "model/estimates.hpp"
#include "model/settings.hpp"

namespace gpcycle {

enum class Status : std::int32_t {
  ok,
  no_values,
  too_few_times,
  constant,
  not_positive,
  fit_failed,
  low_counts
};

/// As written in the `status` column.
constexpr std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, 7> names{
      "ok",         "no_values", "too_few_times", "constant", "not_positive_for_log2",
      "fit_failed", "low_counts"};
  const auto index = static_cast<std::size_t>(status);
  return index < names.size() ? names[index] : "unknown";
}

/// What a reference method makes of a gene.
struct ReferenceResult {
  double period = no_value;
  double p_value = no_value;
};
using BaselineResult = ReferenceResult;  ///< its name in earlier releases

/// What is known of a gene before the calls. Journals hold these bytes as they are, so a
/// change to the layout needs a new journal version.
struct GeneResult {
  Status status = Status::fit_failed;
  std::int32_t samples = 0;  ///< that have a value
  std::int16_t gaps = 0;     ///< in the series that the evidence saw
  /// Of the rhythm: 1 for the period itself, 2 for half of it, and so on; 0 without a fit.
  std::int16_t strongest_harmonic = 0;
  /// What the log Bayes factor loses when a strict null's backgrounds stand for no rhythm.
  float strict_discount = 0;
  double mean = no_value;
  double sd = no_value;
  /// With no rhythm, the posterior chance that the samples of a time share their noise. It is 0
  /// when the prior has no such member.
  double shared_noise = no_value;
  Parameters parameters{no_value, no_value, no_value, no_value, no_value, no_value};
  double deviance = no_value;
  Ratio ratio;
  double log_bayes_factor = no_value;
  Rhythm rhythm;
  ReferenceResult cosopt;

  [[nodiscard]] bool fitted() const { return status == Status::ok; }
};
static_assert(sizeof(GeneResult) == 31 * sizeof(double));

}  // namespace gpcycle
