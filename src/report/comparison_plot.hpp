#pragma once

#include "study/comparison/comparer.hpp"

namespace gpcycle {

struct ConditionsPlot {
  std::string title, subtitle, time_unit, value_label;
  std::vector<std::string> conditions;
};

/// One gene's values and curves, with the conditions overlaid, as the text of an SVG file.
std::string draw_conditions(const Comparer& comparer, std::span<const double> raw_values,
                            const ConditionsPlot& labels);
/// Whether a file that starts so was drawn by draw_conditions.
bool is_conditions_plot(std::string_view start);

/// The times at which curves are drawn.
std::vector<double> curve_times(const ComparisonLayout& layout);

/// A condition's fitted curve, on a grid from the record's start to its end.
std::vector<double> curve_of(const ConditionRhythm& rhythm, double period,
                             const std::vector<double>& grid);

}  // namespace gpcycle
