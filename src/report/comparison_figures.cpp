#include "report/figures.hpp"

#include <fmt/format.h>

#include <map>

#include "base/sort.hpp"
#include "base/text.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

using Mark = Svg::Mark;

// A condition's name may be too long for an axis.
std::string short_name(const std::string& name, std::size_t most = 24) {
  return name.size() > most ? std::string(first_bytes(name, most)) + "\u2026" : name;
}

// A gene that differs is drawn even if the kind of its difference is undecided.
Category drawn_as(const Difference& difference, const Comparison& results) {
  return difference.category == Category::undecided && difference.q_value < results.fdr
             ? Category::different
             : difference.category;
}

struct Cloud {
  Category category;
  std::string_view colour;
  std::vector<double> control{}, other{};
};

// An even selection of the genes of each category that have a value.
template <typename Value>
void gather(const Comparison& results, std::size_t c, std::vector<Cloud>& clouds, Value value) {
  const std::size_t most = 2400 / (results.conditions.size() + 1);
  for (Cloud& cloud : clouds) {
    std::vector<std::size_t> genes = results.order;
    std::erase_if(genes, [&](std::size_t gene) {
      return drawn_as(results.pair(gene, c).difference, results) != cloud.category ||
             std::isnan(value(gene, c));
    });
    for (std::size_t i = 0; i < genes.size(); i += 1 + genes.size() / most) {
      cloud.control.push_back(value(genes[i], 0));
      cloud.other.push_back(value(genes[i], c));
    }
  }
  std::erase_if(clouds, [](const Cloud& cloud) { return cloud.control.empty(); });
}

Figure against_control(const Comparison& results, std::size_t c, const std::string& quantity,
                       const std::string& unit, const std::vector<Cloud>& clouds, Range range,
                       const std::string& caption) {
  const std::string title = fmt::format("{}s: {}", quantity, short_name(results.conditions[c]));
  if (clouds.empty()) return {title, "", "No gene has the rhythms that this would show."};
  Svg svg = figure_canvas(title);
  const auto axis = [&](std::size_t condition) {
    return Axis{range,
                with_unit(quantity + " in " + short_name(results.conditions[condition]), unit)};
  };
  Panel panel(svg, figure_box, axis(0), axis(c));
  std::vector<Svg::Key> keys;
  for (const Cloud& cloud : clouds) {
    const bool many = cloud.control.size() > (cloud.category == Category::same ? 100 : 500);
    panel.points(cloud.control, cloud.other, cloud.colour, Mark::dot, many ? 1.8 : 2.6,
                 many ? 0.55 : 0.85);
    keys.push_back({std::string(name_of(cloud.category)), cloud.colour, Mark::dot});
  }
  panel.line(std::array{range.low, range.high}, std::array{range.low, range.high}, colour::grey,
             Mark::dashed);
  svg.legend(keys.size() > 4 ? -8 : figure_box.left - 12, 292, keys);
  return {title, svg.finish(), caption};
}

Figure phases(const Comparison& results, std::size_t c) {
  std::vector<Cloud> clouds{{Category::same, colour::pale},
                            {Category::change, colour::purple},
                            {Category::different, colour::grey}};
  gather(results, c, clouds, [&](std::size_t gene, std::size_t condition) {
    return std::isnan(results.pair(gene, c).phase_shift.value)
               ? no_value
               : results.rhythm(gene, condition).phase.value;
  });
  Range range{0, results.period.centre()};
  for (const Cloud& cloud : clouds)
    range.high = std::max(range.high, extent({cloud.control, cloud.other}, 0).high);
  return against_control(results, c, "Phase", results.time_unit, clouds, range,
                         "Genes with a rhythm in both. Those above the line peak later than in the "
                         "control. The axes wrap round.");
}

