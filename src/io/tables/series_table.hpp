#pragma once

#include "data/time_series.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {

struct SeriesOptions {
  FileOptions file;
  NumberOptions numbers;
  /// A title, or a position from 1. They may be empty if the table leaves no doubt.
  std::string time_column, value_column;
};

/// By ascending time.
TimeSeries read_series(const std::string& path, const SeriesOptions& options);

}  // namespace gpcycle
