#pragma once

#include <optional>

#include "model/core/covariance_scorer.hpp"
#include "model/search/coordinates.hpp"

namespace gpcycle {

/// Chooses where a series' local searches start. Thousands of shared candidates are scored at
/// once, and the best of each region of the parameter space competes for a place.
/// Candidates lie mostly on the bounds, because most optima do. They take at most 256 MB: ranges
/// that would need more get coarser candidates.
class StartSelector {
 public:
  StartSelector(const Coordinates& coordinates, const Design& design, const FitOptions& options);

  /// As many points as the options ask for, the most promising first.
  [[nodiscard]] std::vector<Point> starts(const Series& series) const;

 private:
  struct Family {
    Point point;  ///< only the length scales and the drift are set
    double noise_share;
    std::size_t region;
    std::size_t before, after;  ///< distances to its neighbours in drift, or 0 at an end
  };

  struct Winner {
    float rank_score = HUGE_VALF;
    float score = HUGE_VALF;
    std::size_t family = 0;
  };

  struct Grid;
  StartSelector(const Coordinates& coordinates, const Design& design, const FitOptions& options,
                const Grid& grid);

  void set_handicaps();
  [[nodiscard]] std::vector<Winner> winners(std::span<const float> scores) const;

  Coordinates coordinates_;
  std::vector<int> replicates_;
  CovarianceScorer scorer_;
  std::vector<Family> families_;
  std::vector<float> handicaps_;  ///< levels × width, added to the scores
  std::size_t regions_ = 0;
  std::vector<Point> spares_;  ///< random starts, for when there are too few regions
};

/// The series without its gaps, and with the times that fall within one step made one.
Series binned(const Series& series, double step);

/// Up to `count` starts for a long series, whose deviance has many narrow dips along the period.
/// They are the best dips of a scan, under each of a few aperiodic parts or under that of a `known`
/// point.
std::vector<Point> scanned_starts(const Coordinates& coordinates, const Series& series, int count,
                                  const std::optional<Point>& known = std::nullopt);

}  // namespace gpcycle