Figure amplitudes(const Comparison& results, std::size_t c) {
  std::vector<Cloud> clouds{{Category::same, colour::pale},
                            {Category::loss, colour::sky},
                            {Category::gain, colour::orange},
                            {Category::change, colour::purple},
                            {Category::different, colour::grey}};
  gather(results, c, clouds, [&](std::size_t gene, std::size_t condition) {
    return results.rhythm(gene, condition).amplitude.value;
  });
  std::vector<double> all;
  for (const Cloud& cloud : clouds) {
    for (std::size_t i = 0; i < cloud.control.size(); ++i)
      all.push_back(std::max(cloud.control[i], cloud.other[i]));
  }
  // A few giants would crowd all the others into a corner.
  std::ranges::sort(all);
  const double top = all.empty() ? 1 : 1.05 * all[all.size() - 1 - all.size() / 100];
  for (Cloud& cloud : clouds) {
    for (double& value : cloud.control) value = std::min(value, top);
  }
  return against_control(results, c, "Amplitude", "", clouds, {0, top > 0 ? top : 1},
                         "Genes below the line have a weaker rhythm than in the control. The "
                         "largest are drawn at the edge.");
}

// The genes of one category, by the phase of their strongest rhythm or, if it has one, the
// control's.
struct HeatBand {
  Category category;
  std::vector<std::size_t> genes{};
  std::size_t rows = 0;
};

std::vector<HeatBand> bands_of(const Comparison& results, std::size_t most_rows) {
  std::vector<HeatBand> bands;
  for (const Category category :
       {Category::loss, Category::gain, Category::change, Category::different, Category::same}) {
    HeatBand band{category, results.order};
    std::erase_if(band.genes, [&](std::size_t gene) {
      return drawn_as(results.genes[gene].difference, results) != category;
    });
    sort_by(band.genes, [&](std::size_t gene) {
      const std::span rhythms(&results.rhythm(gene, 0), results.conditions.size());
      const bool by_control = rhythms[0].rhythmic_probability >= 0.5 && category != Category::gain;
      return (by_control
                  ? rhythms[0]
                  : std::ranges::max(rhythms, {}, [](const auto& r) { return r.amplitude.low; }))
          .phase.value;
    });
    if (!band.genes.empty()) bands.push_back(std::move(band));
  }
  for (HeatBand& band : bands)
    band.rows = std::min(band.genes.size(), std::max<std::size_t>(most_rows / bands.size(), 1));
  return bands;
}

// Means of the genes in each row of a heat map, at each time of each condition.
class HeatCells {
 public:
  HeatCells(const AnalysisSettings& settings, const std::vector<Design>& designs, std::size_t rows)
      : settings_(settings) {
    for (const Design& design : designs) {
      sums.emplace_back(Matrix::Zero(static_cast<Index>(rows), std::ssize(design.times)));
    }
    counts = sums;
    std::vector<std::size_t> seen(designs.size());
    for (const int c : settings.conditions) slots_.push_back(designs[c].slots[seen[c]++]);
  }

  // Each condition about its own mean, over the largest SD, so that a weaker rhythm looks weaker.
  void add(Index row, std::vector<double> values) {
    Vector totals = Vector::Zero(std::ssize(sums)), squares = totals, present = totals;
    const auto each = [&](auto visit) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::isfinite(values[i])) visit(values[i], settings_.conditions[i], slots_[i]);
      }
    };
    each([&](double value, int c, int /*slot*/) { totals[c] += value, present[c] += 1; });
    each([&](double& value, int c, int /*slot*/) {
      value -= totals[c] / present[c], squares[c] += value * value / present[c];
    });
    const double sd = std::sqrt(squares.maxCoeff());
    each([&](double value, int c, int slot) {
      sums[c](row, slot) += value / sd, counts[c](row, slot) += 1;
    });
  }

  std::vector<Matrix> sums, counts;

 private:
  const AnalysisSettings& settings_;
  std::vector<int> slots_;
};

}  // namespace

