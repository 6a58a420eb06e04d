#pragma once

#include <array>
#include <string_view>

#include "study/results.hpp"

namespace gpcycle {

/// How a gene's rhythms relate. `different` stands for `loss`, `gain` and `change` when more than
/// two conditions are judged at once.
enum class Category { arrhythmic, same, loss, gain, change, different, undecided };

constexpr std::string_view name_of(Category category) {
  constexpr std::array<std::string_view, 7> names{"arrhythmic", "same",      "loss",     "gain",
                                                  "change",     "different", "undecided"};
  return names[static_cast<std::size_t>(category)];
}

/// A test of a difference, and the category that goes with it.
struct Difference {
  double p_value = no_value;
  double log_bayes_factor = no_value;
  /// The log likelihood of a trend, and then of each category from `same` to `change`, over that of
  /// no rhythm at all. With more than two conditions `loss` and `gain` are those of any one.
  std::array<double, 5> log_models{};

  // These depend on the other genes too.
  double q_value = no_value;
  double probability = no_value;  ///< of the category; none if that is `undecided`
  Category category = Category::undecided;
  std::int32_t padding = 0;
};

/// Journals hold the bytes of these three as they are.
struct ComparedGene {
  Status status = Status::fit_failed;
  std::int32_t samples = 0;  ///< that have a value
  double mean = no_value;
  double period = no_value;  ///< the likeliest, which all conditions share
  Difference difference;     ///< of any conditions from the rest

  [[nodiscard]] bool fitted() const { return status == Status::ok; }
};

/// A gene in one condition. Amplitude, phase and peak are those of the rhythm's first harmonic.
struct ConditionRhythm {
  double p_value = no_value;           ///< of no rhythm
  std::array<double, 2> log_models{};  ///< of a trend and of a rhythm, over that of neither
  double q_value = no_value;
  double rhythmic_probability = no_value;
  Estimate mean, amplitude, phase, peak_time;
  /// The fitted curve about the mean: the cosine and sine of each harmonic of the gene's period,
  /// with time counted from the middle of the record.
  std::array<double, 6> harmonics{};
};

/// The test that one of a rhythm's properties is the same in two conditions.
struct ChangeTest {
  double p_value = no_value, q_value = no_value;
};

/// A gene in one condition, against the control. Each change is the condition less the control.
struct PairChange {
  Difference difference;
  Estimate phase_shift, amplitude_change, mean_change;
  ChangeTest phase{}, amplitude{}, mean{};
};

/// A comparison of conditions. Genes are in input order, and samples in time order.
struct Comparison {
  SampleTable samples;
  std::string time_unit;
  Range period;
  Checks checks;
  std::vector<std::string> conditions;  ///< the control first

  std::vector<ComparedGene> genes;
  std::vector<ConditionRhythm> rhythms;  ///< genes × conditions
  std::vector<PairChange> pairs;         ///< genes × the conditions after the control
  std::vector<std::size_t> order;        ///< of the genes by rank, with the unfitted last
  double fdr = 0.05;                     ///< a gene is different if its q-value is below this
  std::vector<std::string> notes, warnings;
  TestChoice test{};

  [[nodiscard]] const ConditionRhythm& rhythm(std::size_t gene, std::size_t condition) const {
    return rhythms[gene * conditions.size() + condition];
  }
  /// `condition` counts from 1, since 0 is the control.
  [[nodiscard]] const PairChange& pair(std::size_t gene, std::size_t condition) const {
    return pairs[gene * (conditions.size() - 1) + condition - 1];
  }
  /// Of one condition from the control or, with 0, among them all.
  [[nodiscard]] const Difference& difference(std::size_t gene, std::size_t condition) const {
    return condition == 0 ? genes[gene].difference : pair(gene, condition).difference;
  }
  [[nodiscard]] bool different(std::size_t gene) const {
    return genes[gene].difference.q_value < fdr;
  }
};

}  // namespace gpcycle
