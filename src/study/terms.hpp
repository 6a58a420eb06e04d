#pragma once

#include "model/evidence/evidence.hpp"
#include "study/sample_table.hpp"
#include "study/settings.hpp"

// The linear terms of an analysis: the nuisance, and the space in which rhythms mostly lie.
namespace gpcycle {

/// A row for each term.
Matrix as_matrix(const Terms& terms);
Terms as_terms(const Matrix& rows);

/// A level for each subject and each word of a covariate, and a slope for each numeric covariate.
/// Throws std::invalid_argument if a column is absent or incomplete, or leaves no rhythm to find.
Terms nuisance_terms(const SampleTable& samples, const Options& options, Range period,
                     std::vector<std::string>& warnings);

/// The prior that the evidence averages over.
Prior prior_for(Range period, bool from_genome);

/// The samples as the evidence sees them: only each time's mean, if replicates may share noise.
/// Throws std::invalid_argument if the nuisance leaves too little of those means.
struct TestedSamples {
  TestedSamples(const Design& all, const AnalysisSettings& settings);

  Design design;
  Matrix nuisance;
};

Mixture mixture_for(const TestedSamples& samples, const AnalysisSettings& settings);
Evidence evidence_for(const TestedSamples& samples, const AnalysisSettings& settings);

/// Orthonormal directions, free of the nuisance, that hold most of a sinusoid of any likely
/// period: two, unless the range is wide for the record. They take at most half of the degrees
/// of freedom.
struct RhythmSpace {
  RhythmSpace(const Design& design, const Matrix& nuisance, Range period);

  Matrix directions;
  bool whole = true;  ///< false if that limit leaves much of some rhythms outside
};

}  // namespace gpcycle
