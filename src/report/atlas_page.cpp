#include "base/errors.hpp"
#include "base/sort.hpp"
#include "page_sources.hpp"
#include "report/page_parts.hpp"
#include "report/summary.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_drawn_splits = 100;
constexpr std::size_t sketch_budget = 8'000'000;

// Those with the most calls, in their own order.
std::vector<std::size_t> drawn_splits(const Atlas& atlas) {
  std::vector<std::size_t> splits, calls;
  for (std::size_t s = 0; s < atlas.splits.size(); ++s) {
    calls.push_back(atlas.splits[s].calls());
    if (atlas.splits[s].left_out.empty()) splits.push_back(s);
  }
  sort_by(
      splits, [&](std::size_t s) { return calls[s]; }, std::greater());
  splits.resize(std::min(splits.size(), most_drawn_splits));
  std::ranges::sort(splits);
  return splits;
}

std::string described(const std::string& name, const Sketch& sketch) {
  return json::object({{"name", json::of(name)},
                       {"times", json::array(sketch.times)},
                       {"grid", json::array(sketch.grid)},
                       {"conditions", json::array(sketch.conditions)},
                       {"sampleConditions", json::array(sketch.sample_conditions)},
                       {"recordBytes", json::of(sketch.record_bytes)}});
}

std::string list_of_the_left_out(const Atlas& atlas) {
  std::string markup;
  for (const Split& split : atlas.splits) {
    if (!split.left_out.empty())
      markup += fmt::format("<li>{} was left out: {}.</li>", escaped(shown(split.name)),
                            escaped(split.left_out));
  }
  return R"(<ul id="left-out" class="quiet">)" + markup + "</ul>";
}

}  // namespace

void write_page(const PageWriter& write, const FinishedAtlas& atlas, const SketchSource& source) {
  PageContent page{atlas.compares ? "Rhythms that differ" : "Rhythmic genes",
                   page_sources::atlas_script};
  page.genes = listed_genes(atlas.catalogue, atlas.order);
  const std::vector<std::size_t> drawn = drawn_splits(atlas);
  // A record has a byte for each sample, and about a hundred more.
  const std::size_t guess = atlas.catalogue.samples.size() + 100 * atlas.splits.size();
  std::size_t sketched = std::min(page.genes.size(), 1 + sketch_budget / guess);
  std::vector<std::optional<Sketch>> sketches(atlas.splits.size());
  std::vector<std::size_t> present;
  for (std::size_t s = 0; s < sketches.size(); ++s) {
    if (!atlas.splits[s].left_out.empty()) continue;
    present.push_back(s);
    page.record_bytes +=
        sketches[s].emplace(source(s), std::span(page.genes).first(sketched)).record_bytes;
  }
  page.record_bytes = in_whole_groups(page.record_bytes);
  sketched = std::min(sketched, 1 + sketch_budget / page.record_bytes);
  for (std::size_t place = 0; place < sketched; ++place) {
    for (const std::size_t s : present) page.records += sketches[s].value().record(place);
    page.records.resize((place + 1) * page.record_bytes);
  }

  page.above =
      section("Splits", figure_block("splits", drawn.size() > 68 ? "threes" : "twos",
                                     calls_by_split(atlas, drawn)) +
                            list_of_the_left_out(atlas)) +
      section("Across the splits",
              figure_block("across", drawn.size() > 16 ? "" : "twos",
                           std::array{map_of_shared_genes(atlas, drawn, sketches, sketched),
                                      overlap_of_splits(atlas, drawn)}));
  if (drawn.size() < present.size())
    page.coverage =
        fmt::format("The figures above have the {} splits with the most calls. ", drawn.size());
  if (sketched < atlas.order.size()) {
    page.coverage += fmt::format(
        "To keep this page small, it lists the first {} of {} and has curves for {}. across.tsv "
        "and genes.tsv have them all, and gpcycle plot draws any of them.",
        page.genes.size(), counted(atlas.order.size(), "gene"), sketched);
  }
  const ResultTable& across = atlas.tables.front();
  for (const char* name : {"rank", "splits_tested", "splits_called", "phase", "phase_sd"}) {
    if (const Column* column = across.find(name); column != nullptr && column->number)
      page.columns.add(across, *column);
  }
  const auto colours = indices(limits::conditions);
  const auto categories = indices(static_cast<std::size_t>(Category::undecided) + 1);
  page.description = name_columns(atlas.catalogue, page.genes);
  page.description.insert(
      page.description.end(),
      {{"reasons", "{}"},
       {"plotted", json::of(sketched)},
       {"splits", json::array(present,
                              [&](std::size_t s) {
                                return described(atlas.splits[s].name, sketches[s].value());
                              })},
       {"colours",
        json::array(colours, [](std::size_t c) { return json::of(colour::of_condition(c)); })},
       {"categories",
        json::array(categories,
                    [](std::size_t c) { return json::of(name_of(static_cast<Category>(c))); })},
       {"timeUnit", json::of(atlas.time_unit)},
       {"valueLabel", json::of(sketches[present.front()].value().value_label)}});
  write_page(write, std::move(page),
             {atlas.inputs, atlas.reading, tests_text(atlas), findings(atlas), atlas.warnings,
              atlas.notes});
}

}  // namespace gpcycle
