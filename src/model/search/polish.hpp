#pragma once

#include <functional>

#include "model/search/coordinates.hpp"

namespace gpcycle {

/// Finishes a fit with NLopt and returns the best point that it saw. `curvatures`, the
/// rough second derivatives along the axes, set the scale of its first step.
Evaluation polish(const Coordinates& coordinates, const Point& start, const Point& curvatures,
                  const std::function<Evaluation(const Point&)>& evaluate);

}  // namespace gpcycle
