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

/// The column that an option names. Throws std::invalid_argument if it is absent or incomplete.
const SampleTable::Column& complete_column(const SampleTable& samples, const std::string& option,
                                           const std::string& name);

/// What sets the conditions of a comparison apart. It is empty for one condition.
struct ConditionTerms {
  std::vector<int> of_sample;
  Matrix levels;   ///< conditions × samples: 1 where the sample is of the condition
  Matrix rhythms;  ///< the cosine and sine of the central period in each condition alone
};

/// A row for each time of each condition, in time order: 1 at its samples.
Matrix replicate_groups(const Design& design, const ConditionTerms& conditions);

/// The prior that the evidence averages over.
Prior prior_for(Range period, bool from_genome);

/// The samples as the evidence sees them: only each time's mean, if replicates may share noise.
/// Throws std::invalid_argument if the nuisance leaves too little of those means.
struct TestedSamples {
  TestedSamples(const Design& all, const AnalysisSettings& settings);
  TestedSamples(Design tested, Matrix terms)
      : design(std::move(tested)), nuisance(std::move(terms)) {}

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
  explicit RhythmSpace(Matrix known) : directions(std::move(known)) {}

  Matrix directions;
  bool whole = true;  ///< false if that limit leaves much of some rhythms outside
};

}  // namespace gpcycle
