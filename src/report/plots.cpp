#include "report/plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "report/svg.hpp"

namespace gpcycle {
namespace {

using Mark = Svg::Mark;
using Ticks = Axis::Ticks;

struct Limits {
  explicit Limits(const Band& band) {
    for (std::size_t i = 0; i < band.mean.size(); ++i) {
      low.push_back(band.low(i));
      high.push_back(band.high(i));
    }
  }
  std::vector<double> low, high;
};

// A small part is drawn on at least the data's scale, so that it looks small.
Range at_least(Range range, double width) {
  const double pad = std::max(0.0, width - range.width()) / 2;
  return {range.low - pad, range.high + pad};
}

double interpolated(Values grid, Values curve, double time) {
  const auto above = std::upper_bound(grid.begin() + 1, grid.end() - 1, time) - grid.begin();
  return std::lerp(curve[above - 1], curve[above],
                   (time - grid[above - 1]) / (grid[above] - grid[above - 1]));
}

Svg parts_canvas(std::string_view title) { return {680, 690, title}; }

}  // namespace

std::string with_unit(const std::string& quantity, const std::string& unit) {
  return unit.empty() ? quantity : fmt::format("{} ({})", quantity, unit);
}

std::string draw_parts(const PartsPlot& plot) {
  Svg svg = parts_canvas(plot.title);
  svg.text(80, 22, plot.title, Svg::Anchor::start, R"(font-size="16" font-weight="bold")");
  svg.text(80, 41, plot.subtitle);
  const Range span = extent({plot.grid}, 0.01);
  const double data_width = plot.rhythm.empty() ? 0 : extent({plot.values}).width();
  const bool many = plot.times.size() > 150;
  const double radius = many ? 1.2 : 3;
  const std::string_view ink = many ? colour::grey : colour::ink;
  std::vector<double> rest;
  for (std::size_t i = 0; plot.of_the_rhythm && i < plot.times.size(); ++i) {
    rest.push_back(plot.values[i] -
                   interpolated(plot.grid, plot.parts.aperiodic.mean, plot.times[i]));
  }
  // Many points go under the curve, and a few over it.
  const auto draw = [&](int row, std::string_view title, const Band& band, std::string_view colour,
                        Values points) {
    const Limits limits(band);
    const Range range =
        extent({limits.low, limits.high, points, row == 0 ? plot.held_out_values : Values(),
                row == 1 ? plot.rhythm : Values()});
    const Ticks ticks = row < 2 ? Ticks::unlabelled : plot.dated ? Ticks::dates : Ticks::numbers;
    Panel panel(svg, {80, 74 + 187.0 * row, 570, 152}, {span, plot.time_label, ticks},
                {at_least(range, points.empty() || row == 0 ? data_width : 0), plot.value_label});
    panel.title(title);
    const Values times = Values(plot.times).first(points.size());
    if (many) panel.points(times, points, ink, Mark::dot, radius);
    if (!plot.of_the_rhythm) panel.band(plot.grid, limits.low, limits.high, colour);
    panel.line(plot.grid, band.mean, colour);
    if (!many) panel.points(times, points, ink, Mark::dot, radius);
    return panel;
  };
  const bool plain = plot.of_the_rhythm;
  std::vector<Svg::Key> keys{{"data", ink, Mark::dot}};
  Panel whole = draw(0, plain ? "Data and fit" : "Whole model, with 95% band", plot.parts.whole,
                     colour::blue, plot.values);
  if (!plot.held_out_times.empty()) {
    whole.points(plot.held_out_times, plot.held_out_values, colour::vermilion, Mark::ring, radius);
    keys.push_back({"held out", colour::vermilion, Mark::ring});
  }
  Panel periodic = draw(1, plain ? "Less the baseline, with the rhythm" : "Periodic part",
                        plot.parts.periodic, plain ? colour::vermilion : colour::green, rest);
  if (!plot.rhythm.empty() && !plain) {
    periodic.line(plot.grid, plot.rhythm, colour::vermilion, Mark::dashed);
    keys.push_back({"averaged rhythm", colour::vermilion, Mark::dashed});
  }
  if (plot.peak_time >= span.low && plot.peak_time <= span.high) {
    periodic.points(std::array{plot.peak_time},
                    std::array{interpolated(plot.grid, plot.rhythm, plot.peak_time)},
                    colour::vermilion, Mark::ring, 4);
    keys.push_back({"its peak", colour::vermilion, Mark::ring});
  }
  draw(2, plain ? "Baseline" : "Aperiodic part, with the mean", plot.parts.aperiodic,
       colour::purple, {});
  svg.legend(80, 672, keys);
  return svg.finish();
}

bool is_parts_plot(std::string_view start) {
  const std::string empty = parts_canvas("").finish();
  return start.starts_with(empty.substr(0, empty.find("</title>")));
}

std::string draw_kernel_split(const std::vector<double>& times, double anchor,
                              const std::vector<KernelCurves>& curves) {
  Svg svg(80 + 260.0 * static_cast<double>(curves.size()), 290,
          "A Mat\u00E9rn kernel and its two parts");
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const auto& [lengthscale, whole, periodic] = curves[i];
    std::vector<double> aperiodic(whole.size());
    std::ranges::transform(whole, periodic, aperiodic.begin(), std::minus());
    Panel panel(svg, {70 + 260.0 * static_cast<double>(i), 30, 235, 185},
                {extent({times}, 0), "Time t"},
                {{-0.4, 1.05},
                 i == 0 ? fmt::format("Covariance with time {:g}", anchor) : "",
                 i == 0 ? Ticks::numbers : Ticks::unlabelled});
    panel.title(fmt::format("Length scale {:g}", lengthscale));
    panel.line(times, whole, colour::ink);
    panel.line(times, periodic, colour::green);
    panel.line(times, aperiodic, colour::vermilion, Mark::dashed);
  }
  svg.legend(70, 278,
             {{"whole kernel", colour::ink},
              {"periodic part", colour::green},
              {"aperiodic part", colour::vermilion, Mark::dashed}});
  return svg.finish();
}

