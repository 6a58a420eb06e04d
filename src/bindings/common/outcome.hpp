#pragma once

#include <map>
#include <span>

#include "data/column.hpp"

namespace gpcycle::bindings {

/// A column of a data frame. A missing number is NaN, and missing text is empty.
struct FrameColumn {
  enum class Kind { numbers, wholes, texts };
  std::string name;
  Kind kind = Kind::numbers;
  std::vector<double> numbers{};
  std::vector<std::string> texts{};
};
using DataFrame = std::vector<FrameColumn>;

DataFrame frame_of(const std::vector<Column>& columns, std::span<const std::size_t> rows);

/// What a call gives back. It is plain data, so that a language can save it and load it again.
struct Outcome {
  std::map<std::string, DataFrame> frames;
  std::map<std::string, std::string> texts;
  std::map<std::string, std::vector<std::string>> lists;
  /// Genes in input order by samples in time order, as they were analysed.
  std::vector<double> values;
  /// A record of one size for each gene, in input order, which curves_of() turns into curves.
  std::string records;
  std::vector<double> grid;  ///< the times of those curves
  std::string report;        ///< empty if none was asked for
};

}  // namespace gpcycle::bindings
