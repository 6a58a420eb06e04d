#include "data/time_evidence.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <span>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

// The default periods start here, so an hourly record is at least this long.
constexpr double shortest_day = 20;

// The H of H17, 231H or HR1 may be a human's, the d of M17d a replicate's, and the m of 231m a
// male's. DD4711 is nobody's hour in the dark. `first` is the lowest of the numbers.
bool is_plainly_marked(const TimeLabel& label, double first) {
  if (label.unit.empty() || label.marker == "h" || label.lead == "HR") return false;
  if (is_one_of(label.marker, {"dd", "ld", "ll"}) && first > 480) return false;
  if (label.unit == "h" && label.unit_letter != 'H')
    return !label.in_a_word || label.marker.empty();
  if (label.unit == "h" && !label.marker.empty()) return !label.in_a_word;
  return label.unit_letter == 0 || (!label.in_a_word && label.unit_letter != 'M' && first <= 30);
}

// The distinct values in ascending order, and the steps between them.
struct Spacing {
  explicit Spacing(std::vector<double> values) : points(std::move(values)) {
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    for (std::size_t i = 1; i < points.size(); ++i) steps.push_back(points[i] - points[i - 1]);
  }

  [[nodiscard]] double span() const { return points.back() - points.front(); }
  [[nodiscard]] bool mostly_by_one() const {
    return 3 * std::ranges::count(steps, 1) >= 2 * std::ssize(steps);
  }
  /// From the nearest point.
  [[nodiscard]] double distance_to(double value) const {
    const auto above = std::lower_bound(points.begin() + 1, points.end() - 1, value);
    return std::min(std::abs(*above - value), std::abs(*(above - 1) - value));
  }

  std::vector<double> points, steps;
};

// Whether the values run one way, but for starting again with each day or set of replicates.
bool in_order(const std::vector<double>& values, std::size_t shortest_run) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    rises += values[i] > values[i - 1] ? 1 : 0;
    falls += values[i] < values[i - 1] ? 1 : 0;
  }
  const std::size_t restarts = std::min(rises, falls);
  return restarts == 0 || (restarts + 1) * shortest_run <= values.size();
}

bool mostly_repeated(const std::vector<double>& values) {
  return 4 * distinct(values) <= 3 * values.size();
}

// Numbers that step by 1 are hours only if they cover a cycle, from the first days or the start of
// one, with next to no gaps, and either in order or with replicates.
bool is_hourly(const std::vector<double>& values, const Spacing& spacing, double period) {
  const auto gaps = std::ssize(spacing.steps) - std::ranges::count(spacing.steps, 1);
  const double first = spacing.points.front();
  return spacing.span() + 1 >= period &&
         (first <= 72 || (first <= 480 && std::fmod(first, 24) == 0)) &&
         12 * gaps <= std::ssize(spacing.steps) &&
         (in_order(values, 12) || mostly_repeated(values));
}

// Whether the later days have the first one's times.
bool repeats_daily(const std::vector<double>& points) {
  const std::span later(std::ranges::lower_bound(points, points.front() + 24), points.end());
  const auto repeats = std::ranges::count_if(
      later, [&](double point) { return std::ranges::binary_search(points, point - 24); });
  return repeats >= 3 && 10 * repeats >= 9 * std::ssize(later);
}

// Each of these is a way in which experiments are planned, and animals are not numbered.
bool is_schedule(const std::vector<double>& values, const Spacing& spacing, bool index) {
  const auto [shortest, longest] = std::ranges::minmax(spacing.steps);
  const double first = spacing.points.front();
  if (longest > 20 * (spacing.span() - longest) || first > 20 * spacing.span()) return false;
  if (evenly_stepped(values)) return true;
  if (first > 2 * spacing.span()) return false;
  std::int64_t grid = 0;
  for (const double step : spacing.steps) grid = std::gcd(grid, std::llround(step));
  if (grid > 1 && spacing.span() <= 3 * static_cast<double>(grid * std::ssize(spacing.steps)))
    return true;
  if (mostly_repeated(values) && spacing.points.back() <= 24) return true;
  if (!in_order(values, spacing.points.size() - 1)) return false;
  const bool from_zero = first <= 0 && !index;
  const bool widening = std::ranges::is_sorted(spacing.steps) && first <= 24;
  const bool nearly_even = shortest >= 2 && longest <= 2 * shortest;
  return from_zero || widening || nearly_even || repeats_daily(spacing.points);
}

// What every name has after its time, if it could be half an hour, as in ZT0_5, ZT4_5 and ZT8_5.
std::string shared_half_hour(const TimeLabels& labels) {
  std::set<std::string> continuations;
  for (const auto& label : labels) {
    if (!label) continue;
    const auto words = words_of(label->after);
    continuations.insert(words.empty() || !label->fraction.empty() ? "" : words.front());
  }
  const std::string& word = *continuations.begin();
  return continuations.size() == 1 && is_one_of(word, {"5", "30", "30m", "30min"}) ? word : "";
}

}  // namespace