std::vector<Figure> comparison_figures(const Finished& finished) {
  const auto& results = std::get<Comparison>(finished.results);
  std::vector<Figure> list;
  for (std::size_t c = 1; c < results.conditions.size(); ++c) list.push_back(phases(results, c));
  for (std::size_t c = 1; c < results.conditions.size(); ++c)
    list.push_back(amplitudes(results, c));
  list.push_back(p_value_histogram(finished, "different", "P-value for a difference",
                                   "With no differences they would follow the dashed line."));
  return list;
}

Figure comparison_heat_maps(const Finished& finished) {
  const auto& results = std::get<Comparison>(finished.results);
  const std::string title = "Rhythmic genes by category and phase";
  const AnalysisSettings& settings = finished.settings;
  const std::size_t count = results.conditions.size();
  std::vector<Design> designs;
  std::size_t columns = 0;
  double longest = 0;  // all the maps have one scale of time
  for (std::size_t c = 0; c < count; ++c) {
    designs.emplace_back(settings.times_of(static_cast<int>(c)));
    columns += designs.back().times.size();
    const std::vector<double> edges = heat_edges(designs.back());
    longest = std::max(longest, edges.back() - edges.front());
  }
  const std::vector<HeatBand> bands =
      bands_of(results, std::min<std::size_t>(160, 12'000 / columns));
  if (bands.empty()) return {title, "", "No gene has a rhythm, so there is nothing to draw."};
  std::map<std::size_t, Index> row_of;
  std::size_t rows = 0;
  for (const HeatBand& band : bands) {
    for (std::size_t i = 0; i < band.genes.size(); ++i)
      row_of[band.genes[i]] = static_cast<Index>(rows + i * band.rows / band.genes.size());
    rows += band.rows;
  }
  HeatCells cells(settings, designs, rows);
  finished.dataset.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    if (const auto row = row_of.find(gene); row != row_of.end())
      cells.add(row->second, finished.test->adjusted(values));
  });

  constexpr double left = 110, top = 26, band_height = 120, gap = 8;
  const double pitch = std::max(150.0, 860.0 / static_cast<double>(count));
  const double bottom = top + (band_height + gap) * static_cast<double>(bands.size());
  Svg svg(left + pitch * static_cast<double>(count), bottom + 62, title);
  Index first_row = 0;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const double y = top + (band_height + gap) * static_cast<double>(b);
    const auto height = static_cast<double>(bands[b].rows);
    svg.text(left - 12, y + band_height / 2 - 4, name_of(bands[b].category), Svg::Anchor::end,
             R"(font-weight="bold")");
    svg.text(left - 12, y + band_height / 2 + 14, counted(bands[b].genes.size(), "gene"),
             Svg::Anchor::end);
    for (std::size_t c = 0; c < count; ++c) {
      const std::vector<double> edges = heat_edges(designs[c]);
      const bool last = b + 1 == bands.size();
      Panel panel(svg, {left + pitch * static_cast<double>(c), y, pitch - 22, band_height},
                  {{edges.front(), edges.front() + longest},
                   last ? with_unit("Time", results.time_unit) : "",
                   last ? Axis::Ticks::numbers : Axis::Ticks::none},
                  {{0, height}, "", Axis::Ticks::none});
      if (b == 0)
        panel.title(short_name(results.conditions[c], static_cast<std::size_t>(pitch / 9)));
      const auto count_of_rows = static_cast<Index>(bands[b].rows);
      panel.heat(edges, cells.sums[c].middleRows(first_row, count_of_rows),
                 cells.counts[c].middleRows(first_row, count_of_rows));
    }
    first_row += static_cast<Index>(bands[b].rows);
  }
  svg.legend(left, bottom + 54,
             {{"2 SD below the condition's mean", colour::blue, Mark::dot},
              {"2 SD above", colour::vermilion, Mark::dot}});
  return {title, svg.finish(),
          "A row is the same genes in every condition, on one scale, and the mean of several if "
          "they are many."};
}

}  // namespace gpcycle
