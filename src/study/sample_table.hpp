#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gpcycle {

/// What is known of each sample: its name, its time, and any other named columns.
struct SampleTable {
  /// One fact about every sample, in words or in numbers.
  struct Column {
    std::string name;
    std::vector<std::string> cells;  ///< as text; empty where the fact is not known
    std::vector<double> numbers;     ///< empty for a column of words; NaN where not known

    [[nodiscard]] bool numeric() const { return !numbers.empty(); }
  };

  std::vector<double> times;         ///< in any order; replicates repeat a time
  std::vector<std::string> names{};  ///< may be left empty
  std::string time_unit{};           ///< "h", "min", "s" or "d"; empty if it is not known
  std::vector<Column> columns{};

  [[nodiscard]] std::size_t size() const { return times.size(); }

  /// A sample's name or, if it has none, its position from 1.
  [[nodiscard]] std::string name(std::size_t sample) const;

  /// Both throw std::invalid_argument if the name is taken, or the length is not size().
  void add_words(std::string name, std::vector<std::string> cells);
  void add_numbers(std::string name, std::vector<double> numbers);

  /// Null if there is no such column.
  [[nodiscard]] const Column* find(std::string_view name) const;

  /// The distinct cells of a column, in order of appearance; none if there is no such column.
  [[nodiscard]] std::vector<std::string> levels(std::string_view name) const;

  /// These rows, in this order.
  [[nodiscard]] SampleTable rows(std::span<const std::size_t> indices) const;
  /// The rows by ascending time, and otherwise as they stand.
  [[nodiscard]] std::vector<std::size_t> time_order() const;

  /// Throws std::invalid_argument unless the lengths agree, the times are finite, the unit is
  /// known and no two columns share a name.
  void validate() const;
};

/// Whether a word in lower case, such as "donor", stands for one who may be sampled repeatedly.
bool is_subject_word(std::string_view word);

}  // namespace gpcycle
