#include "study/comparison/whole_genome.hpp"

#include "base/errors.hpp"
#include "base/quantile.hpp"
#include "study/comparison/rhythm_models.hpp"

namespace gpcycle {
namespace {

using Genes = std::span<const PreparedGene>;

// The median ratio of a condition's noise SD to the control's.
double noise_ratio(Genes genes, const Comparer& comparer, Index condition) {
  std::vector<double> ratios;
  for (const PreparedGene& gene : genes) {
    const Vector variances = comparer.noise_of(gene).variances;
    if (variances[0] > 0 && variances[condition] > 0)
      ratios.push_back(std::sqrt(variances[condition] / variances[0]));
  }
  return ratios.empty() ? 1 : median(ratios);
}

// Of the clear rhythms in one condition, fitted by itself; NaN if it has too few.
double median_period(Genes genes, const Comparer& comparer, Index condition) {
  constexpr double clear = 6;
  const ComparisonLayout& layout = comparer.layout;
  const std::vector<int> as_one(layout.times.size());
  const Vector weights = Vector::NullaryExpr(
      std::ssize(as_one), [&](Index u) { return layout.conditions[u] == condition ? 1.0 : 0.0; });
  std::vector<Matrix> waves(comparer.periods.size());
  std::ranges::transform(comparer.periods, waves.begin(),
                         [&](double period) { return layout.waves_at(period); });
  std::vector<double> periods;
  std::vector<double> logs(waves.size());
  for (const PreparedGene& gene : genes) {
    const Regression alone((weights.array() > 0).select(gene.tested_values(), no_value), weights,
                           layout.nuisance_of(gene), {});
    std::ranges::transform(waves, logs.begin(), [&](const Matrix& at) {
      return log_evidence_of_shared(alone.coefficients(at, as_one, 1));
    });
    const auto best = std::ranges::max_element(logs);
    if (*best > clear) periods.push_back(comparer.periods[best - logs.begin()]);
  }
  return 50 * periods.size() > genes.size() ? median(periods) : no_value;
}

}  // namespace

std::vector<std::string> comparison_cautions(Genes genes, const Comparer& comparer,
                                             const std::vector<std::string>& names) {
  genes = genes.first(std::min<std::size_t>(genes.size(), 500));
  const ComparisonLayout& layout = comparer.layout;
  std::vector<std::string> warnings;
  for (Index c = 1; c < layout.count; ++c) {
    const double ratio = noise_ratio(genes, comparer, c);
    if (std::max(ratio, 1 / ratio) < 8) continue;
    warnings.push_back(fmt::format(
        "Values vary {:.2g} times as much in {} as in {}. If the two are on different scales, such "
        "as counts and logarithms, rhythms will seem to differ: put them on one.",
        ratio, shown(names[c]), shown(names[0])));
  }
  if (comparer.periods.size() == 1 || layout.record.width() < 1.5 * layout.period.centre())
    return warnings;
  const double control = median_period(genes, comparer, 0);
  for (Index c = 1; c < layout.count; ++c) {
    const double own = median_period(genes, comparer, c);
    const double cycles_apart = layout.record.width() * std::abs(1 / own - 1 / control);
    if (!(cycles_apart > 0.2)) continue;
    warnings.push_back(fmt::format(
        "Most rhythms have a period of about {:.3g} in {} and {:.3g} in {}. A comparison gives a "
        "gene one period, so it will read this as a change or a loss, with too small an amplitude. "
        "`gpcycle run` on each condition gives their periods.",
        control, shown(names[0]), own, shown(names[c])));
  }
  return warnings;
}

}  // namespace gpcycle
