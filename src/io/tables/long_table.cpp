// The layout with one value on each row, beside its gene and its time.

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/samples/time_label.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {
namespace {

bool has_repeats(const Frame& frame, std::size_t column) {
  std::unordered_set<std::string_view> seen;
  return std::ranges::any_of(frame.rows, [&](std::size_t row) {
    return !seen.insert(frame.grid.cell(row, column)).second;
  });
}

// Numbers the genes in order of appearance, and remembers the first row of each.
struct Genes {
  Genes(const Frame& frame, std::size_t column) {
    std::unordered_map<std::string_view, std::size_t> known;
    for (const std::size_t row : frame.rows) {
      const auto [entry, added] =
          known.try_emplace(frame.grid.cell(row, column), first_rows.size());
      if (added) first_rows.push_back(row);
      of_row.push_back(entry->second);
    }
  }
  std::vector<std::size_t> of_row, first_rows;
};

bool constant_within_genes(const Frame& frame, const Genes& genes, std::size_t column) {
  for (std::size_t i = 0; i < frame.rows.size(); ++i) {
    const std::size_t first = genes.first_rows[genes.of_row[i]];
    if (frame.grid.cell(frame.rows[i], column) != frame.grid.cell(first, column)) return false;
  }
  return true;
}

}  // namespace

std::optional<LongColumns> find_long_columns(const Frame& frame, const SampleOptions& options) {
  if (frame.columns.size() < 3 || frame.columns.size() > 12) return std::nullopt;
  auto time = frame.find(names_time);
  if (!time) time = frame.find(names_sample);
  if (!time) return std::nullopt;
  std::vector<std::size_t> genes, texts, values, numbers;
  for (const std::size_t column : frame.columns) {
    const std::string& title = frame.title(column);
    if (column == *time || title.empty() || names_replicate(title) || names_condition(title) ||
        options.explains(title))
      continue;
    if (names_gene(title) && !names_sample(title)) {
      genes.push_back(column);
    } else if (!frame.numeric(column)) {
      if (lowercase(title) == "variable" || !names_sample(title)) texts.push_back(column);
    } else if (!names_sample(title)) {
      (names_value(title) ? values : numbers).push_back(column);
    }
  }
  if (genes.empty()) genes = texts;
  if (values.empty()) values = numbers;
  if (genes.empty() || values.size() != 1 || !has_repeats(frame, genes.front()))
    return std::nullopt;
  return LongColumns{genes.front(), *time, values.front()};
}

void read_long_form(const Frame& frame, const TableOptions& options, Table& table) {
  const Grid& grid = frame.grid;
  const auto found = find_long_columns(frame, options.samples);
  if (!found) {
    refuse(
        "{}: long form needs one column each for the gene, the time and the value. Title them "
        "'gene', 'time' and 'value'",
        frame.header_place());
  }
  const auto [gene_column, time_column, value_column] = *found;
  frame.require_full_rows(std::max({gene_column, time_column, value_column}));
  Catalogue& catalogue = table.catalogue;
  catalogue.layout = "long form";
  const Genes genes(frame, gene_column);
  for (const std::size_t row : genes.first_rows)
    catalogue.ids.emplace_back(grid.cell(row, gene_column));

  std::vector<std::size_t> descriptions;
  for (const std::size_t column : frame.columns) {
    if (column == gene_column || column == time_column || column == value_column) continue;
    const std::string& title = frame.title(column);
    catalogue.skipped.push_back(title);
    if (constant_within_genes(frame, genes, column)) {
      TextColumn& carried = catalogue.annotation.emplace_back(TextColumn{title});
      for (const std::size_t row : genes.first_rows)
        carried.cells.emplace_back(grid.cell(row, column));
    } else if (!frame.numeric(column) || names_replicate(title) || names_condition(title) ||
               names_sample(title) || options.samples.explains(title)) {
      descriptions.push_back(column);
    }
  }

  // A gene's second row with the same description is the next replicate.
  std::vector<SampleCandidate> candidates;
  std::map<std::tuple<std::string, std::string, std::vector<Fact>>, std::vector<std::size_t>>
      replicates;
  std::vector<std::vector<std::size_t>> rows_of;  // candidate × gene; 0 for no row
  for (std::size_t i = 0; i < frame.rows.size(); ++i) {
    stop_if_cancelled();
    const SampleCandidate sample =
        describe_sample(frame, frame.rows[i], descriptions, time_column, options.samples);
    auto& known = replicates[{sample.name, sample.time_text, sample.facts}];
    const std::size_t gene = genes.of_row[i];
    auto vacant = std::ranges::find_if(known, [&](std::size_t c) { return rows_of[c][gene] == 0; });
    if (vacant == known.end()) {
      check_size(catalogue.ids.size(), candidates.size() + 1, grid.name);
      vacant = known.insert(known.end(), candidates.size());
      candidates.push_back(sample);
      rows_of.emplace_back(catalogue.ids.size(), 0);
    }
    rows_of[*vacant][gene] = frame.rows[i] + 1;
  }
  const std::string place = fmt::format("{}, column {}", grid.name, time_column + 1);
  const Samples samples =
      find_samples(candidates, options.samples, place, unit_in_title(frame.title(time_column)));
  adopt_samples(samples, catalogue);
  if (const std::size_t unused = candidates.size() - samples.indices.size(); unused > 0) {
    catalogue.notes.push_back(
        fmt::format("The rows of {} were left out.", counted(unused, "sample")));
  }

  NumberReader number(grid, frame.rows, {value_column}, options.numbers);
  table.values.reserve(catalogue.ids.size() * samples.indices.size());
  for (std::size_t gene = 0; gene < catalogue.ids.size(); ++gene) {
    for (const std::size_t sample : samples.indices) {
      const std::size_t row = rows_of[sample][gene];
      table.values.push_back(row == 0 ? NAN : number(row - 1, value_column));
    }
  }
  add_notes(number.finish(), catalogue);
}

}  // namespace gpcycle