TimeEvidence weigh_times(const TimeLabels& labels, const TimeClues& clues) {
  const std::vector<double> values = values_of(labels);
  const Spacing spacing(values);
  if (spacing.points.size() < limits::fewest_times) return {};
  if (const std::string rest = shared_half_hour(labels);
      !rest.empty() && !clues.declared && !clues.selected) {
    return {fmt::format("all have {} after their times, which may be half an hour", shown(rest))};
  }
  const auto holders = [&](auto test) {
    return std::ranges::count_if(labels, [&](const auto& label) { return label && test(*label); });
  };
  const auto whole = [](double value) { return value == std::floor(value); };
  const double first = spacing.points.front();
  const auto marked =
      holders([&](const TimeLabel& label) { return is_plainly_marked(label, first); });
  if (2 * marked >= std::ssize(values)) return {};
  if (!std::ranges::all_of(values, whole)) {
    // The donors of a cohort have times all around the clock.
    const bool of_a_day = first >= 0 && spacing.points.back() <= 24 && spacing.span() >= 16;
    const bool planned = first <= 2 * spacing.span() && is_schedule(values, spacing, clues.index);
    if (!clues.foreign || of_a_day || planned) return {};
    return {"form no schedule, and may be measurements"};
  }
  const std::string_view remedy = with_files(" with --times or --samples");
  // An induction is followed by the hour at first, as in 0, 1, 2, 3, 4, 5, 6, 8, 24.
  const bool slowing = first == 0 && std::ranges::is_sorted(spacing.steps) &&
                       spacing.steps.back() > 1 && !clues.index;
  if (!spacing.mostly_by_one() || slowing) {
    if (clues.declared) return {};
    if (!is_schedule(values, spacing, clues.index))
      return {"are whole numbers that form no schedule, as those of animals or tubes do"};
    const auto bare = holders([](const TimeLabel& label) { return label.bare(); });
    if (!clues.index || bare == 0 || mostly_repeated(values)) return {};
    return {
        "",
        fmt::format(
            "The numbers from {:g} to {:g} that name the samples were read as their times. If they "
            "are those of rows or files, give the real times{}.",
            first, spacing.points.back(), remedy)};
  }
  const double period = std::min(clues.period, shortest_day);
  const std::string note = fmt::format(
      "The times count from {:g} to {:g} in steps of 1. If those numbers only put the samples in "
      "order, give the real times{}.",
      first, spacing.points.back(), remedy);
  if (clues.declared) return {"", spacing.span() + 1 < period ? note : ""};
  const bool named = holders([](const TimeLabel& label) { return !label.before.empty(); }) > 0;
  if (clues.index || (named && !mostly_repeated(values)) || !is_hourly(values, spacing, period))
    return {"mostly step by 1, as the numbers of animals, samples or rows do"};
  return {"", note};
}

void drop_stray_labels(TimeLabels& labels) {
  const auto those = [&](auto test) {
    TimeLabels some = labels;
    std::erase_if(some, [&](const auto& label) { return !label || !test(*label); });
    return values_of(some);
  };
  const auto drop = [&](auto test) {
    for (auto& label : labels) {
      if (label && test(*label)) label.reset();
    }
  };
  const auto in_a_word = [](const TimeLabel& label) { return label.in_a_word; };
  if (distinct(those(in_a_word)) < limits::fewest_times) drop(in_a_word);

  // A number that is spelt less plainly than most is a time only if it keeps to their steps.
  const auto circadian = [](const TimeLabel& label) {
    return is_one_of(label.marker, {"zt", "ct"});
  };
  const std::size_t count = values_of(labels).size();
  const bool mostly_circadian = 2 * those(circadian).size() > count;
  const auto plain = [&](const TimeLabel& label) {
    if (mostly_circadian) return circadian(label);
    return !label.marker.empty() || !label.unit.empty() ||
           std::ranges::count_if(label.after, is_letter) < 2;
  };
  const Spacing spacing(those(plain));
  if (spacing.points.size() < limits::fewest_times || 2 * those(plain).size() <= count) return;
  const auto steps = std::ranges::minmax(spacing.steps);
  drop([&](const TimeLabel& label) {
    if (!label.unit.empty() || !label.marker.empty() || label.value == 0) return false;
    const double nearest = spacing.distance_to(label.value);
    return nearest > 0 && (nearest < steps.min || nearest > steps.max);
  });
}

bool evenly_stepped(std::vector<double> values) {
  const Spacing spacing(std::move(values));
  std::map<double, std::size_t> counts;
  std::size_t commonest = 0;
  for (const double step : spacing.steps)
    commonest = std::max(commonest, ++counts[std::round(step * 1e4)]);
  return commonest >= 2 && 3 * commonest >= 2 * spacing.steps.size();
}

bool counts_from_one(const std::vector<double>& values) {
  return !values.empty() && std::ranges::min(values) == 1 &&
         std::ranges::all_of(values, [](double value) { return value == std::floor(value); }) &&
         static_cast<double>(distinct(values)) >= 0.8 * std::ranges::max(values);
}

bool like_times(const std::vector<double>& values) {
  return distinct(values) >= limits::fewest_times && evenly_stepped(values);
}

}  // namespace gpcycle