std::string draw_benchmark(const benchmark::Outcome& outcome, std::uint64_t seed) {
  constexpr std::array<std::size_t, 3> shown{0, 1, 3};
  constexpr std::array colours{colour::orange, colour::green, colour::blue};
  const auto times = benchmark::test_times();
  Svg svg(900, 1010, "Fits to the six test functions");
  for (std::size_t function = 0; function < outcome.size(); ++function) {
    const auto data = benchmark::observations(function, 0, seed);
    std::vector<double> truth(times.size());
    std::ranges::transform(times, truth.begin(),
                           [&](double t) { return benchmark::truth(function, t); });
    const bool last = function + 1 == outcome.size();
    for (std::size_t i = 0; i < shown.size(); ++i) {
      const benchmark::Cell& cell = outcome[function][shown[i]];
      Panel panel(svg,
                  {65 + 275.0 * static_cast<double>(i), 28 + 155.0 * static_cast<double>(function),
                   255, 122},
                  {{0, 3}, last ? "Time (periods)" : "", last ? Ticks::numbers : Ticks::unlabelled},
                  {extent({data, truth}, 0.12), i == 0 ? "Value" : "",
                   i == 0 ? Ticks::numbers : Ticks::unlabelled});
      panel.title(fmt::format("{}, {}: RMSE {:.2f}", benchmark::functions[function],
                              benchmark::methods[shown[i]], cell.errors.front()));
      panel.line(times, truth, colour::grey, Mark::dashed);
      panel.line(times, cell.first_fit, colours[i]);
      panel.points(benchmark::training_times(), data, colour::ink, Mark::dot, 1.6);
    }
  }
  svg.legend(
      65, 995,
      {{"simulated data", colour::ink, Mark::dot}, {"true function", colour::grey, Mark::dashed}});
  return svg.finish();
}

}  // namespace gpcycle
