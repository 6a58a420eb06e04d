#include "study/survey/survey.hpp"

#include <numeric>

#include "base/cancellation.hpp"
#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/quantile.hpp"
#include "model/core/spectrum.hpp"
#include "model/estimates.hpp"
#include "study/design/nuisance.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t enough_genes_to_normalise = 100;
constexpr std::size_t fewest_genes_to_normalise = 10;

// The log counts of the genes that show the depth, with NaN for what is not positive. Those without
// a zero do. If they are few, so do those whose zeros are true absences: a rare gene's ones and
// twos are ones and twos at any depth, and would make every sample look alike.
Terms log_counts(std::span<const double> counts, std::size_t samples) {
  constexpr double ample = 10;
  Terms genes;
  for (const bool with_zeros : {false, true}) {
    if (genes.size() >= enough_genes_to_normalise) break;
    for (std::size_t at = 0; at < counts.size(); at += samples) {
      const auto gene = counts.subspan(at, samples);
      const auto positive = std::ranges::count_if(gene, [](double x) { return x > 0; });
      const auto large = std::ranges::count_if(gene, [](double x) { return x >= ample; });
      const bool has_zero = std::ranges::any_of(gene, [](double x) { return x <= 0; });
      if (has_zero != with_zeros || positive < 2 ||
          (has_zero && (large < 2 || 4 * large < 3 * positive)))
        continue;
      auto& logs = genes.emplace_back(gene.begin(), gene.end());
      for (double& value : logs) value = value > 0 ? std::log(value) : no_value;
    }
  }
  return genes;
}

std::vector<double> centred(std::vector<double> logs) {
  const double centre =
      std::accumulate(logs.begin(), logs.end(), 0.0) / static_cast<double>(logs.size());
  for (double& value : logs) value -= centre;
  return logs;
}

// Of each sample's total over the same genes' usual total, so that a gap is no loss of depth.
std::vector<double> log_depths(std::span<const double> counts, std::size_t samples) {
  std::vector<double> totals(samples, 0.5);
  std::vector<double> usual = totals;
  for (; !counts.empty(); counts = counts.subspan(samples)) {
    const Eigen::ArrayXd gene = as_vector(counts.first(samples));
    const double mean =
        (gene > 0).select(gene, 0).sum() / static_cast<double>((!gene.isNaN()).count());
    for (std::size_t i = 0; i < samples; ++i) {
      if (std::isnan(counts[i])) continue;
      totals[i] += std::max(counts[i], 0.0);
      usual[i] += mean;
    }
  }
  for (std::size_t i = 0; i < samples; ++i) totals[i] = std::log(totals[i] / usual[i]);
  return centred(std::move(totals));
}

std::vector<double> given_log_factors(const StudyDesign& design) {
  std::vector<double> logs =
      positive_column(design.samples, "--size-factors", design.options.size_factors);
  for (double& value : logs) value = std::log(value);
  return logs;
}

void warn_of_depths(const std::vector<double>& log_factors, const std::vector<double>& depths,
                    const StudyDesign& design, std::vector<std::string>& warnings) {
  std::vector<double> gaps(depths.size());
  std::ranges::transform(log_factors, depths, gaps.begin(), std::minus());
  std::vector<double> sorted = gaps;
  const double usual = median(sorted);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    if (std::abs(gaps[i] - usual) > std::log(1.75)) names.push_back(design.samples.name(i));
  }
  if (names.empty()) return;
  warnings.push_back(fmt::format(
      "The size factors disagree with the depth of sequencing by over 1.75-fold in {}. {}",
      listed(names),
      design.options.size_factors.empty()
          ? "A few abundant genes may have taken up the reads there, which the factors allow for. "
            "If most genes change instead, give factors of your own with --size-factors."
          : "They must include the depth: multiply edgeR's norm.factors by lib.size."));
}

