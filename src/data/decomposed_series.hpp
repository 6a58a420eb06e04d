#pragma once

#include <optional>

#include "data/time_series.hpp"
#include "study/forecast/forecast.hpp"
#include "study/testing/columns.hpp"

namespace gpcycle {

/// What can be chosen about a decomposition.
struct DecompositionOptions {
  std::optional<Range> period;  ///< required; it replaces that of the settings
  ForecastSettings settings;
  std::optional<std::size_t> train;
  std::size_t holdout = 0;

  /// Throws std::invalid_argument without a period.
  void validate() const;
};

/// A series that is split into the rows to fit and those to hold out, and then fitted.
class DecomposedSeries {
 public:
  struct Rows {
    std::vector<double> times, values;
  };

  /// Keeps a reference to the series, whose times ascend. Throws std::invalid_argument if it cannot
  /// be fitted.
  DecomposedSeries(const TimeSeries& whole, const DecompositionOptions& options,
                   const std::string& name);

  /// What follows needs this first.
  void solve();

  /// Those of curves.tsv and points.tsv. They refer to this object.
  [[nodiscard]] std::vector<ResultTable> tables() const;
  /// The fitted parameters, in the data's units, by name.
  [[nodiscard]] std::vector<std::pair<std::string, double>> parameters() const;
  /// The series' mean and SD, the deviance, the ratios and the hold-out's score, by name.
  [[nodiscard]] std::vector<std::pair<std::string, double>> measures() const;
  /// The period, the ratio and the noise, in one line.
  [[nodiscard]] std::string findings() const;
  /// Doubts about the choices, known before the fit.
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// How many rows there are, and how many are fitted.
  [[nodiscard]] std::string reading() const;

  const TimeSeries& series;
  const Rows known, hidden;
  Forecast forecast;
  std::vector<double> grid;
  Decomposition on_grid;

 private:
  Range period_;
  Decomposition at_rows_;
  std::vector<std::string> grid_dates_, row_dates_;
};

}  // namespace gpcycle
