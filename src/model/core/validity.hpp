#pragma once

#include <span>

#include "model/series.hpp"
#include "model/settings.hpp"

// What the installed entry points ask of their arguments. Each throws std::invalid_argument.
namespace gpcycle {

void require_valid(const Design& design);
/// The series may have no value.
void require_valid(const Series& series);
void require_valid(const Model& model);
void require_valid(const Bounds& bounds);
/// A part without variance may have any length scale.
void require_valid(const Parameters& parameters);

/// A valid series with at least one value.
void require_observed(const Series& series);

/// That the model, at these parameters, is a Gaussian process at these times.
void require_process(const Model& model, const Parameters& parameters,
                     std::span<const double> times);
/// The same anywhere within the bounds.
void require_process(const Model& model, const Bounds& bounds, std::span<const double> times);

}  // namespace gpcycle
