#include "cli/run_options.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "cli/common.hpp"
#include "io/samples/time_label.hpp"

namespace gpcycle {
namespace {

// 90 and 90s, 15m, 2h, or 1:30:00.
double parse_duration(const std::string& text) {
  const auto label = parse_time_label(text);
  const bool plain =
      label && label->marker.empty() && label->before.empty() && label->after.empty();
  if (!plain || label->value <= 0 || std::ranges::count(text, ':') == 1) {
    refuse("give seconds, or a duration such as 15m, 2h or 1:30:00");
  }
  return label->value * seconds_in(label->unit.empty() ? "s" : label->unit);
}

}  // namespace

void RunOptions::declare(Command& command) {
  command.argument("input", input, "Table or HDF5 store; - for standard input");
  command.output("DIR", output, "Directory for the results");

  command.group("Calling genes");
  command.range("period", period, positive_lengths,
                "Periods to look for, or one value (default 20:28, in hours)");
  command.choice("rank-by", call.rank_by,
                 {{"evidence", RankBy::evidence},
                  {"ratio", RankBy::ratio},
                  {"ratio_latent", RankBy::ratio_latent}},
                 "Score to rank by");
  command.number("fdr", call.fdr, {0, 1}, "Call genes with q below this (default 0.05)");
  command.number("top", call.top, {0, 1e12}, "Call the best N genes");
  command.number("quantile", call.quantile, {0, 1}, "Call genes above this quantile of the score");
  command.exclusive({"fdr", "top", "quantile"});
  command.choice("null", call.null, {{"white", Null::white}, {"strict", Null::strict}},
                 "Noise to test against; strict allows correlation in time");
  command.choice("replicates", analysis.replicates,
                 {{"independent", Replicates::independent}, {"shared", Replicates::shared}},
                 "Use shared for technical replicates, or a batch at each time");
  command.text("labels", "FILE|cosopt|arser", labels, "Reference for the confusion table");
  command.number("labels-top", labels_top, {0, 1e12},
                 "Label the reference's best N genes, whatever their p-values");

  add_table_options(command, table);
  command.choice<std::string>("time-unit", time_unit,
                              {{"auto", ""}, {"s", "s"}, {"min", "min"}, {"h", "h"}, {"d", "d"}},
                              "Unit of --period and the results; times with a unit are converted");
  command.flag("log2", analysis.log2, "Analyse log2(value + offset)");
  command.number("log2-offset", analysis.log2_offset, {0, 1e12}, "That offset");
  command.text("annotation", "FILE", annotation, "Table of ids and symbols to add to the results");

  command.group("Model and fit");
  add_model_options(command, analysis.model);
  command.range("lengthscale", lengthscale, positive_lengths,
                "Bounds for both parts (default 10:60, scaled to the period)");
  command.range("lengthscale-periodic", lengthscale_periodic, positive_lengths,
                "For the periodic part alone");
  command.range("lengthscale-aperiodic", lengthscale_aperiodic, positive_lengths,
                "For the aperiodic part alone");
  command.range("noise-variance", noise_variance, {1e-8, 10},
                "Bounds, as shares of a gene's variance");
  command.range("domain", domain, {-1e12, 1e12},
                "Domain of the kernels (default: the record, or one period if longer)");
  command.number("starts", analysis.fit.starts, {1, limits::starts},
                 "Local searches for each gene");
  command.number("draws", analysis.draws, {2, limits::draws}, "Posterior paths for the ratio");
  add_seed_option(command, analysis.fit.seed);
  command.flag("full-search", full_search, "Run every search to its end, even a hopeless one");
  command.flag("exact", exact, "Fit without the kernel table, which is far slower");

  command.group("Running");
  command.choice("format", metacycle, {{"tsv", false}, {"metacycle", true}},
                 "With metacycle, also write meta2d_INPUT");
  command.flag("no-report", no_report, "Do not write report.html");
  add_threads_option(command, threads);
  command.choice<std::string>("isa", instruction_set,
                              {{"auto", "auto"},
                               {"avx512", "avx512"},
                               {"avx2", "avx2"},
                               {"sse4", "sse4"},
                               {"baseline", "baseline"}},
                              "Instruction set; pin it for identical results on unlike nodes");
  command.add("max-time", "DURATION", "Stop, resumably, after this long: 90, 15m, 2h or 1:30:00",
              "", [this](const std::string& text) { max_seconds = parse_duration(text); });
  command.flag("restart", restart, "Discard the work already in DIR");
  command.flag("quiet", quiet, "Do not show progress");
}

std::string RunOptions::settle_time_unit(Catalogue& catalogue) const {
  // The default period is in hours. A period that the user gives is in the input's unit.
  std::string unit = !time_unit.empty() ? time_unit : period ? catalogue.time_unit : "h";
  if (!catalogue.time_unit.empty() && catalogue.time_unit != unit) {
    for (double& time : catalogue.times)
      time = time * seconds_in(catalogue.time_unit) / seconds_in(unit);
    catalogue.notes.push_back(
        fmt::format("The times were converted from {} to {}; --time-unit chooses the unit.",
                    catalogue.time_unit, unit));
    catalogue.time_unit = unit;
  }
  const bool circadian = period && period->low >= 16 && period->high <= 32;
  return unit.empty() && circadian ? "h" : unit;
}

AnalysisSettings RunOptions::settings_for(const Design& design) const {
  AnalysisSettings settings = analysis;
  Bounds& bounds = settings.bounds;
  const auto scaled = [](Range range, double factor) {
    return Range{range.low * factor, range.high * factor};
  };
  bounds.period = period.value_or(scaled(bounds.period, seconds_in("h") / seconds_in(time_unit)));
  const Range usual =
      lengthscale.value_or(scaled(bounds.lengthscale_periodic, time_scale(bounds.period)));
  bounds.lengthscale_periodic = lengthscale_periodic.value_or(usual);
  bounds.lengthscale_aperiodic = lengthscale_aperiodic.value_or(usual);
  for (const Range range : {bounds.lengthscale_periodic, bounds.lengthscale_aperiodic}) {
    if (range.low >= bounds.period.low / 1000 && range.high <= bounds.period.high * 1000) continue;
    refuse(
        "--lengthscale is past the limit of a factor of 1000 from the period. Give it in the unit "
        "of the times");
  }
  bounds.noise_variance = noise_variance.value_or(bounds.noise_variance);
  settings.model.domain = domain.value_or(default_domain(design.record(), bounds.period));
  settings.fit.tabulate = !exact;
  settings.fit.prune = !full_search;
  return settings;
}

}  // namespace gpcycle
