#include "io/tables/series_table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/cells/dates.hpp"
#include "io/cells/frame.hpp"
#include "io/samples/time_reading.hpp"

namespace gpcycle {
namespace {

std::size_t chosen_column(const Frame& frame, const std::string& choice, std::string_view option) {
  for (const std::size_t column : frame.columns) {
    if (lowercase(frame.title(column)) == lowercase(choice)) return column;
  }
  for (const std::size_t column : frame.columns) {
    if (std::to_string(column + 1) == choice) return column;
  }
  refuse("{}: there is no column {}. Give {} a title or a position from 1 to {}",
         frame.header_place(), shown(choice), option, frame.columns.back() + 1);
}

std::pair<std::size_t, std::size_t> find_columns(const Frame& frame, const SeriesOptions& options) {
  std::optional<std::size_t> time = frame.find(names_time);
  std::optional<std::size_t> value = frame.find(names_value);
  if (!options.time_column.empty())
    time = chosen_column(frame, options.time_column, "--time-column");
  if (!options.value_column.empty())
    value = chosen_column(frame, options.value_column, "--value-column");
  if (!time && frame.columns.size() == 2) time = frame.columns[value == frame.columns[0] ? 1 : 0];
  if (time && !value) {
    std::vector<std::size_t> numeric = frame.columns;
    std::erase_if(numeric,
                  [&](std::size_t column) { return column == time || !frame.numeric(column); });
    if (numeric.size() == 1) value = numeric.front();
  }
  if (!time || !value || time == value) {
    refuse(
        "{}: it is not clear which of its {} hold the times and the values. Choose them with "
        "--time-column and --value-column, by title or position",
        frame.grid.name, counted(frame.columns.size(), "column"));
  }
  return {*time, *value};
}

void read_times(const Frame& frame, std::size_t column, const NumberOptions& numbers,
                TimeSeries& series) {
  const Grid& grid = frame.grid;
  const std::string_view first = grid.cell(frame.rows.front(), column);
  series.dated = parse_iso_date(first).has_value();
  if (looks_numeric(first)) {
    NumberReader number(grid, frame.rows, {column}, {numbers.decimal});
    for (const std::size_t row : frame.rows) series.times.push_back(number(row, column));
    static_cast<void>(number.finish());
  } else if (series.dated) {
    for (const std::size_t row : frame.rows) {
      series.times.push_back(parse_iso_date(grid.cell(row, column)).value_or(NAN));
    }
  } else {
    std::vector<TimeLabel> labels;
    for (const std::size_t row : frame.rows) {
      const auto label = parse_time_label(grid.cell(row, column));
      labels.push_back(label && label->before.empty() && label->after.empty() ? *label
                                                                              : TimeLabel{NAN});
    }
    Samples samples;
    convert_units(labels, "", samples);
    series.times = samples.times;
  }
  for (std::size_t i = 0; i < frame.rows.size(); ++i) {
    if (std::isfinite(series.times[i])) continue;
    refuse("{}: {} is not a time. Write a number, or a date as in 2024-03-01",
           grid.place(frame.rows[i], column), shown(grid.cell(frame.rows[i], column)));
  }
}

// A code such as -99.99 taken as a measurement would wreck the fit without a word.
void refuse_unstated_codes(const Frame& frame, std::size_t column,
                           const std::vector<double>& values) {
  const auto is_code = [](double value) {
    return std::ranges::count(
               std::initializer_list<double>{-99, -99.9, -99.99, -999, -999.9, -999.99, -9999},
               value) > 0;
  };
  const auto code = std::ranges::find_if(values, is_code);
  if (code == values.end() || std::ranges::any_of(values, [&](double value) {
        return !is_code(value) && value < *code / 2;
      })) {
    return;
  }
  refuse(
      "{}: {} looks like a code for a missing value. If it is, give --missing={}; if it is a "
      "measurement, give --missing NA",
      frame.grid.place(frame.rows[code - values.begin()], column), *code, *code);
}

bool is_row_of_values(const Frame& frame) {
  return std::ranges::any_of(frame.columns, [&](std::size_t column) {
    const std::string_view cell = frame.grid.cell(frame.rows.front(), column);
    return looks_numeric(cell) || parse_iso_date(cell);
  });
}

}  // namespace

TimeSeries read_series(const std::string& path, const SeriesOptions& options) {
  const Grid grid = read_grid(path, options.file);
  const Frame titled(grid);
  const bool commented = titled.header_row && grid.is_comment(*titled.header_row);
  const Frame bare(grid, Frame::Header::absent);
  const Frame& frame = !commented && is_row_of_values(bare) ? bare : titled;
  if (frame.rows.empty())
    refuse("{}: there are no rows of values. Check that the file is whole", grid.name);
  const auto [time_column, value_column] = find_columns(frame, options);
  frame.require_full_rows(std::max(time_column, value_column));

  TimeSeries series;
  series.time_title = frame.title(time_column).empty() ? "time" : frame.title(time_column);
  series.value_title = frame.title(value_column).empty() ? "value" : frame.title(value_column);
  read_times(frame, time_column, options.numbers, series);
  NumberReader number(grid, frame.rows, {value_column}, options.numbers);
  for (const std::size_t row : frame.rows) series.values.push_back(number(row, value_column));
  if (options.numbers.missing.empty()) refuse_unstated_codes(frame, value_column, series.values);
  series.notes = frame.notes;
  for (std::string& note : number.finish()) series.notes.push_back(std::move(note));

  std::vector<std::pair<double, double>> points;
  for (std::size_t i = 0; i < series.times.size(); ++i)
    points.emplace_back(series.times[i], series.values[i]);
  std::ranges::stable_sort(points, {}, [](const auto& point) { return point.first; });
  for (std::size_t i = 0; i < points.size(); ++i)
    std::tie(series.times[i], series.values[i]) = points[i];
  return series;
}

}  // namespace gpcycle
