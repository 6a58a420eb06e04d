#include "io/tables/table.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/samples/geo.hpp"
#include "io/system/bytes.hpp"
#include "io/tables/header_rows.hpp"
#include "io/tables/layout.hpp"

namespace gpcycle {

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

void add_notes(const std::vector<std::string>& notes, Catalogue& catalogue) {
  catalogue.notes.insert(catalogue.notes.end(), notes.begin(), notes.end());
}

void adopt_samples(const Samples& samples, Catalogue& catalogue) {
  catalogue.samples = samples.table;
  catalogue.listing = samples.listing;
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

std::unique_ptr<Table> interpret_table(const Grid& grid, TableOptions options) {
  options.samples = options.samples.prepared(options.file);
  require_matrix_table(grid);
  std::optional<Frame> frame(std::in_place, grid);
  if (frame->rows.empty()) {
    refuse("{}: there is a header but no rows of values. Check that the file is whole",
           frame->header_place());
  }
  frame->missing_codes = options.numbers.missing;
  stack_header_rows(*frame, options.samples);
  std::vector<std::string> notes;
  Layout layout = options.layout;
  if (header_is_a_sample(*frame, options)) {
    layout = Layout::times_in_rows;
    frame.emplace(grid, Frame::Header::absent);
    notes.emplace_back("There is no header: the first column was read as the times.");
  }
  if (layout == Layout::automatic) layout = find_layout(*frame, options, notes);
  if (layout == Layout::genes_in_rows && header_is_a_gene(*frame)) {
    if (options.samples.times.empty()) {
      refuse(
          "{}: this looks like a gene's values, not a header of times. Give --times, or add a "
          "header that starts with 'id'",
          frame->header_place());
    }
    frame.emplace(grid, Frame::Header::absent);
    notes.emplace_back("There is no header: the first row was read as a gene.");
  }

  auto table = std::make_unique<Table>();
  table->catalogue.notes = frame->notes();
  add_notes(notes, table->catalogue);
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
