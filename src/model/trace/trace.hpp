#pragma once

#include "model/markov/filter.hpp"
#include "model/search/coordinates.hpp"

namespace gpcycle {

// A trace is a series of readings of one well or animal. It is taken to be a level, a transient at
// its start and any other nuisance, a rhythm that may be damped, and noise of its own: white noise
// on a moving baseline, with a rough process for what neighbouring times share. docs/method.md has
// the whole model.

/// The rhythms that the traces of one design are searched for.
struct TraceDesign {
  TraceDesign(const Model& model, const Design& sampled, Range searched);

  Design design;
  Range record, period;
  std::vector<double> periods, priors;  ///< the trial periods
  int harmonics;
  double cycles;
  bool drifts;   ///< whether it is long enough to tell a moving baseline from a rhythm
  bool damps;    ///< and to tell damping
  bool settles;  ///< whether it is also dense enough to spare its first hours for a transient

  /// The number of values that coloured noise near the period is in effect estimated from: two for
  /// each frequency that the record resolves, up to half as much again as the period's.
  [[nodiscard]] double informing_values() const { return 4 + 3 * cycles; }
  /// The cosine and sine of each harmonic in turn, from the middle of the record: times × 2h.
  [[nodiscard]] Matrix waves(Times times, double at_period) const;
};

/// A series' Gram matrix under some noise, once its nuisance is taken out.
struct TraceFit {
  Matrix gram;             ///< of the signals, and last the series
  double log_determinant;  ///< of the noise and the nuisance

  [[nodiscard]] double squares() const { return gram(gram.rows() - 1, gram.rows() - 1); }
  /// For each number of signals from `first` on, up to `count`: the squares that they leave.
  [[nodiscard]] Vector residuals(Index first, Index count,
                                 double* signals_log_determinant = nullptr) const;
};

class Trace {
 public:
  /// `values` are in time order. Each is NaN, or is the mean of `counts` samples. `nuisance` has
  /// a row of as many for each term. A transient is allowed for only if it is asked for and the
  /// record can spare it.
  Trace(const TraceDesign& plan, std::span<const double> values, std::span<const int> counts,
        const Matrix& nuisance, bool transient = false);

  /// Its white noise has a variance of 1 at the times with most samples, since the scale is left
  /// free.
  struct Noise {
    Point point;
    double deviance = HUGE_VAL;  ///< restricted, less a constant
  };
  [[nodiscard]] Noise white_noise() const { return {lower_}; }
  /// The likeliest noise, with the signals (times × k) in any amounts. The search starts from the
  /// best of `start` and, if `afresh`, of a coarse grid.
  [[nodiscard]] Noise fit_noise(const Matrix& signals, const Noise& start, bool afresh) const;
  [[nodiscard]] MarkovProcess process(const Noise& noise) const;
  [[nodiscard]] Filter filter(const Noise& noise) const { return {sampling, process(noise)}; }

  /// The nuisance, the signals and the series, as a filter takes them.
  [[nodiscard]] Matrix columns(const Matrix& signals) const;
  [[nodiscard]] TraceFit fit(const Filter& filter, const Matrix& columns, Index signals) const;

  /// On a grid: the level and any transient, of a sum of the nuisance's columns.
  [[nodiscard]] Vector level_of(const Vector& nuisance, Times grid) const;

  [[nodiscard]] Index terms() const { return nuisance_.cols(); }
  [[nodiscard]] double degrees() const { return static_cast<double>(sampling.size() - terms()); }

  const TraceDesign& design;
  std::vector<Index> observed;  ///< the places of the values that are not missing
  Sampling sampling;            ///< of those values
  bool has_transient;

 private:
  [[nodiscard]] Matrix transients(Times times) const;

  Matrix terms_;     ///< as rows: the level, the caller's nuisance, then any transients
  Matrix nuisance_;  ///< the same as orthonormal columns
  Vector values_;
  int most_samples_;  ///< at any time
  Point lower_{}, upper_{};
};

}  // namespace gpcycle
