#pragma once

#include "study/design/terms.hpp"

namespace gpcycle {

/// Tells whether a straight line fits a series as well as a sinusoid does, by Akaike's criterion.
class TrendCheck {
 public:
  explicit TrendCheck(const TestedSamples& samples);

  /// `tested` has a value for each of those samples, or NaN.
  [[nodiscard]] bool operator()(std::span<const double> tested, double period) const;

 private:
  Contrasts contrasts_;
  Eigen::ArrayXd times_;  ///< from the middle of the record
};

}  // namespace gpcycle
