#include "study/survey/survey.hpp"

#include <numeric>

#include "base/cancellation.hpp"
#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/quantile.hpp"
#include "model/core/spectrum.hpp"
#include "model/estimates.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t enough_genes_to_normalise = 100;

// Each gene's log counts, with NaN for what is not positive: of the genes that have no zero or,
// if those are few, of all that are positive in half of the samples, or in any two.
Terms log_counts(std::span<const double> counts, std::size_t samples) {
  Terms genes;
  for (const std::size_t most_zeros : {std::size_t{0}, samples / 2, samples - 2}) {
    genes.clear();
    for (std::size_t at = 0; at < counts.size(); at += samples) {
      const auto gene = counts.subspan(at, samples);
      const std::size_t zeros = std::ranges::count_if(gene, [](double x) { return x <= 0; });
      if (zeros > most_zeros || std::ranges::count_if(gene, [](double x) { return x > 0; }) < 2)
        continue;
      auto& logs = genes.emplace_back(gene.begin(), gene.end());
      for (double& value : logs) value = value > 0 ? std::log(value) : no_value;
    }
    if (genes.size() >=
        std::clamp<std::size_t>(counts.size() / samples / 2, 1, enough_genes_to_normalise))
      break;
  }
  return genes;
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

}  // namespace

// The median of ratios (Anders and Huber 2010). Genes that peak together bend it, and would lend
// their rhythm to all the others, so it is taken again over the genes that look least rhythmic.
// Each round of that removes about 60% of what is left of the bend.
std::vector<double> size_factors(std::span<const double> counts, const StudyDesign& design,
                                 std::vector<std::string>& warnings) {
  require_counts_in_each(counts, design.samples);
  const Terms genes = log_counts(counts, design.samples.size());
  std::vector<double> factors(design.samples.size(), 0);
  std::vector<Index> all = indices<Index>(genes.size());
  for (int round = 0; round < 2; ++round) refine_factors(factors, genes, all);
  if (genes.size() >= enough_genes_to_normalise) {
    const RhythmSpace space(design.schedule, design.nuisance, design.settings.bounds.period);
    const Contrasts sinusoids(design.schedule.samples(), design.nuisance,
                              stacked(space.directions, design.condition_rhythms));
    for (int round = 0; round < 4; ++round) {
      refine_factors(factors, genes, least_rhythmic(genes, factors, sinusoids));
    }
  } else {
    warnings.push_back(fmt::format(
        "The size factors rest on only {}, so they are rough and may take up a rhythm. Give "
        "--counts a whole genome, or normalise first and use --log2.",
        counted(genes.size(), "gene")));
  }
  const double centre =
      std::accumulate(factors.begin(), factors.end(), 0.0) / static_cast<double>(factors.size());
  for (double& factor : factors) factor = std::exp(factor - centre);
  return factors;
}

}  // namespace gpcycle
