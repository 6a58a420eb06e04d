#include "report/plots.hpp"

#include <fmt/format.h>

#include <numbers>

#include "base/text.hpp"
#include "report/svg.hpp"

namespace gpcycle {
namespace {

constexpr double plot_width = 682;

}  // namespace

std::vector<double> curve_of(const ConditionRhythm& rhythm, double period,
                             const std::vector<double>& grid) {
  std::vector<double> curve(grid.size(), rhythm.mean.value);
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const double angle =
        2 * std::numbers::pi * (grid[i] - (grid.front() + grid.back()) / 2) / period;
    for (std::size_t h = 0; 2 * h < rhythm.harmonics.size(); ++h) {
      const double turns = static_cast<double>(h + 1) * angle;
      curve[i] +=
          rhythm.harmonics[2 * h] * std::cos(turns) + rhythm.harmonics[2 * h + 1] * std::sin(turns);
    }
  }
  return curve;
}

std::string draw_conditions(const ComparisonTest& test, std::span<const double> raw_values,
                            const ConditionsPlot& labels) {
  const Comparer& comparer = test.comparer;
  const std::size_t count = labels.conditions.size();
  std::vector<ConditionRhythm> rhythms(count);
  std::vector<PairChange> pairs(count - 1);
  const double period = comparer.compare(raw_values, rhythms, pairs).period;
  const std::vector<double> values = test.adjusted(raw_values);
  const std::vector<double> grid = test.curve_grid();
  std::vector<double> curves;
  for (const ConditionRhythm& rhythm : rhythms)
    std::ranges::copy(curve_of(rhythm, period, grid), std::back_inserter(curves));

  Svg svg(plot_width, 420 + 20 * static_cast<double>(count), labels.title);
  svg.text(80, 22, labels.title, Svg::Anchor::start, R"(font-size="16" font-weight="bold")");
  svg.text(80, 41, labels.subtitle);
  Panel panel(svg, {80, 58, 570, 300}, {extent({grid}, 0.01), with_unit("Time", labels.time_unit)},
              {extent({values, curves}), labels.value_label});
  for (std::size_t c = 0; c < count; ++c) {
    std::vector<double> own = values;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (comparer.settings.conditions[i] != static_cast<int>(c)) own[i] = no_value;
    }
    panel.line(grid, std::span(curves).subspan(c * grid.size(), grid.size()),
               colour::of_condition(c));
    panel.points(comparer.settings.times, own, colour::of_condition(c), Svg::Mark::dot, 3, 0.8);
    const ConditionRhythm& rhythm = rhythms[c];
    const std::string phase =
        rhythm.amplitude.low > 0
            ? fmt::format(", phase {:.1f} {}", rhythm.phase.value, labels.time_unit)
            : "";
    svg.legend(80, 422 + 20 * static_cast<double>(c),
               {{fmt::format("{}: amplitude {:.2g}{}", labels.conditions[c], rhythm.amplitude.value,
                             phase),
                 colour::of_condition(c)}});
  }
  return svg.finish();
}

bool is_conditions_plot(std::string_view start) {
  const std::string empty = Svg(plot_width, 0, "").finish();
  return start.starts_with(empty.substr(0, empty.find("height"))) &&
         start.find(R"(role="img" font-family="Helvetica)") != std::string_view::npos;
}

}  // namespace gpcycle
