#pragma once

#include "io/cells/numbers.hpp"

namespace gpcycle {

struct SeriesOptions {
  FileOptions file;
  NumberOptions numbers;
  /// A title, or a position from 1. They may be empty if the table leaves no doubt.
  std::string time_column, value_column;
};

/// One series, by ascending time, with a row for each row of the table.
struct TimeSeries {
  std::vector<double> times;
  std::vector<double> values;  ///< NaN where missing
  std::string time_title, value_title;
  /// The times were dates, and are in days from 1970-01-01.
  bool dated = false;
  std::vector<std::string> notes;
};

TimeSeries read_series(const std::string& path, const SeriesOptions& options);

}  // namespace gpcycle