// For each sample, the median over the chosen genes of the log count less the gene's level. That
// level allows for the factors so far, since a gene's gaps may lie in the shallow samples.
void refine_factors(std::vector<double>& log_factors, const Terms& genes,
                    const std::vector<Index>& chosen) {
  Terms ratios(log_factors.size());
  for (const Index g : chosen) {
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < ratios.size(); ++i) {
      if (std::isnan(genes[g][i])) continue;
      sum += genes[g][i] - log_factors[i];
      ++count;
    }
    for (std::size_t i = 0; i < ratios.size(); ++i) {
      if (!std::isnan(genes[g][i])) ratios[i].push_back(genes[g][i] - sum / count);
    }
  }
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    if (!ratios[i].empty()) log_factors[i] = median(ratios[i]);
  }
}

// The 60% of the genes with the least share of their variance in a sinusoid.
std::vector<Index> least_rhythmic(const Terms& genes, const std::vector<double>& log_factors,
                                  const Contrasts& sinusoids) {
  std::vector<double> shares;
  std::vector<double> normalised(log_factors.size());
  for (const auto& gene : genes) {
    stop_if_cancelled();
    std::ranges::transform(gene, log_factors, normalised.begin(), std::minus());
    const Reduced reduced = sinusoids.reduce(normalised);
    shares.push_back(reduced.values.squaredNorm() / std::max(reduced.squares, 1e-20));
  }
  return lowest_share(shares, 0.6);
}

void require_counts_in_each(std::span<const double> counts, const SampleTable& samples) {
  std::vector<bool> has_counts(samples.size());
  std::vector<bool> has_values(samples.size());
  for (std::size_t at = 0; at < counts.size(); ++at) {
    if (counts[at] > 0) has_counts[at % samples.size()] = true;
    if (!std::isnan(counts[at])) has_values[at % samples.size()] = true;
  }
  const bool any_ample = std::ranges::any_of(counts, [](double count) { return count >= 10; });
  for (std::size_t i = 0; i < samples.size() && any_ample; ++i) {
    if (has_counts[i] || !has_values[i]) continue;
    refuse("sample {} has no counts, so it cannot be normalised. Leave it out{}",
           shown(samples.name(i)), with_files(" with --columns or --samples"));
  }
}

// The median of ratios (Anders and Huber 2010). Genes that peak together bend it, and would lend
// their rhythm to all the others, so it is taken again over the genes that look least rhythmic.
// Each round of that removes about 60% of what is left of the bend.
std::vector<double> learnt_log_factors(std::span<const double> counts, std::vector<double> factors,
                                       const StudyDesign& design,
                                       std::vector<std::string>& warnings) {
  const Terms genes = log_counts(counts, design.samples.size());
  if (genes.size() < enough_genes_to_normalise) {
    warnings.push_back(fmt::format(
        "The size factors rest on only {}, so they are rough and may take up a rhythm. Give "
        "--counts a whole genome, give your own with --size-factors, or normalise first and use "
        "--log2.",
        counted(genes.size(), "gene")));
  }
  // In a sparse table the totals, with which the factors start, are surer than a few genes.
  const std::size_t rows = counts.size() / factors.size();
  if (genes.size() < std::min(fewest_genes_to_normalise, (rows + 1) / 2)) return factors;
  for (int round = 0; round < 2; ++round)
    refine_factors(factors, genes, indices<Index>(genes.size()));
  if (genes.size() < 2 * fewest_genes_to_normalise) return factors;
  const RhythmSpace space(design.schedule, design.nuisance, design.settings.bounds.period);
  const Contrasts sinusoids(design.schedule.samples(), design.nuisance,
                            stacked(space.directions, design.condition_rhythms));
  for (int round = 0; round < 4; ++round)
    refine_factors(factors, genes, least_rhythmic(genes, factors, sinusoids));
  return factors;
}

}  // namespace

std::vector<double> size_factors(std::span<const double> counts, const StudyDesign& design,
                                 std::vector<std::string>& warnings) {
  require_counts_in_each(counts, design.samples);
  const std::vector<double> depths = log_depths(counts, design.samples.size());
  std::vector<double> factors = centred(design.options.size_factors.empty()
                                            ? learnt_log_factors(counts, depths, design, warnings)
                                            : given_log_factors(design));
  warn_of_depths(factors, depths, design, warnings);
  for (double& factor : factors) factor = std::exp(factor);
  return factors;
}

}  // namespace gpcycle
