#pragma once

#include "model/evidence/mixture.hpp"
#include "study/design/analysis_settings.hpp"

// The linear terms of an analysis: the samples as a test sees them, and the space in which rhythms
// mostly lie.
namespace gpcycle {

/// A row for each term.
Matrix as_matrix(const Terms& terms);
Terms as_terms(const Matrix& rows);

/// groups × samples: 1 where the sample is of the group.
Matrix indicators_of(const std::vector<int>& groups);

/// For each sample, the number of its time and condition, in time order.
std::vector<int> replicate_groups(const Design& design, const std::vector<int>& conditions);

/// Features at the design's times of a sinusoid whose period is drawn from the prior.
Matrix sinusoid_features(const Design& design, Range period);

/// At the samples, a sinusoid for each step of a cycle over the record, and `more` besides. They
/// are few, and all but orthogonal.
Matrix fourier_sinusoids(const Design& design, Range period, int more = 0);

/// The prior that the evidence averages over.
Prior prior_for(Range period, bool from_genome);

/// The samples as the evidence sees them: only each time's mean, if replicates may share noise.
/// Throws std::invalid_argument if the nuisance leaves too little of those means.
struct TestedSamples {
  explicit TestedSamples(const AnalysisSettings& settings);
  TestedSamples(Design tested, Matrix terms)
      : design(std::move(tested)), nuisance(std::move(terms)) {}

  Design design;
  Matrix nuisance;
};

/// Orthonormal directions, free of the nuisance, that hold most of a sinusoid of any likely
/// period: two, unless the range is wide for the record. They take at most half of the degrees
/// of freedom.
struct RhythmSpace {
  RhythmSpace(const Design& design, const Matrix& nuisance, Range period);
  explicit RhythmSpace(Matrix known) : directions(std::move(known)) {}

  Matrix directions;
  bool whole = true;  ///< false if that limit leaves much of some rhythms outside
};

}  // namespace gpcycle
