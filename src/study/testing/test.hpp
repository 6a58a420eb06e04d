#pragma once

#include <new>
#include <optional>
#include <variant>

#include "base/cancellation.hpp"
#include "study/comparison.hpp"
#include "study/dealing/scheduler.hpp"
#include "study/survey/survey.hpp"

namespace gpcycle {

/// One way of testing genes. The driver takes every test through these three stages.
class Test {
 public:
  explicit Test(AnalysisSettings chosen) : settings(std::move(chosen)) {}
  Test(const Test&) = delete;
  Test& operator=(const Test&) = delete;
  virtual ~Test() = default;

  /// The first stage adds what the genes share to the settings, and says what there is to do.
  /// `progress` hears any warning that comes of that work.
  virtual Agenda learn(const GeneSource& source, const StudyDesign& design, Survey& survey,
                       Progress& progress) = 0;

  /// The second does one task of the agenda. It needs only the settings, so any thread of any rank
  /// may call it. Whatever goes wrong with a gene itself ends in that gene's status.
  [[nodiscard]] virtual std::string work(const Task& task) const = 0;

  /// The third, once the agenda is done, says what can be told only from all the genes together.
  using Conclusion = std::variant<Results, Comparison>;
  virtual Conclusion conclude(const GeneSource& source, const StudyDesign& design,
                              const Checks& checks, Progress& progress) = 0;

  /// A gene's values as its plot shows them: normalised, and less the nuisance.
  [[nodiscard]] virtual std::vector<double> adjusted(std::span<const double> values) const = 0;
  /// The times at which its curves are drawn.
  [[nodiscard]] virtual std::vector<double> curve_grid() const = 0;
  /// The bytes for each gene's packed curves, with which the output of a task of genes ends.
  [[nodiscard]] virtual std::size_t curve_bytes() const { return 0; }
  /// It changes whenever the same input and settings would give a gene other numbers, so that work
  /// from two releases is never mixed.
  [[nodiscard]] virtual int algorithm_version() const { return 2; }
  /// The names of the numbers that a task's output has for each gene, beyond the released fields.
  [[nodiscard]] virtual std::vector<std::string> further_columns() const { return {}; }

  AnalysisSettings settings;

 protected:
  /// Calls visit(i, values) for each gene of a task.
  void for_each_gene(const Task& task,
                     const std::function<void(std::size_t, std::span<const double>)>& visit) const;
};

/// Warns of the genes that were not fitted. `ample` says how many samples need counts.
void warn_of_statuses(std::size_t genes, const std::function<Status(std::size_t)>& status_of,
                      std::string_view ample, Progress& progress);

/// Runs work on one gene, which returns an optional, and gives nothing if it throws. A stop or a
/// lack of memory is let through: it says nothing of the gene, and the run can be resumed.
template <typename Work>
auto attempt(Work work) -> decltype(work()) {
  try {
    return work();
  } catch (const Cancelled&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace gpcycle
