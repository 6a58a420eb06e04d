#pragma once

#include <string>
#include <vector>

#include "model/decomposition.hpp"
#include "study/comparison/comparison_test.hpp"
#include "study/simulation/benchmark.hpp"

namespace gpcycle {

// Figures that stand alone, each as the text of an SVG file.

/// A series with its fit and the fit's two parts, in the data's units.
struct PartsPlot {
  std::string title, subtitle, time_label, value_label;
  bool dated = false;  ///< times are days from 1970-01-01
  std::vector<double> times, values;
  std::vector<double> held_out_times, held_out_values;
  std::vector<double> grid;
  Decomposition parts;
  /// If not empty: the averaged rhythm on the grid, and the time of one of its peaks.
  std::vector<double> rhythm;
  double peak_time = no_value;
  /// The parts are the rhythm and the baseline, and have no bands.
  bool of_the_rhythm = false;
};

std::string draw_parts(const PartsPlot& plot);
/// Whether a file that starts so was drawn by draw_parts, and has not been saved by an editor
/// since.
bool is_parts_plot(std::string_view start);

/// A Matérn kernel beside its periodic and aperiodic parts, for several length scales.
struct KernelCurves {
  double lengthscale;
  std::vector<double> whole, periodic;
};
std::string draw_kernel_split(const std::vector<double>& times, double anchor,
                              const std::vector<KernelCurves>& curves);

/// Each test function with the first repeat's data and fits.
std::string draw_benchmark(const benchmark::Outcome& outcome, std::uint64_t seed);

/// "Time (h)", or "Time" if the unit is not known.
std::string with_unit(const std::string& quantity, const std::string& unit);

struct ConditionsPlot {
  std::string title, subtitle, time_unit, value_label;
  std::vector<std::string> conditions;
};

/// One gene's values and curves, with the conditions overlaid, as the text of an SVG file.
std::string draw_conditions(const ComparisonTest& test, std::span<const double> raw_values,
                            const ConditionsPlot& labels);
/// Whether a file that starts so was drawn by draw_conditions.
bool is_conditions_plot(std::string_view start);

/// A condition's fitted curve, on a grid from the record's start to its end.
std::vector<double> curve_of(const ConditionRhythm& rhythm, double period,
                             const std::vector<double>& grid);

}  // namespace gpcycle
