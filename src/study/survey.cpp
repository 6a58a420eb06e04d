#include "study/survey.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "study/noise_model.hpp"
#include "study/sample_checks.hpp"
#include "study/scan.hpp"
#include "study/size_factors.hpp"
#include "study/trends.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t largest_plate = 1536;

// Each animal or well has correlated noise of its own, which their differences would show as white.
// So many times leave their means degrees of freedom enough.
AnalysisSettings settings_for_a_run(const Plan& plan) {
  AnalysisSettings settings = plan.settings;
  if (plan.long_record() && plan.design.times.size() < plan.samples.size())
    settings.replicates = Replicates::shared;
  return settings;
}

}  // namespace

Survey::Survey(const GeneSource& source, const Plan& plan)
    : settings(settings_for_a_run(plan)),
      gaps(TestedSamples(plan.design, settings).design, source.genes()) {
  Scan scan(source, plan);
  checks = scan.checks;
  missing_cells = scan.missing_cells;
  const bool long_record = plan.long_record();
  // A plate's photons look like counts of reads, and must not be normalised as those are.
  if (!long_record || source.genes() > largest_plate) warnings = std::move(scan.warnings);
  const std::vector<double>& values = scan.values;
  if (settings.counts) settings.context.size_factors = size_factors(values, plan, {}, warnings);
  for (std::size_t i = 0; i < settings.context.size_factors.size(); ++i) {
    checks.samples[i].size_factor = settings.context.size_factors[i];
  }
  const Preparer prepare(plan.design, settings);
  std::vector<PreparedGene> genes;
  for (std::size_t at = 0; at < values.size(); at += source.samples()) {
    stop_if_cancelled();
    PreparedGene gene = prepare(std::span(values).subspan(at, source.samples()));
    if (gene.status != Status::ok) continue;
    gene.series.times = gene.series.means = {};  // only its centre and scale are needed here
    genes.push_back(std::move(gene));
  }
  for (std::string& warning : check_samples(genes, plan, {}, checks))
    warnings.push_back(std::move(warning));
  if (!long_record && learns_from_genome(scan, plan, genes.size(), notes, warnings))
    learn(genes, plan);
  if (settings.replicates != plan.settings.replicates)
    notes.emplace_back("In a record this long the test is on the mean of each time's samples.");
  if (long_record && (plan.options.evidence == EvidenceFrom::genome || plan.options.factors > 0)) {
    warnings.emplace_back(
        "In a record this long each gene shows its own noise and is tested alone, so --evidence "
        "and --factors change nothing.");
  }
  group_gaps(source, plan);
}

void Survey::learn(std::span<const PreparedGene> genes, const Plan& plan) {
  const TestedSamples tested(plan.design, settings);
  settings.context.noise =
      learn_noise(genes, tested, {tested.design, tested.nuisance, settings.bounds.period},
                  plan.options.factors);
  const double trends = learn_trend_share(genes, plan.design, settings);
  settings.context.noise->trend_share = trends;
  if (trends == 0) return;
  notes.push_back(fmt::format(
      "About {:.0f}% of the genes without a rhythm rise or fall through the record, so a rhythm "
      "that looks like a trend needs more evidence.",
      100 * trends));
}

void Survey::group_gaps(const GeneSource& source, const Plan& plan) {
  const Preparer prepare(plan.design, settings);
  const GapPattern complete(TestedSamples(plan.design, settings).design.samples(), 1);
  const auto is_gap = [&](double value) {
    return std::isnan(value) || (value == 0 && settings.zeros == Zeros::missing);
  };
  const bool shares_calibration = plan.long_record();
  std::size_t gapped_genes = 0;
  if (std::ranges::none_of(checks.samples,
                           [](const auto& check) { return check.missing_share > 0; })) {
    gaps.add(0, complete);
  } else {
    source.for_each_gene([&](std::size_t index, std::span<const double> values) {
      if (std::ranges::none_of(values, is_gap)) return gaps.add(index, complete);
      const PreparedGene gene = prepare(values);
      if (gene.status != Status::ok) return;
      ++gapped_genes;
      gaps.add(index, shares_calibration ? complete : prepare.gap_pattern(gene));
    });
  }
  gaps.finish([&](std::size_t index) { return prepare.gap_pattern(prepare(source.gene(index))); });

  if (plan.options.labels != Baseline::arser || gapped_genes == 0) return;
  if (gapped_genes == source.genes()) {
    refuse(
        "ARSER needs complete series, and every gene has a gap; use --labels cosopt, or a file of "
        "labels");
  }
  warnings.push_back(
      fmt::format("ARSER needs complete series, so it cannot label the {} with gaps.",
                  counted(gapped_genes, "gene")));
}

}  // namespace gpcycle
