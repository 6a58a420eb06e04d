#include "io/tables/table.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/samples/sample_facts.hpp"
#include "io/samples/time_label.hpp"
#include "io/system/bytes.hpp"

namespace gpcycle {
namespace {

// Numbers alone could be gene ids, so they need a title that says "time", or even steps.
bool first_column_holds_times(const Frame& frame) {
  if (frame.rows.size() > 4 * limits::samples) return false;
  std::vector<double> values;
  bool marked = true;
  for (const std::size_t row : frame.rows) {
    const auto label = parse_time_label(frame.grid.cell(row, frame.columns.front()));
    if (!label) return false;
    values.push_back(label->value);
    marked = marked && (!label->marker.empty() || !label->unit.empty());
  }
  const auto [low, high] = std::ranges::minmax(values);
  const bool serial = high - low == static_cast<double>(values.size() - 1) && low == 1;
  return marked ||
         (!names_gene(frame.title(frame.columns.front())) && !serial && evenly_stepped(values));
}

Layout find_layout(const Frame& frame, const TableOptions& options) {
  const bool titled_time = titled_time_column(frame).has_value();
  const bool across =
      names_hold_times(column_candidates(frame, {frame.columns.begin() + 1, frame.columns.end()}));
  if (!across && find_long_columns(frame, options.samples)) return Layout::long_form;
  const bool stated = !options.samples.times.empty() || !options.samples.sheet_path.empty();
  if (titled_time && (!across || first_column_holds_times(frame))) return Layout::times_in_rows;
  if (across) return Layout::genes_in_rows;
  const bool samples_down = stated && names_sample(frame.title(frame.columns.front()));
  return samples_down || (!stated && first_column_holds_times(frame)) ? Layout::times_in_rows
                                                                      : Layout::genes_in_rows;
}

// Without a header the first gene's values would pass for times. Real times ascend or step
// evenly, or stand beside a title such as "gene".
bool header_is_data(const Frame& frame) {
  const std::string& corner = frame.title(frame.columns.front());
  if (corner.empty() || names_gene(corner) || names_time(corner)) return false;
  std::vector<double> values;
  for (std::size_t i = 1; i < frame.columns.size(); ++i) {
    const std::string& title = frame.title(frame.columns[i]);
    if (const auto value = parse_any_number(title)) {
      values.push_back(*value);
    } else if (!is_missing(title) && frame.numeric(frame.columns[i])) {
      return false;
    }
  }
  return values.size() > 2 && !std::ranges::is_sorted(values) && !evenly_stepped(values);
}

void require_whole_geo_matrix(const Grid& grid) {
  bool open = false;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    const std::string_view first = grid.cell(row, 0);
    if (first.starts_with("!series_matrix_table_")) open = first.ends_with("begin");
  }
  if (open)
    refuse("{}: the series matrix has no end mark, so it is truncated. Download it again",
           grid.name);
}

}  // namespace

void check_ids(Catalogue& catalogue, const std::string& name) {
  std::size_t unnamed = 0;
  for (std::size_t i = 0; i < catalogue.ids.size(); ++i) {
    std::string& id = catalogue.ids[i];
    if (id.size() > limits::id_bytes) {
      refuse("{}: the id of gene {}, {}, is past the limit of {} bytes. Shorten it", name, i + 1,
             shown(id), limits::id_bytes);
    }
    if (!id.empty()) continue;
    id = fmt::format("unnamed_{}", i + 1);
    ++unnamed;
  }
  if (unnamed > 0) {
    catalogue.notes.push_back(counted(unnamed, "gene") +
                              " had no id, and got one from its position.");
  }
  note_repeated_ids(catalogue);
}

std::optional<std::size_t> titled_time_column(const Frame& frame) {
  for (const std::size_t column : frame.columns) {
    // Further along, a title such as T is more likely a gene.
    const bool clear = column < 6 || frame.title(column).size() > 3;
    const std::string_view first = frame.grid.cell(frame.rows.front(), column);
    if (clear && names_time(frame.title(column)) && parse_time_label(first)) return column;
  }
  return std::nullopt;
}

SampleCandidate describe_sample(const Frame& frame, std::size_t row,
                                const std::vector<std::size_t>& descriptions,
                                std::size_t time_column, const SampleOptions& options) {
  const std::string time(frame.grid.cell(row, time_column));
  if (time.empty())
    refuse("{}: the time is missing. Fill it in, or remove the row",
           frame.grid.place(row, time_column));
  SampleCandidate sample;
  for (const std::size_t column : descriptions) {
    const std::string& title = frame.title(column);
    sample.facts.push_back({title, std::string(frame.grid.cell(row, column))});
    if (options.explains(title)) continue;
    if (names_sample(title)) sample.alias = frame.grid.cell(row, column);
    // The words keep a replicate's tag from passing for a condition, and the other way round.
    if (!sample.name.empty()) sample.name += '_';
    if (names_replicate(title)) sample.name += "rep_";
    if (names_condition(title) && frame.numeric(column)) sample.name += title;
    sample.name += frame.grid.cell(row, column);
  }
  if (sample.name.empty())
    sample.name = time;
  else
    sample.time_text = time;
  return sample;
}

void add_notes(const std::vector<std::string>& notes, Catalogue& catalogue) {
  catalogue.notes.insert(catalogue.notes.end(), notes.begin(), notes.end());
}

void adopt_samples(const Samples& samples, Catalogue& catalogue) {
  catalogue.samples = table_of(samples);
  add_notes(samples.notes, catalogue);
}

void check_size(std::size_t genes, std::size_t samples, const std::string& name) {
  if (genes == 0) refuse("{}: there are no genes. Check that the file is whole", name);
  if (genes > limits::genes || samples > limits::samples || genes * samples > limits::cells) {
    refuse(
        "{}: {} genes by {} samples are past the limit of {} genes, {} samples and {} values. "
        "Split the input",
        name, genes, samples, limits::genes, limits::samples, limits::cells);
  }
}

std::unique_ptr<Table> interpret_table(const Grid& grid, const TableOptions& options) {
  require_whole_geo_matrix(grid);
  std::optional<Frame> frame(std::in_place, grid);
  if (frame->rows.empty()) {
    refuse("{}: there is a header but no rows of values. Check that the file is whole",
           frame->header_place());
  }
  const Layout layout =
      options.layout == Layout::automatic ? find_layout(*frame, options) : options.layout;
  if (layout == Layout::genes_in_rows && header_is_data(*frame)) {
    if (options.samples.times.empty()) {
      refuse(
          "{}: this looks like a gene's values, not a header of times. Give --times, or add a "
          "header that starts with 'id'",
          frame->header_place());
    }
    frame.emplace(grid, Frame::Header::absent);
    frame->notes.emplace_back("There is no header: the first row was read as a gene.");
  }

  auto table = std::make_unique<Table>();
  table->catalogue.notes = frame->notes;
  table->catalogue.checksum = grid.checksum;
  if (layout == Layout::long_form) {
    read_long_form(*frame, options, *table);
  } else if (layout == Layout::times_in_rows) {
    read_times_in_rows(*frame, options, *table);
  } else {
    read_genes_in_rows(*frame, options, *table);
  }
  check_ids(table->catalogue, grid.name);
  return table;
}

std::unique_ptr<Table> read_table(const std::string& path, const TableOptions& options) {
  return within_memory(input_name(path),
                       [&] { return interpret_table(read_grid(path, options.file), options); });
}

}  // namespace gpcycle
