#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/dataset.hpp"

namespace gpcycle {

/// A column of an output table: `text` is set, or else `number`, which gives NaN for no value.
struct Column {
  std::string name;
  std::function<double(std::size_t)> number;
  std::function<std::string_view(std::size_t)> text;
  /// How finely a number is written as text.
  enum class Precision { whole, seven_digits, full } precision = Precision::seven_digits;
};

Column text_column(std::string name, const std::vector<std::string>& cells);

/// 0, 1, 2, and so on.
std::vector<std::size_t> first_rows(std::size_t count);

/// Adds the genes' annotation. A column whose title is taken gets "annotation_" in front.
void add_annotation(const Catalogue& catalogue, std::vector<Column>& columns);

struct ResultTable {
  std::string name;  ///< of its file, without the ending, and of any group in results.h5
  std::vector<Column> columns;
  std::vector<std::size_t> rows;  ///< in the order in which they are shown
};

}  // namespace gpcycle
