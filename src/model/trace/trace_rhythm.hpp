#pragma once

#include "model/evidence/rhythm_draws.hpp"
#include "model/trace/trace_evidence.hpp"

namespace gpcycle {

/// A trace's rhythm, with the noise that goes with it.
struct TraceRhythm {
  RhythmFit fit;
  Trace::Noise noise;

  /// What the rhythm rides on, at any times: the level, and the smooth part of the noise.
  [[nodiscard]] Vector baseline(const Trace& trace, Times grid) const;
};

/// Period, damping, phase and amplitude from their joint posterior. The evidence's trial periods
/// are far too coarse for that, so draws are made both near the best fit and anywhere, and
/// weighted.
class TraceRhythmEstimator {
 public:
  TraceRhythmEstimator(const TraceDesign& design, std::uint64_t seed);

  [[nodiscard]] TraceRhythm operator()(const Trace& trace, const TraceEvidence& evidence) const;

 private:
  RhythmDescriber describer_;
};

}  // namespace gpcycle
