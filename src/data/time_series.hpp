#pragma once

#include <string>
#include <vector>

namespace gpcycle {

/// One series, with a row for each row of the table.
struct TimeSeries {
  std::vector<double> times;
  std::vector<double> values;  ///< NaN where missing
  std::string time_title, value_title;
  /// The times were dates, and are in days from 1970-01-01.
  bool dated = false;
  std::vector<std::string> notes;

  /// Rows of one time keep their order.
  void sort_by_time();
};

/// Days from 1970-01-01 as a date, with the time unless it is midnight.
std::string iso_date(double days);

}  // namespace gpcycle
