#include "study/comparison/calls.hpp"

#include <numeric>

#include "model/differences/shares.hpp"
#include "study/fdr.hpp"

namespace gpcycle {
namespace {

constexpr double least_probability = 0.6;

class Caller {
 public:
  Caller(Comparison& comparison, bool weighted) : comparison_(comparison), weighted_(weighted) {
    for (std::size_t g = 0; g < comparison.genes.size(); ++g) {
      if (comparison.genes[g].fitted()) fitted_.push_back(g);
    }
    // Shares are learnt from genes in the order of their means, so the order of the rows has no
    // say.
    std::ranges::stable_sort(fitted_, {}, [&](std::size_t g) {
      return std::pair(comparison.genes[g].mean, comparison.genes[g].difference.p_value);
    });
  }

  // Sets the q-value of `test(gene)`. Returns the weighted p-values, in the order of the fitted
  // genes.
  template <typename Test>
  std::vector<double> adjust(Test test) const {
    std::vector<double> p_values;
    std::vector<double> means;
    for (const std::size_t g : fitted_) {
      p_values.push_back(test(g).p_value);
      means.push_back(comparison_.genes[g].mean);
    }
    std::ranges::transform(p_values, p_value_weights(p_values, means, weighted_), p_values.begin(),
                           std::divides());
    const std::vector<double> adjusted = q_values(p_values);
    for (std::size_t i = 0; i < fitted_.size(); ++i) test(fitted_[i]).q_value = adjusted[i];
    return p_values;
  }

  // Calls decide(test, chances) with the chance of neither a rhythm nor a trend, and of each model.
  template <typename Test, typename Decide>
  void weigh_models(Test test, Decide decide) const {
    if (fitted_.empty()) return;
    const auto logs_of = [&](std::size_t g) {
      const auto& models = test(g).log_models;
      Vector logs = Vector::Zero(models.size() + 1);
      std::ranges::copy(models, logs.begin() + 1);
      return logs;
    };
    const std::size_t stride = 1 + fitted_.size() / 30'000;
    Matrix logs((fitted_.size() + stride - 1) / stride, logs_of(fitted_.front()).size());
    for (Index i = 0; i < logs.rows(); ++i) logs.row(i) = logs_of(fitted_[i * stride]);
    const auto shares = learn_shares(logs, std::vector<double>(logs.cols(), 1));
    for (const std::size_t g : fitted_) decide(test(g), chances_of(logs_of(g), shares));
  }

  // A category of difference needs the test to agree, and so does one of none.
  template <typename Test>
  std::vector<double> categorise(Test test, bool many) const {
    std::vector<double> weighted = adjust(test);
    weigh_models(test, [&](Difference& difference, const Vector& chances) {
      std::array of_category{
          chances[0] + chances[1], chances[2], chances[3], chances[4], chances[5], 0.0};
      if (many) of_category = {of_category[0], of_category[1], 0, 0, 0, chances.tail(3).sum()};
      const auto* best = std::ranges::max_element(of_category);
      const double probability = *best;
      const auto category = static_cast<Category>(best - of_category.data());
      if (probability < least_probability ||
          (category > Category::same) != (difference.q_value < comparison_.fdr))
        return;
      difference.category = category;
      difference.probability = probability;
    });
    return weighted;
  }

  void rank(const std::vector<double>& weighted) const {
    std::vector<std::pair<double, double>> keys(comparison_.genes.size(), {HUGE_VAL, 0});
    for (std::size_t i = 0; i < fitted_.size(); ++i) {
      keys[fitted_[i]] = {weighted[i], -comparison_.genes[fitted_[i]].difference.log_bayes_factor};
    }
    comparison_.order.resize(keys.size());
    std::iota(comparison_.order.begin(), comparison_.order.end(), 0);
    std::ranges::stable_sort(comparison_.order, {}, [&](std::size_t g) { return keys[g]; });
  }

 private:
  Comparison& comparison_;
  bool weighted_;
  std::vector<std::size_t> fitted_;
};

}  // namespace

void call_differences(Comparison& comparison, bool weighted) {
  const Caller caller(comparison, weighted);
  const std::size_t count = comparison.conditions.size();
  caller.rank(caller.categorise(
      [&](std::size_t g) -> auto& { return comparison.genes[g].difference; }, count > 2));
  for (std::size_t c = 0; c < count; ++c) {
    const auto rhythm = [&](std::size_t g) -> auto& { return comparison.rhythms[g * count + c]; };
    caller.adjust(rhythm);
    caller.weigh_models(rhythm, [](ConditionRhythm& own, const Vector& chances) {
      own.rhythmic_probability = chances[2];
    });
    if (c == 0) continue;
    const auto pair = [&](std::size_t g) -> auto& {
      return comparison.pairs[g * (count - 1) + c - 1];
    };
    if (count > 2)
      caller.categorise(
          [&](std::size_t g) -> auto& { return pair(g).difference; }, false);
    for (std::size_t g = 0; g < comparison.genes.size(); ++g) {
      if (count == 2) pair(g).difference = comparison.genes[g].difference;
      const Category category = pair(g).difference.category;
      const bool both = comparison.rhythm(g, 0).rhythmic_probability >= 0.5 &&
                        rhythm(g).rhythmic_probability >= 0.5;
      if (!both || category == Category::arrhythmic || category == Category::loss ||
          category == Category::gain) {
        pair(g).phase_shift = {};
      }
    }
  }
}

}  // namespace gpcycle
