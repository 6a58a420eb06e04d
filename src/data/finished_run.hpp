#pragma once

#include "data/column.hpp"
#include "study/calls.hpp"

namespace gpcycle {

/// The core's results with the data that they came from, ready to be written.
struct FinishedRun : Results {
  FinishedRun(Results results, const Dataset& data, const AnalysisSettings& used);
  FinishedRun(const FinishedRun&) = delete;
  FinishedRun& operator=(const FinishedRun&) = delete;

  const Dataset& dataset;
  const AnalysisSettings& settings;
  std::vector<Column> columns;  ///< of genes.tsv and results.h5
};

/// The integrated columns of MetaCycle's meta2d.
std::vector<Column> metacycle_columns(const FinishedRun& results);
/// Whether a line is the titles of exactly those columns.
bool is_metacycle_header(std::string_view line, char delimiter);

/// Calls visit(name, field) for each number of a gene that has a column, in the columns' order.
/// `field` gives a reference to that number in any gene.
template <typename Visit>
void for_each_field(Visit visit) {
  visit(
      "ratio", [](auto& gene) -> auto& { return gene.ratio.mean; });
  visit(
      "ratio_sd", [](auto& gene) -> auto& { return gene.ratio.sd; });
  visit(
      "ratio_latent", [](auto& gene) -> auto& { return gene.ratio.latent_mean; });
  visit(
      "ratio_latent_sd", [](auto& gene) -> auto& { return gene.ratio.latent_sd; });
  visit(
      "period", [](auto& gene) -> auto& { return gene.parameters.period; });
  visit(
      "variance_periodic", [](auto& gene) -> auto& { return gene.parameters.variance_periodic; });
  visit(
      "lengthscale_periodic",
      [](auto& gene) -> auto& { return gene.parameters.lengthscale_periodic; });
  visit(
      "variance_aperiodic", [](auto& gene) -> auto& { return gene.parameters.variance_aperiodic; });
  visit(
      "lengthscale_aperiodic",
      [](auto& gene) -> auto& { return gene.parameters.lengthscale_aperiodic; });
  visit(
      "noise_variance", [](auto& gene) -> auto& { return gene.parameters.noise_variance; });
  visit(
      "deviance", [](auto& gene) -> auto& { return gene.deviance; });
  visit(
      "log_bayes_factor", [](auto& gene) -> auto& { return gene.log_bayes_factor; });
  visit(
      "phase", [](auto& gene) -> auto& { return gene.rhythm.phase.value; });
  visit(
      "amplitude", [](auto& gene) -> auto& { return gene.rhythm.amplitude.value; });
  visit(
      "mean", [](auto& gene) -> auto& { return gene.mean; });
  visit(
      "period_mean", [](auto& gene) -> auto& { return gene.rhythm.period.value; });
  visit(
      "period_low", [](auto& gene) -> auto& { return gene.rhythm.period.low; });
  visit(
      "period_high", [](auto& gene) -> auto& { return gene.rhythm.period.high; });
  visit(
      "phase_low", [](auto& gene) -> auto& { return gene.rhythm.phase.low; });
  visit(
      "phase_high", [](auto& gene) -> auto& { return gene.rhythm.phase.high; });
  visit(
      "peak_time", [](auto& gene) -> auto& { return gene.rhythm.peak_time.value; });
  visit(
      "peak_time_low", [](auto& gene) -> auto& { return gene.rhythm.peak_time.low; });
  visit(
      "peak_time_high", [](auto& gene) -> auto& { return gene.rhythm.peak_time.high; });
  visit(
      "amplitude_low", [](auto& gene) -> auto& { return gene.rhythm.amplitude.low; });
  visit(
      "amplitude_high", [](auto& gene) -> auto& { return gene.rhythm.amplitude.high; });
  visit(
      "sd", [](auto& gene) -> auto& { return gene.sd; });
  visit(
      "cosopt_period", [](auto& gene) -> auto& { return gene.cosopt.period; });
  visit(
      "cosopt_pmmc_beta", [](auto& gene) -> auto& { return gene.cosopt.p_value; });
}

}  // namespace gpcycle
