#pragma once

#include <string>
#include <vector>

#include "study/sample_table.hpp"

namespace gpcycle {

/// What it means when the times run through a day more than once.
enum class Repeats { undecided, days, replicates };

struct SampleOptions {
  std::vector<std::string> times;    ///< --times
  std::string sheet_path;            ///< --samples
  std::vector<std::string> columns;  ///< --columns: patterns for the names to keep
  Repeats repeats = Repeats::undecided;
  std::string sheet_encoding;
  /// The columns that --subject and --covariate name. They may vary without being conditions.
  std::string subject;
  std::vector<std::string> covariates;

  [[nodiscard]] bool explains(const std::string& title) const;
};

/// Something that a table says of a sample.
struct Fact {
  std::string title, cell;
  bool operator<(const Fact& other) const {
    return title != other.title ? title < other.title : cell < other.cell;
  }
};

/// A column (or row) of a table that may be a sample.
struct SampleCandidate {
  std::string name;
  bool numeric = true;    ///< its cells are numbers
  std::string alias;      ///< another name that it answers to, such as a GEO accession
  std::string time_text;  ///< its time, where that is not part of the name
  std::vector<Fact> facts{};
};

/// The samples in use, by ascending time and otherwise in the table's order.
struct Samples {
  std::vector<std::size_t> indices;  ///< of their candidates
  std::vector<std::string> names;
  std::vector<double> times;
  std::vector<std::vector<Fact>> facts;  ///< with the same titles for each sample
  std::string unit;                      ///< empty if nothing gave one
  std::vector<std::size_t> left_out;     ///< candidates that --columns or --samples excluded
  std::vector<std::string> notes;
};

/// Decides which candidates are samples and when they were taken, or refuses and names the option
/// that would decide. `place` locates their names; `unit` is that of times that state none.
Samples find_samples(const std::vector<SampleCandidate>& candidates, const SampleOptions& options,
                     const std::string& place, const std::string& unit = "");

/// Whether the names hold enough times to be a time course.
bool names_hold_times(const std::vector<SampleCandidate>& candidates);

/// Whether the distinct values are mostly one step apart.
bool evenly_stepped(std::vector<double> values);

/// Whether the candidate matches one of the patterns of --columns, or there are none.
bool is_wanted(const SampleCandidate& candidate, const std::vector<std::string>& patterns);

}  // namespace gpcycle
