#include "study/groups/two_samples.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/distributions.hpp"

namespace gpcycle {
namespace {

Estimate with_t_interval(double value, double variance, double degrees) {
  const double reach = student_quantile(degrees, 0.975) * std::sqrt(variance);
  return {value, value - reach, value + reach};
}

struct BatchSums {
  double count = 0, of_group = 0, sum = 0;

  /// Being of the group or not, less the batch's share that is.
  [[nodiscard]] double contrast(int side) const { return side - of_group / count; }
};

double log_choices(double count, double chosen) {
  return log_gamma(count + 1) - log_gamma(chosen + 1) - log_gamma(count - chosen + 1);
}

}  // namespace

Estimate mean_of(std::span<const Measured> values) {
  if (values.empty()) return {};
  const auto count = static_cast<double>(values.size());
  double mean = 0;
  double squares = 0;
  for (const Measured& each : values) mean += each.value / count;
  for (const Measured& each : values) squares += std::pow(each.value - mean, 2);
  return count < 2 ? Estimate{mean}
                   : with_t_interval(mean, squares / (count - 1) / count, count - 1);
}

// Least squares with a level for each batch gives the change Σxy / Σx², where x is a series'
// contrast. Each side's variance is its squared residuals over Σ(1 − leverage), and Satterthwaite's
// degrees join the two. With one batch that is Welch's test, and with a pair in each, the paired
// one.
GroupMeasure compare_means(std::span<const Measured> group, std::span<const Measured> control) {
  GroupMeasure measure{.mean = mean_of(group)};
  const std::array sides{control, group};
  std::map<int, BatchSums> batches;
  const auto for_each_series = [&](auto visit) {
    for (const int side : {0, 1}) {
      for (const Measured& each : sides[side]) visit(side, each.value, batches[each.batch]);
    }
  };
  for_each_series([](int side, double value, BatchSums& batch) {
    batch = {batch.count + 1, batch.of_group + side, batch.sum + value};
  });
  double spread = 0;
  double change = 0;
  for_each_series([&](int side, double value, const BatchSums& batch) {
    spread += std::pow(batch.contrast(side), 2);
    change += batch.contrast(side) * value;
  });
  if (spread == 0) return measure;
  measure.change.value = change /= spread;

  std::array<double, 2> squares{}, degrees{}, weights{};
  for_each_series([&](int side, double value, const BatchSums& batch) {
    const double x = batch.contrast(side);
    squares[side] += std::pow(value - batch.sum / batch.count - change * x, 2);
    degrees[side] += 1 - 1 / batch.count - x * x / spread;
    weights[side] += std::pow(x / spread, 2);
  });
  // A side with one series has no scatter.
  if (std::min(degrees[0], degrees[1]) < 0.25) return measure;
  const auto part = [&](int side) { return weights[side] * squares[side] / degrees[side]; };
  const double variance = part(0) + part(1);
  const double freedom =
      variance * variance / (std::pow(part(0), 2) / degrees[0] + std::pow(part(1), 2) / degrees[1]);
  if (!(variance > 0) || !std::isfinite(variance + freedom)) return measure;
  measure.change = with_t_interval(change, variance, freedom);
  measure.p_value = student_tails(freedom, change / std::sqrt(variance));
  return measure;
}

Estimate share_of(std::size_t hits, std::size_t count) {
  if (count == 0) return {};
  constexpr double z = 1.959963984540054;
  const auto n = static_cast<double>(count);
  const double share = static_cast<double>(hits) / n;
  const double centre = (n * share + z * z / 2) / (n + z * z);
  const double reach = z * std::sqrt(n * share * (1 - share) + z * z / 4) / (n + z * z);
  return {share, hits == 0 ? 0 : centre - reach, hits == count ? 1 : centre + reach};
}

GroupMeasure compare_shares(const Group& group, const Group& control) {
  const Estimate own = share_of(group.rhythmic, group.series);
  if (group.series == 0 || control.series == 0) return {.mean = own};
  const Estimate other = share_of(control.rhythmic, control.series);
  const double change = own.value - other.value;
  const std::size_t hits = group.rhythmic + control.rhythmic;
  const auto log_ways = [&](std::size_t in_group) {
    return log_choices(group.series, in_group) + log_choices(control.series, hits - in_group);
  };
  double p_value = 0;
  for (std::size_t k = hits - std::min(hits, control.series); k <= std::min(hits, group.series);
       ++k) {
    if (log_ways(k) > log_ways(group.rhythmic) + 1e-7) continue;
    p_value += std::exp(log_ways(k) - log_choices(group.series + control.series, hits));
  }
  return {own,
          {change, change - std::hypot(own.value - own.low, other.high - other.value),
           change + std::hypot(own.high - own.value, other.value - other.low)},
          std::min(p_value, 1.0)};
}

}  // namespace gpcycle
