#include "study/plan.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "base/time_units.hpp"
#include "baseline/arser.hpp"
#include "model/evidence/mixture.hpp"
#include "study/analysis.hpp"
#include "study/terms.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
namespace {

// The default period is in hours. A period that the user gives is in the samples' own unit.
std::string unit_of_period(const SampleTable& samples, const Options& options) {
  return !options.time_unit.empty() ? options.time_unit : options.period ? samples.time_unit : "h";
}

std::string unit_of_results(const SampleTable& samples, const Options& options) {
  const std::string unit = unit_of_period(samples, options);
  const bool circadian = options.period && options.period->low >= 16 && options.period->high <= 32;
  return unit.empty() && circadian ? "h" : unit;
}

SampleTable checked_and_converted(SampleTable samples, const Options& options,
                                  std::vector<std::string>& notes) {
  options.validate();
  samples.validate();
  const std::size_t distinct = std::set(samples.times.begin(), samples.times.end()).size();
  if (distinct < limits::fewest_times || distinct > limits::times ||
      samples.size() > limits::samples) {
    refuse("{} at {} are outside the limits of {} to {} times and {} samples",
           counted(samples.size(), "sample"), counted(distinct, "distinct time"),
           limits::fewest_times, limits::times, limits::samples);
  }
  const std::string unit = unit_of_period(samples, options);
  if (samples.time_unit.empty() || samples.time_unit == unit) return samples;
  for (double& time : samples.times) time = time * seconds_in(samples.time_unit) / seconds_in(unit);
  notes.push_back(
      fmt::format("The times were converted from {} to {}; --time-unit chooses the unit.",
                  samples.time_unit, unit));
  samples.time_unit = unit;
  return samples;
}

Bounds bounds_for(const Options& options) {
  Bounds bounds{.noise_variance = options.noise_variance};
  const auto scaled = [](Range range, double factor) {
    return Range{range.low * factor, range.high * factor};
  };
  bounds.period = options.period.value_or(
      scaled(bounds.period, seconds_in("h") / seconds_in(options.time_unit)));
  const Range usual =
      options.lengthscale.value_or(scaled(bounds.lengthscale_periodic, time_scale(bounds.period)));
  bounds.lengthscale_periodic = options.lengthscale_periodic.value_or(usual);
  bounds.lengthscale_aperiodic = options.lengthscale_aperiodic.value_or(usual);
  for (const Range range : {bounds.lengthscale_periodic, bounds.lengthscale_aperiodic}) {
    if (range.low >= bounds.period.low / 1000 && range.high <= bounds.period.high * 1000) continue;
    refuse(
        "--lengthscale is past the limit of a factor of 1000 from the period. Give it in the unit "
        "of the times");
  }
  return bounds;
}

AnalysisSettings settings_for(const Design& design, const Options& options) {
  const Bounds bounds = bounds_for(options);
  return {.model = {options.nu_periodic, options.nu_aperiodic, options.harmonics,
                    options.domain.value_or(default_domain(design.record(), bounds.period))},
          .bounds = bounds,
          .fit = {options.starts, options.seed, !options.exact, !options.full_search},
          .draws = options.draws,
          .log2 = options.log2 || options.counts,
          .log2_offset = options.log2_offset.value_or(options.counts ? 2 : 1),
          .replicates = options.replicates,
          .counts = options.counts,
          .zeros = options.zeros.value_or(Zeros::value),
          .no_fit = options.no_fit};
}

void require_feasible(const Design& design, const AnalysisSettings& settings) {
  const Range period = settings.bounds.period;
  const Range record = design.record();
  const Range domain = settings.model.domain;
  std::vector<double> steps(design.times.size());
  std::adjacent_difference(design.times.begin(), design.times.end(), steps.begin());
  const double shortest = *std::min_element(steps.begin() + 1, steps.end());
  if (period.high <= shortest || period.low > 50 * record.width() ||
      record.width() > 200 * period.centre()) {
    throw std::invalid_argument(
        fmt::format("periods of {:g} to {:g} cannot be seen at times from {:g} to {:g} that are at "
                    "least {:g} apart "
                    "(the limit is 200 cycles). Give --period in the unit of the times, or convert "
                    "them with --time-unit",
                    period.low, period.high, record.low, record.high, shortest));
  }
  if (domain.low > record.low || domain.high < record.high ||
      domain.width() < period.high * (1 - 1e-9) ||
      domain.width() > 100 * std::max(record.width(), period.high)) {
    throw std::invalid_argument(fmt::format(
        "--domain must cover the times, {:g}:{:g}, be at least as long as the longest period, and "
        "be at most 100 times as long as it need be",
        record.low, record.high));
  }
  constexpr double most_normals = 1e8;
  const auto points = static_cast<double>(curve_grid(design, settings).size());
  if (points * settings.draws > most_normals) {
    throw std::invalid_argument(
        fmt::format("--draws is past the limit of {:.0f} for a record this long",
                    std::floor(most_normals / points)));
  }
  trial_periods(period, record.width());
  if (!settings.fit.tabulate && design.times.size() > limits::exact_times) {
    refuse(
        "{} are past the limit of {} for --exact. Leave it out: a long record's fit uses no table",
        counted(design.times.size(), "time"), limits::exact_times);
  }
}

}  // namespace

Plan::Plan(SampleTable table, const Options& chosen)
    : options(chosen),
      samples(checked_and_converted(std::move(table), options, notes)),
      time_unit(unit_of_results(samples, options)),
      design(samples.times),
      settings(settings_for(design, options)),
      warnings(design_warnings(design, settings, options.call)) {
  require_feasible(design, settings);
  settings.nuisance = nuisance_terms(samples, options, settings.bounds.period, warnings);
  if (const auto warning = subject_warning(samples, options)) warnings.push_back(*warning);
  if (options.labels == Baseline::arser && design.times.size() > limits::dense_times) {
    refuse("{} are past the limit of {} for ARSER; use --labels cosopt, or a file of labels",
           counted(design.times.size(), "time"), limits::dense_times);
  }
  if (options.labels == Baseline::arser) Arser::require_even_steps(samples.times);
}

}  // namespace gpcycle
