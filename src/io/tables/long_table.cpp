// The layout with one value on each row, beside its gene and its sample.

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/sort.hpp"
#include "io/tables/descriptions.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {
namespace {

// The columns that could hold the ids and the values, best first.
struct LongColumns {
  std::vector<std::size_t> genes, values;
  bool one_measure = false;  // a single column of values, or rep1, rep2 and so on
  bool samples = false;      // some column tells the time or the sample
};

bool ids_repeat(const Frame& frame, std::size_t column) {
  std::unordered_set<std::string_view> seen;
  return std::ranges::any_of(frame.rows, [&](std::size_t row) {
    return !seen.insert(frame.grid.cell(row, column)).second;
  });
}

bool tells_the_sample(const Frame& frame, std::size_t column, const SampleOptions& options) {
  const std::string& title = frame.title(column);
  if (options.names_column(frame.name(column), column + 1) || names_sample(title)) return true;
  if (!titles_a_description(title)) return false;
  return !frame.numeric(column) || !may_name_a_gene(title) ||
         numbers_describe_samples(title, first_numbers(frame, column));
}

LongColumns find_columns(const Frame& frame, const TableOptions& options) {
  LongColumns found;
  std::vector<std::size_t> texts, wells, numbers;
  for (const std::size_t column : frame.columns) {
    const std::string title = lowercase(frame.title(column));
    const bool numeric = frame.numeric(column);
    if (title == "variable" && !numeric) wells.push_back(column);
    if (is_one_of(title, {"well", "dish", "plant", "cage"})) wells.push_back(column);
    if (title.empty() || tells_the_sample(frame, column, options.samples)) {
      found.samples = found.samples || names_time(title) || names_day(title) ||
                      names_sample(title) || !options.samples.time_column.empty();
    } else if (names_gene(title)) {
      found.genes.push_back(column);
    } else if (numeric) {
      (names_value(frame.title(column)) ? found.values : numbers).push_back(column);
    } else if (!names_bookkeeping(title) && !is_one_of(title, {"phase", "light", "lights"}) &&
               !is_one_of(lowercase(frame.grid.cell(frame.rows.front(), column)),
                          {"+", "-", "yes", "no", "true", "false", "on", "off"})) {
      texts.push_back(column);
    }
  }
  if (found.genes.empty()) found.genes = texts.empty() ? wells : texts;
  if (found.values.empty()) found.values = numbers;
  if (!options.id_column.empty()) found.genes = {frame.chosen(options.id_column, "--id-column")};
  if (const auto chosen = frame.find_chosen(options.samples.value_column);
      chosen && !options.samples.value_column.empty()) {
    found.values = {*chosen};
  }
  if (!found.genes.empty()) std::erase(found.values, found.genes.front());
  found.one_measure =
      found.values.size() == 1 ||
      (!found.values.empty() && std::ranges::all_of(found.values, [&](std::size_t column) {
        std::string title = frame.title(column);
        std::erase_if(title, is_digit);
        return names_replicate(title) && title != frame.title(column);
      }));
  return found;
}

// Numbers the genes in order of appearance, and remembers the first row of each.
struct Genes {
  Genes(const Frame& frame, const FilledColumn& cells) {
    std::unordered_map<std::string_view, std::size_t> known;
    for (std::size_t i = 0; i < frame.rows.size(); ++i) {
      const auto [entry, added] = known.try_emplace(cells[i], first.size());
      if (added) first.push_back(i);
      of_row.push_back(entry->second);
    }
  }
  std::vector<std::size_t> of_row, first;  // by place among the frame's rows
};

bool constant_within(const Genes& genes, const FilledColumn& cells) {
  for (std::size_t i = 0; i < genes.of_row.size(); ++i) {
    if (cells[i] != cells[genes.first[genes.of_row[i]]]) return false;
  }
  return true;
}

// The samples that the rows make. A gene's second row with one description is the next replicate.
struct Cases {
  Cases(const Frame& frame, const Genes& genes, const std::vector<FilledColumn>& descriptions,
        std::size_t gene_count, std::size_t most) {
    std::unordered_map<std::string, std::size_t> known;
    std::string key;
    for (std::size_t i = 0; i < frame.rows.size() && rows.size() <= most; ++i) {
      stop_if_cancelled();
      const std::size_t gene = genes.of_row[i];
      if (gene >= gene_count) continue;
      key.clear();
      for (const FilledColumn& cells : descriptions) key.append(cells[i]).push_back('\0');
      const auto [entry, added] = known.try_emplace(key, alike.size());
      if (added) alike.emplace_back();
      auto& replicates = alike[entry->second];
      auto vacant =
          std::ranges::partition_point(replicates, [&](auto c) { return rows[c][gene] != 0; });
      if (vacant == replicates.end()) {
        vacant = replicates.insert(replicates.end(), rows.size());
        examples.push_back(i);
        rows.emplace_back(gene_count, 0);
      }
      rows[*vacant][gene] = static_cast<std::uint32_t>(i + 1);
    }
  }
  // Whether a gene has some of a description's replicates and not all, so that nothing says which.
  [[nodiscard]] bool pairs_in_doubt() const {
    return std::ranges::any_of(alike, [&](const auto& replicates) {
      return !std::ranges::equal(rows[replicates.front()], rows[replicates.back()],
                                 [](auto first, auto last) { return (first == 0) == (last == 0); });
    });
  }
  std::vector<std::vector<std::uint32_t>> rows;  // sample × gene: the row's place from 1, or 0
  std::vector<std::size_t> examples;             // a row of each sample
  std::vector<std::vector<std::size_t>> alike;   // the samples that share each description
};

// A column of unknown meaning belongs to the samples if the genes agree on it. Otherwise it is a
// second measure, unless its few words tell apart rows that would be pooled.
bool belongs_to_samples(const Frame& frame, const Genes& genes, std::vector<FilledColumn> known,
                        const FilledColumn& cells, bool harmless) {
  const std::size_t tried = std::min<std::size_t>(genes.first.size(), 200);
  const Cases without(frame, genes, known, tried, limits::samples);
  known.push_back(cells);
  const Cases with(frame, genes, known, tried, limits::samples);
  if (4 * with.rows.size() <= 5 * without.rows.size()) return true;
  std::unordered_set<std::string_view> words;
  for (const std::size_t i : with.examples) words.insert(cells[i]);
  return !harmless && words.size() <= 20 && without.alike.size() < without.rows.size();
}

// Whether the title settles that the column is the samples'. A counter, a label, or a second column
// of times may as well be each row's own.
bool surely_describes(const Frame& frame, std::size_t column, const SampleOptions& options) {
  const std::string& title = frame.title(column);
  if (options.names_column(frame.name(column), column + 1)) return true;
  const bool second_time = !options.time_column.empty() && names_time(title) && !names_day(title);
  return tells_the_sample(frame, column, options) && !names_counter(title) &&
         !names_replicate(title) && !names_class(title) && !second_time;
}

// Only the order of one gene's rows is the order of sampling, so the fullest gene's is taken.
std::vector<std::size_t> in_sampling_order(const Cases& cases, std::size_t genes, Roster& roster) {
  std::vector<std::size_t> counts(genes);
  for (const auto& rows : cases.rows) {
    for (std::size_t gene = 0; gene < genes; ++gene) counts[gene] += rows[gene] != 0 ? 1 : 0;
  }
  const std::size_t fullest = std::ranges::max_element(counts) - counts.begin();
  std::vector<std::size_t> order = indices(cases.rows.size());
  sort_by(order, [&](std::size_t c) { return cases.rows[c][fullest] - 1; });
  for (const std::size_t c : order)
    roster.samples.push_back({"", true, {}, cases.rows[c][fullest] != 0});
  return order;
}

// Each row has a sample in each of these columns.
void repeat_for_each(const Frame& frame, const std::vector<std::size_t>& columns, Roster& roster) {
  Cells titles;
  for (const std::size_t column : columns)
    titles.insert(titles.end(), roster.size(), frame.title(column));
  roster.repeat(columns.size());
  roster.add({"replicate", std::move(titles)});
}

// With days told by order alone, a gene that lacks a row would have its later ones a day early.
void require_every_day(const Frame& frame, const Cases& cases, const Catalogue& catalogue,
                       bool all_in_order) {
  for (const auto& replicates : cases.alike) {
    for (std::size_t gene = 0; gene < catalogue.ids.size(); ++gene) {
      const std::size_t first = cases.rows[replicates.front()][gene];
      if (first == 0 || (all_in_order && cases.rows[replicates.back()][gene] != 0)) continue;
      refuse(
          "{}: the clock restarts each day and gene {} lacks some rows, so their days are not "
          "known. Add the rows with NA, or a column 'day'; or give --repeats replicates",
          frame.grid.place(frame.rows[first - 1]), shown(catalogue.ids[gene]));
    }
  }
}

}  // namespace

