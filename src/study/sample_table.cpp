#include "study/sample_table.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/require.hpp"
#include "base/sort.hpp"

namespace gpcycle {
namespace {

void require_length(std::string_view name, std::size_t length, std::size_t samples) {
  if (length == samples) return;
  refuse("the sample table has {} but {} in {}. Give one for each sample", counted(samples, "time"),
         counted(length, "value"), shown(name));
}

[[noreturn]] void refuse_second(const std::string& name) {
  refuse("the sample table has two columns named {}. Rename one", shown(name));
}

void add_column(SampleTable& table, SampleTable::Column column) {
  require_length(column.name, column.cells.size(), table.size());
  if (table.find(column.name) != nullptr) refuse_second(column.name);
  table.columns.push_back(std::move(column));
}

template <typename T>
std::vector<T> picked(const std::vector<T>& items, std::span<const std::size_t> indices) {
  std::vector<T> kept;
  for (std::size_t i = 0; i < indices.size() && !items.empty(); ++i) {
    kept.push_back(items[indices[i]]);
  }
  return kept;
}

}  // namespace

bool is_subject_word(std::string_view word) {
  return is_one_of(word, {"subject", "subjectid", "subj", "patient", "donor", "participant",
                          "individual", "person", "volunteer", "animal", "mouse", "rat"});
}

std::string SampleTable::name(std::size_t sample) const {
  return sample < names.size() ? names[sample] : std::to_string(sample + 1);
}

void SampleTable::add_words(std::string name, std::vector<std::string> cells) {
  add_column(*this, {std::move(name), std::move(cells), {}});
}

void SampleTable::add_numbers(std::string name, std::vector<double> numbers) {
  std::vector<std::string> cells(numbers.size());
  std::ranges::transform(numbers, cells.begin(), [](double number) {
    return std::isnan(number) ? "" : fmt::format("{}", number);
  });
  add_column(*this, {std::move(name), std::move(cells), std::move(numbers)});
}

const SampleTable::Column* SampleTable::find(std::string_view name) const {
  const auto found = std::ranges::find(columns, name, &Column::name);
  return found == columns.end() ? nullptr : &*found;
}

std::vector<std::string> SampleTable::levels(std::string_view name) const {
  std::vector<std::string> distinct;
  const Column* column = find(name);
  if (column == nullptr) return distinct;
  for (const std::string& cell : column->cells) {
    if (std::ranges::count(distinct, cell) == 0) distinct.push_back(cell);
  }
  return distinct;
}

SampleTable SampleTable::rows(std::span<const std::size_t> indices) const {
  validate();
  require(std::ranges::all_of(indices, [&](std::size_t row) { return row < size(); }),
          "a row is past the end of the sample table");
  SampleTable kept{picked(times, indices), picked(names, indices), time_unit};
  for (const Column& column : columns) {
    kept.columns.push_back(
        {column.name, picked(column.cells, indices), picked(column.numbers, indices)});
  }
  return kept;
}

std::vector<std::size_t> SampleTable::time_order() const {
  validate();
  std::vector<std::size_t> order = indices(size());
  sort_by(order, [&](std::size_t i) { return times[i]; });
  return order;
}

void SampleTable::validate() const {
  for (std::size_t i = 0; i < size(); ++i) {
    if (std::isfinite(times[i])) continue;
    refuse("the time of sample {} is {}. Give it a time, or leave it out", i + 1, times[i]);
  }
  if (!is_one_of(time_unit, {"", "s", "min", "h", "d"})) {
    refuse("the times cannot be in {}. Give s, min, h or d", shown(time_unit));
  }
  if (!names.empty()) require_length("names", names.size(), size());
  for (const Column& column : columns) {
    require_length(column.name, column.cells.size(), size());
    if (column.numeric()) require_length(column.name, column.numbers.size(), size());
    if (find(column.name) != &column) refuse_second(column.name);
  }
}

}  // namespace gpcycle
