#include "study/scan.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "base/hash.hpp"
#include "base/quantile.hpp"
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

Scan::Scan(const GeneSource& source, const Plan& plan)
    : checks{.samples = std::vector<SampleCheck>(source.samples())} {
  ValueDetector detector;
  GeneSample sample(source.samples());
  source.for_each_gene([&](std::size_t /*index*/, std::span<const double> gene) {
    detector.see(gene);
    sample.see(gene);
    for (std::size_t i = 0; i < gene.size(); ++i) {
      const bool gap = std::isnan(gene[i]);
      missing_cells += gap ? 1 : 0;
      checks.samples[i].library_size += gap ? 0 : gene[i];
      checks.samples[i].missing_share +=
          gap || (gene[i] == 0 && plan.settings.zeros == Zeros::missing) ? 1 : 0;
    }
  });
  for (SampleCheck& check : checks.samples)
    check.missing_share /= static_cast<double>(source.genes());
  warnings = detector.warnings(plan.options);

  values = sample.take();
}

bool learns_from_genome(const Scan& scan, const Plan& plan, std::size_t genes,
                        std::vector<std::string>& notes, std::vector<std::string>& warnings) {
  const Options& options = plan.options;
  const bool asked = options.evidence == EvidenceFrom::genome;
  const bool few = genes < limits::genes_in_a_genome;
  if (options.evidence == EvidenceFrom::gene) return false;
  if (asked && genes < limits::fewest_genes_to_learn_from) {
    refuse(
        "--evidence genome needs at least {} genes that can be fitted, and there are {}. Give "
        "--evidence gene",
        limits::fewest_genes_to_learn_from, genes);
  }
  if ((few && !asked) || rows_are_scaled(scan.values, plan.design)) {
    if (!few || asked) {
      (asked ? warnings : notes)
          .emplace_back(
              "Every row has been scaled to the same spread, which hides how noisy it is, so each "
              "gene is tested alone. Values that are not scaled give better calls.");
    }
    if (options.factors > 0) {
      warnings.emplace_back("--factors changes nothing here, since each gene is tested alone.");
    }
    return false;
  }
  if (few) {
    warnings.push_back(fmt::format(
        "The noise is learnt from only {}. If they were picked for their rhythms, use --evidence "
        "gene.",
        counted(genes, "gene")));
  }
  return true;
}

}  // namespace gpcycle
