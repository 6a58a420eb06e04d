#pragma once

#include "model/series.hpp"
#include "model/settings.hpp"

namespace gpcycle {

/// exact_deviance for a search, which has checked the model and the series already. Parameters that
/// a failed step has made meaningless are no fault of the caller, and have an infinite deviance.
double trial_deviance(const Model& model, const Series& series, const Parameters& parameters,
                      Parameters* gradient = nullptr);

}  // namespace gpcycle
