#pragma once

#include <functional>

#include "data/finished_run.hpp"

namespace gpcycle {

/// Gives the packed curves of these genes, which ascend.
using CurveSource = std::function<std::vector<std::string>(std::span<const std::size_t>)>;

/// The genes as the page's script reads them (see page/data.js).
struct GeneData {
  GeneData(const FinishedRun& results, const CurveSource& curves);

  std::string description;  ///< JSON: ids, annotation, the design and the layout of the other two
  std::string columns;      ///< base64: the table's numbers, a column at a time
  std::string plots;        ///< base64: for each plotted gene its values and its packed curves
  std::size_t listed = 0, plotted = 0;
};

}  // namespace gpcycle
