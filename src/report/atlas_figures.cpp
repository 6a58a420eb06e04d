#include <fmt/format.h>

#include "base/sort.hpp"
#include "base/text.hpp"
#include "report/figures.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

constexpr double label_room = 170;
constexpr std::size_t most_mapped_genes = 50, rows_in_a_figure = 34;

std::string tile(double x, double y, double width, double height, std::string_view paint,
                 const std::string& tip = "") {
  return fmt::format(
      R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}">{}</rect>)", x, y,
      width, height, paint, tip.empty() ? "" : "<title>" + escaped(tip) + "</title>");
}

std::string blue_of(double share) { return colour::of_heat(-2 * share); }

// Light and dark both turn with the clock, so that it can be read with any colour blindness.
std::string colour_of_turn(double turn) {
  constexpr std::array<std::array<double, 3>, 4> quarters{
      {{60, 20, 80}, {0, 130, 200}, {240, 228, 66}, {213, 70, 0}}};
  const auto quarter = static_cast<std::size_t>(4 * turn);
  std::string text = "#";
  for (std::size_t c = 0; c < 3; ++c) {
    text += fmt::format(
        "{:02x}", std::lround(std::lerp(quarters[quarter % 4][c], quarters[(quarter + 1) % 4][c],
                                        4 * turn - static_cast<double>(quarter))));
  }
  return text;
}

std::string_view colour_of_category(Category category) {
  if (category == Category::loss) return colour::blue;
  if (category == Category::gain) return colour::vermilion;
  return category == Category::undecided ? colour::grey : colour::green;
}

// A grid with a column for each split, under their names.
struct SplitColumns {
  SplitColumns(const Atlas& atlas, std::span<const std::size_t> splits, double rows,
               std::optional<double> row_height, std::string_view title)
      : side(std::clamp(1100 / static_cast<double>(splits.size()), 11.0, 34.0)),
        height(row_height.value_or(side)),
        font(fmt::format(R"(font-size="{:.1f}")", std::min(12.0, side - 1))),
        svg(label_room + std::max(side * static_cast<double>(splits.size()) + 70, 330.0),
            top + rows * height + 44, title) {
    for (std::size_t c = 0; c < splits.size(); ++c) {
      const double x = left(c) + side / 2 + 3;
      svg.text(x, top - 5, clipped(atlas.splits[splits[c]].name), Svg::Anchor::start,
               fmt::format(R"svg({} transform="rotate(-60 {:.1f} {})")svg", font, x, top - 5));
    }
  }
  [[nodiscard]] double left(std::size_t column) const {
    return label_room + side * static_cast<double>(column);
  }
  [[nodiscard]] double above(std::size_t row) const {
    return top + height * static_cast<double>(row);
  }
  void label(std::size_t row, std::string_view text) {
    svg.text(label_room - 6, above(row) + height / 2 + 4, clipped(text), Svg::Anchor::end, font);
  }

  static constexpr double top = 135;
  double side, height;
  std::string font;
  Svg svg;
};

// The gene's symbol, if its annotation has one, and otherwise its id.
const std::string& label_of_gene(const Catalogue& catalogue, std::size_t gene) {
  for (const auto& [title, cells] : catalogue.annotation) {
    const std::string lower = lowercase(title);
    if ((lower.find("symbol") != npos || lower.ends_with("name")) && !cells[gene].empty())
      return cells[gene];
  }
  return catalogue.ids[gene];
}

void add_key(const Atlas& atlas, double y, Svg& svg) {
  if (atlas.compares) {
    return svg.legend(label_room - 14, y + 14,
                      {{"loss", colour::blue, Svg::Mark::dot},
                       {"gain", colour::vermilion, Svg::Mark::dot},
                       {"change", colour::green, Svg::Mark::dot},
                       {"undecided", colour::grey, Svg::Mark::dot}});
  }
  svg.text(label_room - 6, y + 11, with_unit("Peak", atlas.time_unit), Svg::Anchor::end);
  for (int step = 0; step <= 48; ++step) {
    const double x = label_room + 5 * step;
    if (step < 48) svg.add(tile(x, y, 5.5, 12, colour_of_turn(step / 48.0)));
    if (step % 12 == 0)
      svg.text(x, y + 27, fmt::format("{:.3g}", atlas.period * step / 48), Svg::Anchor::middle);
  }
}

}  // namespace

