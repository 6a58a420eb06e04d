#pragma once

#include "study/comparison/comparer.hpp"
#include "study/testing/test.hpp"

namespace gpcycle {

/// Tests whether a gene's rhythm differs between the conditions, and says how.
class ComparisonTest final : public Test {
 public:
  using Test::Test;

  Agenda learn(const GeneSource& source, const StudyDesign& design, Survey& survey,
               Progress& progress) override;
  [[nodiscard]] std::string work(const Task& task) const override;
  Conclusion conclude(const GeneSource& source, const StudyDesign& design, const Checks& checks,
                      Progress& progress) override;

  [[nodiscard]] std::vector<double> adjusted(std::span<const double> values) const override;
  [[nodiscard]] std::vector<double> curve_grid() const override;

  [[nodiscard]] int algorithm_version() const override { return 7; }

  Comparer comparer{settings};

 private:
  Comparison results_;
};

}  // namespace gpcycle
