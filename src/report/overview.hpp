#pragma once

#include "data/finished_run.hpp"
#include "model/series.hpp"
#include "report/svg.hpp"

namespace gpcycle {

/// A figure of a whole run. Without a drawing, the caption says why there is none.
struct Figure {
  std::string title, svg, caption;
};

constexpr const char* none_called = "No gene was called, so there is nothing to draw.";
constexpr Panel::Box figure_box{62, 22, 322, 208};
inline Svg figure_canvas(std::string_view title) { return {400, 300, title}; }

/// Equal bars over the axis, with the called genes' part of each in colour.
Panel draw_histogram(Svg& svg, const Axis& axis, const std::vector<double>& all,
                     const std::vector<double>& called);

/// Of a heat map's columns: halfway between the times.
std::vector<double> cell_edges(const Design& design);

/// The histograms of ratios and p-values, the called genes' phases and heat map, and their periods
/// against the reference's.
std::vector<Figure> overview_figures(const FinishedRun& results, RankBy rank_by);

}  // namespace gpcycle
