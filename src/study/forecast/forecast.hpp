#pragma once

#include "model/decomposition.hpp"

namespace gpcycle {

struct ForecastSettings {
  Model model;  ///< its smoothness and harmonics; the rest follows from the data
  Range period;
  Parts parts = Parts::separate;
  bool constant = false, linear = false;
  double horizon = 0;  ///< how far to predict past the last time
  int starts = 24;
  int draws = 1000;
  std::uint64_t seed = 1;
};

/// The analysis of one series of any scale, whose bounds follow from its times and values.
class Forecast {
 public:
  /// Throws std::invalid_argument if the series cannot be fitted. The times ascend.
  /// The model's domain reaches over `later_times` and the horizon beyond them.
  Forecast(std::span<const double> times, std::span<const double> values,
           std::span<const double> later_times, const ForecastSettings& settings);

  /// Fits the model, and scores it on values that it has not seen.
  void solve(std::span<const double> held_out_times, std::span<const double> held_out_values);

  /// Even times from the first to the end of the forecast, close enough to draw.
  [[nodiscard]] std::vector<double> grid() const;
  [[nodiscard]] Decomposition at(std::span<const double> times) const;
  [[nodiscard]] Parameters parameters_in_data_units() const;

  Series series;
  Model model;
  Fit fit;  ///< on the standardised scale
  Ratio ratio;
  std::size_t held_out_points = 0;
  double held_out_rmse = no_value;

 private:
  ForecastSettings settings_;
  Range extent_;
  Bounds bounds_;
};

}  // namespace gpcycle
