#pragma once

#include "base/matrix.hpp"

namespace gpcycle {

/// P(Σ aⱼ χ²₁ > b χ²_ν) for independent χ²s and b > 0. The aⱼ may have either sign. It is a
/// saddlepoint approximation, which is within a tenth of the value however far out the tail is.
double quadratic_tail(const Vector& a, double b, double degrees);

/// The Cauchy combination of two p-values (Liu and Xie 2020), which holds whatever their
/// dependence. `share` is the first one's weight.
double combined_p_value(double first, double second, double share);

}  // namespace gpcycle
