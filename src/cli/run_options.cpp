#include "cli/run_options.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/time_units.hpp"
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
  declare_period(command);
  command.choice("rank-by", core.call.rank_by,
                 {{"evidence", RankBy::evidence},
                  {"ratio", RankBy::ratio},
                  {"ratio_latent", RankBy::ratio_latent}},
                 "Score to rank by");
  command.number("fdr", core.call.fdr, {0, 1}, "Call genes with q below this (default 0.05)");
  command.number("top", core.call.top, {0, 1e12}, "Call the best N genes");
  command.number("quantile", core.call.quantile, {0, 1},
                 "Call genes above this quantile of the score");
  command.exclusive({"fdr", "top", "quantile"});
  command.choice("null", core.call.null, {{"white", Null::white}, {"strict", Null::strict}},
                 "Noise to test against; strict allows correlation in time");
  declare_design(command);
  command.text("labels", "FILE|cosopt|arser", labels, "Reference for the confusion table");
  command.number("labels-top", core.labels_top, {0, 1e12},
                 "Label the reference's best N genes, whatever their p-values");

  declare_reading(command);

  command.group("Model and fit");
  add_model_options(command, core.harmonics, core.nu_periodic, core.nu_aperiodic);
  command.range("lengthscale", core.lengthscale, positive_lengths,
                "Bounds for both parts (default 10:60, scaled to the period)");
  command.range("lengthscale-periodic", core.lengthscale_periodic, positive_lengths,
                "For the periodic part alone");
  command.range("lengthscale-aperiodic", core.lengthscale_aperiodic, positive_lengths,
                "For the aperiodic part alone");
  command.range("noise-variance", core.noise_variance, {1e-8, 10},
                "Bounds, as shares of a gene's variance");
  command.range("domain", core.domain, {-1e12, 1e12},
                "Domain of the kernels (default: the record, or one period if longer)");
  command.number("starts", core.starts, {1, limits::starts}, "Local searches for each gene");
  command.number("draws", core.draws, {2, limits::draws}, "Posterior paths for the ratio");
  add_seed_option(command, core.seed);
  command.flag("full-search", core.full_search, "Run every search to its end, even a hopeless one");
  command.flag("exact", core.exact, "Fit without the kernel table, which is far slower");

  command.group("Running");
  command.choice("format", metacycle, {{"tsv", false}, {"metacycle", true}},
                 "With metacycle, also write meta2d_INPUT");
  declare_running(command);
}

void RunOptions::declare_period(Command& command) {
  command.range("period", core.period, positive_lengths,
                "Periods to look for, or one value (default 20:28, in hours)");
}

void RunOptions::declare_design(Command& command) {
  command.choice<std::optional<EvidenceFrom>>(
      "evidence", core.evidence,
      {{"auto", std::nullopt}, {"genome", EvidenceFrom::genome}, {"gene", EvidenceFrom::gene}},
      "Learn the noise from the genome (auto: from 200 genes), or test each gene alone");
  command.number("factors", core.factors, {0, limits::factors},
                 "Sample effects to learn from the genome (default 2, or fewer for few samples)");
  command.text("subject", "COLUMN", core.subject,
               "Column of the sample table: each subject has its own level");
  command.list("covariate", "COLUMN", core.covariates,
               "Column to allow for: words are levels, numbers a slope");
  command.choice("replicates", core.replicates,
                 {{"independent", Replicates::independent}, {"shared", Replicates::shared}},
                 "Use shared for technical replicates, or a batch at each time");
}

void RunOptions::declare_reading(Command& command) {
  add_table_options(command, table);
  command.choice<std::string>("time-unit", core.time_unit,
                              {{"auto", ""}, {"s", "s"}, {"min", "min"}, {"h", "h"}, {"d", "d"}},
                              "Unit of --period and the results; times with a unit are converted");
  command.flag("counts", core.counts,
               "Raw counts: normalise, leave out low genes, and take logarithms");
  command.flag("log2", core.log2, "Analyse log2(value + offset)");
  command.number("log2-offset", core.log2_offset, {0, 1e12},
                 "That offset (default 1, or 2 with --counts)");
  command.choice<std::optional<Zeros>>(
      "zeros", core.zeros,
      {{"auto", std::nullopt}, {"missing", Zeros::missing}, {"value", Zeros::value}},
      "What 0 means (auto: a value, with a warning if that looks wrong)");
  command.text("annotation", "FILE", annotation, "Table of ids and symbols to add to the results");
}

void RunOptions::declare_running(Command& command) {
  command.flag("no-report", no_report, "Do not write report.html");
  add_threads_option(command, core.threads);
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

TableOptions RunOptions::for_the_reader() const {
  TableOptions options = table;
  options.samples.subject = core.subject;
  options.samples.covariates = core.covariates;
  return options;
}

Options RunOptions::for_the_core() const {
  Options options = core;
  options.labels = labels == "arser" ? Baseline::arser : Baseline::cosopt;
  return options;
}

}  // namespace gpcycle
