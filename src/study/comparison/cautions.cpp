#include "study/comparison/cautions.hpp"

#include "base/errors.hpp"
#include "base/quantile.hpp"
#include "study/comparison/comparer.hpp"

namespace gpcycle {
namespace {

using Genes = std::span<const UnitValues>;

// The median ratio of a condition's noise SD to the control's.
double noise_ratio(Genes genes, const Comparer& comparer, Index condition) {
  std::vector<double> ratios;
  for (const UnitValues& gene : genes) {
    const Vector variances = comparer.noise_of(gene).variances;
    if (variances[0] > 0 && variances[condition] > 0)
      ratios.push_back(std::sqrt(variances[condition] / variances[0]));
  }
  return ratios.empty() ? 1 : median(ratios);
}

// Of each condition's clear rhythms; NaN if it has too few.
std::vector<double> median_periods(Genes genes, const Comparer& comparer) {
  std::vector<std::vector<double>> periods(comparer.layout.count);
  for (const UnitValues& gene : genes) {
    const std::vector<double> own = comparer.own_periods(gene);
    for (std::size_t c = 0; c < own.size(); ++c) {
      if (!std::isnan(own[c])) periods[c].push_back(own[c]);
    }
  }
  std::vector<double> medians(periods.size());
  std::ranges::transform(periods, medians.begin(), [&](std::vector<double>& own) {
    return 50 * own.size() > genes.size() ? median(own) : no_value;
  });
  return medians;
}

}  // namespace

std::vector<std::string> comparison_cautions(Genes genes, const ComparisonSettings& settings,
                                             const std::vector<std::string>& names) {
  const Comparer comparer(settings);
  const ComparisonLayout& layout = comparer.layout;
  std::vector<std::string> warnings;
  for (Index c = 1; c < layout.count; ++c) {
    const double ratio =
        noise_ratio(genes.first(std::min<std::size_t>(genes.size(), 200)), comparer, c);
    if (std::max(ratio, 1 / ratio) < 8) continue;
    warnings.push_back(fmt::format(
        "Values vary {:.2g} times as much in {} as in {}. If the two are on different scales, such "
        "as counts and logarithms, rhythms will seem to differ: put them on one.",
        ratio, shown(names[c]), shown(names[0])));
  }
  if (comparer.periods.size() == 1 || layout.record.width() < 1.5 * layout.period.centre())
    return warnings;
  const std::vector<double> periods =
      median_periods(genes.first(std::min<std::size_t>(genes.size(), 500)), comparer);
  for (Index c = 1; c < layout.count; ++c) {
    const double cycles_apart = layout.record.width() * std::abs(1 / periods[c] - 1 / periods[0]);
    if (!(cycles_apart > 0.2)) continue;
    warnings.push_back(fmt::format(
        "Most rhythms have a period of about {:.3g} in {} and {:.3g} in {}. A comparison gives a "
        "gene one period, so it will read this as a change or a loss, with too small an amplitude. "
        "`gpcycle run` on each condition gives their periods.",
        periods[0], shown(names[0]), periods[c], shown(names[c])));
  }
  return warnings;
}

}  // namespace gpcycle
