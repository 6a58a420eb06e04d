#include "io/tables/joined_genes.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/sort.hpp"

namespace gpcycle {
namespace {

[[noreturn]] void refuse_repeated_id(const std::string& name, const std::string& id) {
  refuse(
      "{}: the id {} is repeated, so its rows cannot be matched with the other files'. Make the "
      "ids unique, or give all files the same rows",
      name, shown(id));
}

}  // namespace

// Files with the same rows are joined as they stand, even if an id is repeated.
std::vector<std::size_t> JoinedGenes::rows_for(const std::string& name, const Cells& ids) {
  if (parts_.empty()) joined_.ids = ids;
  if (ids == joined_.ids) return indices(ids.size());
  for (std::size_t row = rows_.size(); row < joined_.ids.size(); ++row) {
    if (!rows_.try_emplace(joined_.ids[row], row).second)
      refuse_repeated_id(parts_.front().name, joined_.ids[row]);
  }
  const std::size_t known = joined_.ids.size();
  std::vector<std::size_t> rows;
  std::vector<bool> taken(known + ids.size());
  for (const std::string& id : ids) {
    const auto [entry, added] = rows_.try_emplace(id, rows_.size());
    if (added) joined_.ids.push_back(id);
    if (taken[entry->second]) refuse_repeated_id(name, id);
    taken[entry->second] = true;
    rows.push_back(entry->second);
  }
  if (std::ranges::min(rows) >= known) {
    refuse(
        "{} and {} have no id in common: theirs are like {} and {}. Leave out a file that is not "
        "of this experiment, or choose the ids with --id-column",
        parts_.front().name, name, shown(joined_.ids.front()), shown(ids.front()));
  }
  return rows;
}

// Where files disagree about a gene, the first that has a cell for it holds, with a note.
void JoinedGenes::join_annotation(const std::string& name, const Catalogue& own,
                                  const std::vector<std::size_t>& rows) {
  for (auto column = own.annotation.begin(); column != own.annotation.end(); ++column) {
    // A file may repeat a title, and then its second goes with the others' second.
    auto earlier =
        std::ranges::count(own.annotation.begin(), column, column->name, &TextColumn::name);
    const auto found = std::ranges::find_if(joined_.annotation, [&](const TextColumn& other) {
      return other.name == column->name && earlier-- == 0;
    });
    TextColumn& target = found != joined_.annotation.end()
                             ? *found
                             : joined_.annotation.emplace_back(TextColumn{column->name});
    target.cells.resize(joined_.ids.size());
    std::size_t overruled = 0;
    for (std::size_t gene = 0; gene < rows.size(); ++gene) {
      std::string& cell = target.cells[rows[gene]];
      if (cell.empty()) cell = column->cells[gene];
      overruled += column->cells[gene].empty() || column->cells[gene] == cell ? 0 : 1;
    }
    if (overruled == 0) continue;
    remark(
        name,
        fmt::format(
            "It gives {} another {} than an earlier file does. The results have the earlier one.",
            counted(overruled, "gene"), shown(column->name)));
  }
}

void JoinedGenes::remark(const std::string& name, const std::string& note) {
  std::string key = note;
  if (const std::size_t at = key.find(name); at != npos) key.erase(at, name.size());
  const auto known = std::ranges::find(remarks_, key, &Remark::without_name);
  (known != remarks_.end() ? *known : remarks_.emplace_back(Remark{key, note}))
      .files.push_back(name);
}

void JoinedGenes::add(const std::string& name, const Dataset& file) {
  const Catalogue& own = file.catalogue;
  const std::vector<std::size_t> rows = rows_for(name, own.ids);
  const std::size_t genes = joined_.ids.size();
  const std::size_t first = samples_.size();
  check_size(genes, first + file.samples(), "the files together");
  if (parts_.empty()) {
    joined_.ids_from = own.ids_from;
    joined_.value_title = own.value_title;
    joined_.layout = own.layout;
  }
  if (joined_.layout != own.layout) joined_.layout = "in several layouts";
  joined_.pairs_in_doubt = joined_.pairs_in_doubt || own.pairs_in_doubt;
  for (const std::string& title : own.skipped) {
    if (std::ranges::count(joined_.skipped, title) == 0) joined_.skipped.push_back(title);
  }
  for (const std::string& note : own.notes) remark(name, note);
  join_annotation(name, own, rows);
  sum_.add(own.checksum);

  Part& part = parts_.emplace_back(Part{name, std::vector<bool>(genes)});
  samples_.resize(first + file.samples(), std::vector<double>(genes, NAN));
  file.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    part.present[rows[gene]] = true;
    for (std::size_t i = 0; i < values.size(); ++i) samples_[first + i][rows[gene]] = values[i];
  });
}

void JoinedGenes::note_absent_genes() {
  Cells each;
  for (Part& part : parts_) {
    part.present.resize(joined_.ids.size());
    const auto absent = std::ranges::count(part.present, false);
    if (absent == 0) continue;
    const auto example = std::ranges::find(part.present, false) - part.present.begin();
    each.push_back(
        fmt::format("{} lacks {}, such as {}", part.name, absent, shown(joined_.ids[example])));
  }
  if (each.empty()) return;
  joined_.notes.push_back(fmt::format("Of the {} in all the files, {}. {}",
                                      counted(joined_.ids.size(), "gene"), first_few(each, "; "),
                                      consequence_));
}

std::unique_ptr<Table> JoinedGenes::table(const std::vector<std::size_t>& samples) && {
  constexpr std::size_t most_remarks = 10;
  sort_by(
      remarks_, [](const Remark& each) { return each.files.size(); }, std::greater());
  for (const Remark& each : std::span(remarks_).first(std::min(remarks_.size(), most_remarks))) {
    const bool of_all = each.files.size() == parts_.size();
    const std::string where = of_all ? "Every file" : named_together(each.files);
    joined_.notes.push_back(each.text.starts_with(where) ? each.text : where + ": " + each.text);
  }
  if (remarks_.size() > most_remarks) {
    joined_.notes.push_back(
        fmt::format("The files have {}, which `gpcycle inspect` shows for a few files at a time.",
                    counted(remarks_.size() - most_remarks, "more note")));
  }
  note_absent_genes();
  const std::size_t genes = joined_.ids.size();
  for (TextColumn& column : joined_.annotation) column.cells.resize(genes);
  joined_.checksum = sum_.hex();
  joined_.layout = counted(parts_.size(), "file") + ", " + joined_.layout;

  auto table = std::make_unique<Table>();
  table->catalogue = std::move(joined_);
  table->values.reserve(genes * samples.size());
  for (std::size_t gene = 0; gene < genes; ++gene) {
    for (const std::size_t sample : samples)
      table->values.push_back(gene < samples_[sample].size() ? samples_[sample][gene] : NAN);
  }
  return table;
}

}  // namespace gpcycle
