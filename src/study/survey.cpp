#include "study/survey.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "base/hash.hpp"
#include "base/quantile.hpp"
#include "study/noise_model.hpp"
#include "study/sample_checks.hpp"
#include "study/size_factors.hpp"
#include "study/trends.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
namespace {

// Keeps the genes with the lowest hashes.
class GeneSample {
 public:
  explicit GeneSample(std::size_t samples)
      : most_(std::clamp<std::size_t>(2'000'000 / samples, 1000, 50'000)) {}

  void see(std::span<const double> values) {
    // Rows of zeros are many and all have one hash, so they could crowd the others out.
    if (std::ranges::none_of(values, [](double value) { return std::abs(value) > 0; })) return;
    const std::uint64_t hash =
        stable_hash({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
    if (hash > limit_) return;
    genes_.emplace_back(hash, std::vector(values.begin(), values.end()));
    if (genes_.size() > most_ + most_ / 4) trim();
  }

  // End to end, by their hashes.
  std::vector<double> take() {
    trim();
    std::vector<double> values;
    for (const auto& gene : genes_)
      values.insert(values.end(), gene.second.begin(), gene.second.end());
    genes_ = {};
    return values;
  }

 private:
  void trim() {
    std::ranges::sort(genes_, {}, [](const auto& gene) { return gene.first; });
    if (genes_.size() <= most_) return;
    genes_.resize(most_);
    limit_ = genes_.back().first;
  }

  std::size_t most_;
  std::uint64_t limit_ = UINT64_MAX;
  std::vector<std::pair<std::uint64_t, std::vector<double>>> genes_;
};

// Whether the rows' SDs, or their ranges, agree far better than equal noise would make them.
bool rows_are_scaled(std::span<const double> values, const Design& design) {
  std::vector<double> log_sds;
  std::vector<double> log_ranges;
  const std::size_t samples = design.samples();
  for (std::size_t at = 0; at < values.size() && log_sds.size() < 2000; at += samples) {
    const auto gene = values.subspan(at, samples);
    const double sd = standardise(design, gene).scale;
    if (sd == 0) continue;
    Range range{HUGE_VAL, -HUGE_VAL};
    for (const double value : gene)
      range = {std::fmin(range.low, value), std::fmax(range.high, value)};
    log_sds.push_back(std::log(sd));
    log_ranges.push_back(std::log(range.width()));
  }
  const double limit = 0.1 / std::sqrt(static_cast<double>(samples));
  // Small counts often share a range, so nearly all must.
  return interquartile_range(log_sds) < limit ||
         quantile(log_ranges, 0.95) - quantile(log_ranges, 0.05) < limit;
}

}  // namespace

Survey::Survey(const GeneSource& source, const Plan& plan)
    : settings(plan.settings),
      checks{.samples = std::vector<SampleCheck>(source.samples())},
      gaps(TestedSamples(plan.design, settings).design, source.genes()) {
  ValueDetector detector;
  GeneSample sample(source.samples());
  source.for_each_gene([&](std::size_t /*gene*/, std::span<const double> values) {
    detector.see(values);
    sample.see(values);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const bool gap = std::isnan(values[i]);
      missing_cells += gap ? 1 : 0;
      checks.samples[i].library_size += gap ? 0 : values[i];
      checks.samples[i].missing_share +=
          gap || (values[i] == 0 && settings.zeros == Zeros::missing) ? 1 : 0;
    }
  });
  for (SampleCheck& check : checks.samples)
    check.missing_share /= static_cast<double>(source.genes());
  warnings = detector.warnings(plan.options);

  const std::vector<double> values = sample.take();
  if (settings.counts) settings.context.size_factors = size_factors(values, plan, warnings);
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
  for (std::string& warning : check_samples(genes, plan, checks))
    warnings.push_back(std::move(warning));
  learn_noise_if_wanted(genes, plan, rows_are_scaled(values, plan.design));
  group_gaps(source, plan);
}

void Survey::learn_noise_if_wanted(std::span<const PreparedGene> genes, const Plan& plan,
                                   bool scaled_rows) {
  const Options& options = plan.options;
  const bool asked = options.evidence == EvidenceFrom::genome;
  const bool few = genes.size() < limits::genes_in_a_genome;
  if (options.evidence == EvidenceFrom::gene) return;
  if (asked && genes.size() < limits::fewest_genes_to_learn_from) {
    refuse(
        "--evidence genome needs at least {} genes that can be fitted, and there are {}. Give "
        "--evidence gene",
        limits::fewest_genes_to_learn_from, genes.size());
  }
  if ((few && !asked) || scaled_rows) {
    if (!few || asked) {
      (asked ? warnings : notes)
          .emplace_back(
              "Every row has been scaled to the same spread, which hides how noisy it is, so each "
              "gene "
              "is tested alone. Values that are not scaled give better calls.");
    }
    if (options.factors > 0) {
      warnings.emplace_back("--factors changes nothing here, since each gene is tested alone.");
    }
    return;
  }
  if (few) {
    warnings.push_back(fmt::format(
        "The noise is learnt from only {}. If they were picked for their rhythms, use --evidence "
        "gene.",
        counted(genes.size(), "gene")));
  }
  settings.context.noise =
      learn_noise(genes, {plan.design, settings}, settings.bounds.period, options.factors);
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
      gaps.add(index, prepare.gap_pattern(gene));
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
