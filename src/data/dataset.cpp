#include "data/dataset.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "study/design/technical.hpp"

namespace gpcycle {
namespace {

void note_repeated_ids(Catalogue& catalogue) {
  // Sorting hashes first keeps nearly all comparisons away from the strings.
  std::vector<std::pair<std::size_t, std::string_view>> hashed;
  hashed.reserve(catalogue.ids.size());
  for (const std::string& id : catalogue.ids) hashed.emplace_back(std::hash<std::string>()(id), id);
  std::ranges::sort(hashed);
  std::vector<std::string> repeated;
  for (std::size_t i = 1; i < hashed.size(); ++i) {
    if (hashed[i] == hashed[i - 1] && (i == 1 || hashed[i] != hashed[i - 2])) {
      repeated.emplace_back(hashed[i].second);
    }
  }
  if (repeated.empty()) return;
  std::ranges::sort(repeated);
  catalogue.notes.push_back(fmt::format(
      "{} ({}); each row is analysed on its own.{}", counted(repeated.size(), "repeated id"),
      listed(repeated),
      with_files(catalogue.annotation.empty() ? "" : " --id-column names another column of ids.")));
}

}  // namespace

void Table::read(std::size_t first, std::span<double> out) const {
  std::copy_n(&values[first * samples()], out.size(), out.begin());
}

std::vector<std::size_t> Dataset::find(const std::string& name) const {
  return find_genes(catalogue, name);
}

std::unique_ptr<Table> merge_technical(const Dataset& dataset, const Options& options) {
  const TechnicalSets sets(dataset.catalogue.samples, options);
  const std::size_t samples = sets.samples.size();
  auto table = std::make_unique<Table>();
  table->catalogue = dataset.catalogue;
  table->catalogue.samples = sets.samples;
  table->catalogue.notes.push_back(sets.note);
  table->values.resize(dataset.genes() * samples);
  dataset.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    sets.merge(values, std::span(table->values).subspan(gene * samples, samples));
  });
  return table;
}

std::string describe(const Catalogue& catalogue, std::size_t missing_cells) {
  std::map<double, int> replicates;
  for (const double time : catalogue.samples.times) ++replicates[time];
  int fewest = replicates.begin()->second;
  int most = fewest;
  for (const auto& [time, count] : replicates) {
    fewest = std::min(fewest, count);
    most = std::max(most, count);
  }
  std::string per_time = most == 1 ? "no replicates" : fmt::format("{} replicates", most);
  if (fewest != most) per_time = fmt::format("{} to {}", fewest, per_time);
  if (const auto conditions = conditions_in(catalogue.samples); conditions.size() > 1) {
    per_time = fmt::format("{} samples in {} conditions ({})", catalogue.samples.size(),
                           conditions.size(), listed(conditions));
  }
  const std::string skipped =
      catalogue.skipped.empty()
          ? "no columns skipped"
          : fmt::format("{} skipped ({})", counted(catalogue.skipped.size(), "column"),
                        listed(catalogue.skipped));
  return fmt::format("{}, {} times from {:g} to {:g}{}{}, {}, {}, {}; {}",
                     counted(catalogue.ids.size(), "gene"), replicates.size(),
                     catalogue.samples.times.front(), catalogue.samples.times.back(),
                     catalogue.samples.time_unit.empty() ? "" : " ", catalogue.samples.time_unit,
                     per_time, counted(missing_cells, "missing cell"), skipped, catalogue.layout);
}

std::vector<std::size_t> find_genes(const Catalogue& catalogue, const std::string& name) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < catalogue.ids.size(); ++i) {
    if (catalogue.ids[i] == name || "'" + catalogue.ids[i] == name) found.push_back(i);
  }
  if (!found.empty()) return found;
  const std::string word = lowercase(name);
  for (std::size_t i = 0; i < catalogue.ids.size(); ++i) {
    if (std::ranges::any_of(catalogue.annotation, [&](const TextColumn& column) {
          return column.cells[i] == name || std::ranges::count(words_of(column.cells[i]), word) > 0;
        })) {
      found.push_back(i);
    }
  }
  return found;
}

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

void check_size(std::size_t genes, std::size_t samples, const std::string& name) {
  if (genes == 0) refuse("{}: there are no genes. Check that the file is whole", name);
  if (genes > limits::genes || samples > limits::samples || genes * samples > limits::cells) {
    refuse(
        "{}: {} genes by {} samples are past the limit of {} genes, {} samples and {} values. "
        "Split the input",
        name, genes, samples, limits::genes, limits::samples, limits::cells);
  }
}

}  // namespace gpcycle