bool is_long_form(const Frame& frame, const TableOptions& options) {
  constexpr std::size_t narrow = 12, widest = 100;
  if (frame.columns.size() < 3 || frame.columns.size() > widest) return false;
  const LongColumns found = find_columns(frame, options);
  if (!found.samples || found.genes.empty() || found.values.empty() ||
      !ids_repeat(frame, found.genes.front())) {
    return false;
  }
  const std::string title = lowercase(frame.title(found.genes.front()));
  const bool surely_ids =
      !options.id_column.empty() || (names_gene(title) && !is_one_of(title, {"id", "name"}));
  return surely_ids || (found.one_measure && frame.columns.size() <= narrow);
}

void read_long_form(const Frame& frame, const TableOptions& options, Table& table) {
  const Grid& grid = frame.grid;
  LongColumns found = find_columns(frame, options);
  if (!options.samples.value_column.empty()) {
    found.values = {frame.chosen(options.samples.value_column, "--value-column")};
    found.one_measure = true;
  }
  if (found.genes.empty() || !found.one_measure || found.genes.front() == found.values.front()) {
    refuse(
        "{}: long form needs one column each for the gene, the time and the value. Name them with "
        "--id-column, --time-column and --value-column",
        frame.header_place());
  }
  const std::size_t gene_column = found.genes.front();
  const std::vector<std::size_t>& value_columns = found.values;
  frame.require_full_rows(std::max(gene_column, value_columns.back()));
  Catalogue& catalogue = table.catalogue;
  catalogue.layout = "long form";
  catalogue.value_title = frame.title(value_columns.front());
  catalogue.ids_from = "column " + shown(frame.name(gene_column));
  const FilledColumn ids(frame, gene_column, catalogue.notes);
  const Genes genes(frame, ids);
  for (const std::size_t i : genes.first) catalogue.ids.emplace_back(ids[i]);

  std::vector<std::size_t> described, unknown;
  std::vector<FilledColumn> descriptions;
  for (const std::size_t column : frame.columns) {
    if (column == gene_column || std::ranges::count(value_columns, column) > 0) continue;
    catalogue.skipped.push_back(frame.name(column));
    const FilledColumn cells(frame, column, catalogue.notes);
    const bool chosen = options.samples.names_column(frame.name(column), column + 1);
    if (!chosen && constant_within(genes, cells)) {
      TextColumn& carried = catalogue.annotation.emplace_back(TextColumn{frame.name(column)});
      for (const std::size_t i : genes.first) carried.cells.emplace_back(cells[i]);
    } else if (surely_describes(frame, column, options.samples)) {
      described.push_back(column);
      descriptions.push_back(cells);
    } else {
      unknown.push_back(column);
    }
  }
  for (const std::size_t column : unknown) {
    std::vector<std::string> said_already;
    const FilledColumn cells(frame, column, said_already);
    // In qPCR each gene has wells of its own.
    const std::string& title = frame.title(column);
    const bool harmless = (frame.numeric(column) && !names_class(title)) ||
                          names_replicate(title) || names_bookkeeping(title);
    if (!belongs_to_samples(frame, genes, descriptions, cells, harmless)) continue;
    described.push_back(column);
    descriptions.push_back(cells);
  }

  const std::size_t count = catalogue.ids.size();
  const Cases cases(frame, genes, descriptions, count,
                    std::min(limits::samples, limits::cells / count));
  if (cases.rows.size() > limits::samples) {
    refuse(
        "{}: its rows are of more samples than the limit of {}. If each series has times of its "
        "own, round them to those of the readings; otherwise split the input",
        grid.name, limits::samples);
  }
  check_size(count, cases.rows.size() * value_columns.size(), grid.name);
  catalogue.pairs_in_doubt = cases.pairs_in_doubt();
  Roster roster = roster_of_columns(frame, described, options.samples);
  const std::vector<std::size_t> order = in_sampling_order(cases, count, roster);
  for (std::size_t d = 0; d < described.size(); ++d) {
    for (const std::size_t c : order)
      roster.columns[d].cells.emplace_back(descriptions[d][cases.examples[c]]);
  }
  if (value_columns.size() > 1) repeat_for_each(frame, value_columns, roster);
  name_samples(roster);
  const bool all_in_order = std::ranges::all_of(roster.samples, &SampleCandidate::in_order);
  const Samples samples = find_samples(std::move(roster), options.samples);
  if (samples.unwrapped) require_every_day(frame, cases, catalogue, all_in_order);
  adopt_samples(samples, catalogue);
  if (const std::size_t unused = order.size() * value_columns.size() - samples.indices.size();
      unused > 0) {
    catalogue.notes.push_back(
        fmt::format("The rows of {} were left out.", counted(unused, "sample")));
  }

  NumberReader number(grid, frame.rows, value_columns, options.numbers);
  table.values.reserve(count * samples.indices.size());
  for (std::size_t gene = 0; gene < count; ++gene) {
    for (const std::size_t sample : samples.indices) {
      const std::size_t row = cases.rows[order[sample % order.size()]][gene];
      const std::size_t column = value_columns[sample / order.size()];
      table.values.push_back(row == 0 ? NAN : number(frame.rows[row - 1], column));
    }
  }
  add_notes(number.finish(), catalogue);
}

}  // namespace gpcycle