std::vector<Figure> calls_by_split(const Atlas& atlas, std::span<const std::size_t> splits) {
  constexpr double row = 17, bars = 110, strip = 168, strip_left = label_room + bars + 52;
  double most = 1;
  for (const std::size_t s : splits)
    most = std::max(most, static_cast<double>(atlas.splits[s].calls()));
  std::vector<Figure> list;
  for (; !splits.empty(); splits = splits.subspan(std::min(splits.size(), rows_in_a_figure))) {
    const std::size_t count = std::min(splits.size(), rows_in_a_figure);
    const double bottom = 24 + row * static_cast<double>(count);
    Svg svg(strip_left + strip + 12, bottom + 22, "Calls by split");
    svg.text(label_room, 15, "Genes called");
    for (std::size_t r = 0; r < count; ++r) {
      const Split& split = atlas.splits[splits[r]];
      const double y = 24 + row * static_cast<double>(r);
      const double length = bars * static_cast<double>(split.calls()) / most;
      svg.text(label_room - 6, y + 12, clipped(split.name), Svg::Anchor::end);
      svg.add(tile(label_room, y + 1, length, row - 3, colour::blue));
      svg.text(label_room + length + 4, y + 12, std::to_string(split.calls()));
      const auto highest =
          static_cast<double>(std::max<std::size_t>(std::ranges::max(split.peaks), 3));
      for (std::size_t bin = 0; bin < split.peaks.size() && !atlas.compares; ++bin)
        svg.add(tile(strip_left + strip / 24 * static_cast<double>(bin), y + 1, strip / 24 + 0.3,
                     row - 3,
                     colour::of_heat(2 * static_cast<double>(split.peaks[bin]) / highest)));
    }
    for (int tick = 0; tick <= 4 && !atlas.compares; ++tick) {
      if (tick == 0) svg.text(strip_left, 15, with_unit("Their peaks", atlas.time_unit));
      svg.text(strip_left + strip * tick / 4, bottom + 14,
               fmt::format("{:.3g}", atlas.period * tick / 4), Svg::Anchor::middle);
    }
    list.push_back({"", svg.finish(), ""});
  }
  list.back().caption = atlas.compares ? "" : "In each row, darker times have more of the peaks.";
  return list;
}

Figure overlap_of_splits(const Atlas& atlas, std::span<const std::size_t> splits) {
  const auto count = std::ssize(splits);
  Matrix both = Matrix::Zero(count, count);
  std::vector<Index> calling;
  for (std::size_t gene = 0; gene < atlas.genes.size(); ++gene) {
    calling.clear();
    for (Index s = 0; s < count && atlas.genes[gene].called > 0; ++s) {
      if (atlas.splits[splits[s]].called[gene]) calling.push_back(s);
    }
    for (const Index row : calling) {
      for (const Index column : calling) ++both(row, column);
    }
  }
  const std::string title = "Overlap between splits";
  SplitColumns grid(atlas, splits, static_cast<double>(count), std::nullopt, title);
  for (Index row = 0; row < count; ++row) {
    const std::string& name = atlas.splits[splits[row]].name;
    grid.label(row, name);
    for (Index column = 0; column < count; ++column) {
      const double share = both(row, column) / std::max(both(row, row), 1.0);
      grid.svg.add(
          tile(grid.left(column), grid.above(row), grid.side - 1, grid.side - 1,
               row == column ? std::string(colour::pale) : blue_of(share),
               fmt::format("{} and {}: {}", clipped(name),
                           clipped(atlas.splits[splits[column]].name), both(row, column))));
      if (grid.side < 30) continue;
      grid.svg.text(
          grid.left(column) + grid.side / 2, grid.above(row) + grid.side / 2 + 3,
          fmt::to_string(both(row, column)), Svg::Anchor::middle,
          share > 0.6 && row != column ? R"(font-size="10" fill="white")" : R"(font-size="10")");
    }
  }
  return {title, grid.svg.finish(),
          "The genes that both splits call. A darker cell has a larger share of its row's calls."};
}

Figure map_of_shared_genes(const FinishedAtlas& atlas, std::span<const std::size_t> splits,
                           const std::vector<std::optional<Sketch>>& sketches,
                           std::size_t sketched) {
  const std::string title = atlas.compares ? "Shared differences" : "Shared rhythms";
  std::size_t count = 0;
  while (count < std::min(sketched, most_mapped_genes) &&
         atlas.genes[atlas.order[count]].called > 1)
    ++count;
  if (count == 0) return {title, "", "No gene was called in more than one split."};
  std::vector<std::size_t> places = indices(count);
  if (!atlas.compares)
    sort_by(places, [&](std::size_t p) { return atlas.genes[atlas.order[p]].phase; });
  SplitColumns grid(atlas, splits, static_cast<double>(count), 13, title);
  for (std::size_t row = 0; row < count; ++row) {
    grid.label(row, label_of_gene(atlas.catalogue, atlas.order[places[row]]));
    grid.svg.add(fmt::format(R"(<g class="mapped" data-row="{}">)", places[row]));
    for (std::size_t column = 0; column < splits.size(); ++column) {
      const Sketch::Head head = sketches[splits[column]].value().head(places[row]);
      if (std::isnan(head.q_value)) continue;
      grid.svg.add(tile(grid.left(column), grid.above(row), grid.side - 1, grid.height - 1,
                        head.called == 0 ? "#e9edf0"
                        : atlas.compares
                            ? std::string(colour_of_category(static_cast<Category>(head.category)))
                            : colour_of_turn(head.peak / atlas.period)));
    }
    grid.svg.add("</g>");
  }
  add_key(atlas, grid.above(count) + 10, grid.svg);
  return {
      title, grid.svg.finish(),
      fmt::format("The {} that the most splits call{}. A pale cell is not called, and a white "
                  "one was not tested. Choose a row to see its curves.",
                  counted(count, "gene"), atlas.compares ? "" : ", in the order of their peaks")};
}

}  // namespace gpcycle
