#include "study/comparison/whole_genome.hpp"

#include "base/indices.hpp"
#include "base/sort.hpp"
#include "model/differences/shares.hpp"
#include "study/testing/fdr.hpp"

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
    sort_by(fitted_, [&](std::size_t g) {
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

  // The least share of the genes that has no rhythm in any of these conditions: Storey's estimate,
  // less its standard error.
  [[nodiscard]] double least_arrhythmic(const std::vector<std::size_t>& conditions) const {
    const double median = 1 - std::pow(0.5, 1 / static_cast<double>(conditions.size()));
    const auto dull = std::ranges::count_if(fitted_, [&](std::size_t g) {
      return std::ranges::all_of(
          conditions, [&](std::size_t c) { return comparison_.rhythm(g, c).p_value > median; });
    });
    const auto genes = static_cast<double>(std::max<std::size_t>(fitted_.size(), 1));
    return std::min((2 * static_cast<double>(dull) - std::sqrt(genes)) / genes, 0.95);
  }

  // Calls decide(test, chances) with the chance of neither a rhythm nor a trend, and of each model.
  template <typename Test, typename Decide>
  void weigh_models(Test test, const std::vector<std::size_t>& conditions, Decide decide) const {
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
    std::vector<double> shares = learn_shares(logs, std::vector<double>(logs.cols(), 1));
    // Rhythms stronger than the models expect would have noise taken for weak ones.
    const double none = shares[0] + shares[1];
    if (const double least = least_arrhythmic(conditions); none < least) {
      shares[0] += least - none;
      for (double& share : std::span(shares).subspan(2)) share *= (1 - least) / (1 - none);
    }
    for (const std::size_t g : fitted_) decide(test(g), chances_of(logs_of(g), shares));
  }

  // A category of difference needs the test to agree, and so does one of none.
  template <typename Test>
  std::vector<double> categorise(Test test, const std::vector<std::size_t>& conditions) const {
    std::vector<double> weighted = adjust(test);
    weigh_models(test, conditions, [&](Difference& difference, const Vector& chances) {
      std::array of_category{
          chances[0] + chances[1], chances[2], chances[3], chances[4], chances[5], 0.0};
      if (conditions.size() > 2)
        of_category = {of_category[0], of_category[1], 0, 0, 0, chances.tail(3).sum()};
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
    comparison_.order = indices(keys.size());
    sort_by(comparison_.order, [&](std::size_t g) { return keys[g]; });
  }

 private:
  Comparison& comparison_;
  bool weighted_;
  std::vector<std::size_t> fitted_;
};

// Where the category does not vouch for the rhythms, they must be plain by themselves.
bool has_two_rhythms(Category category, const ConditionRhythm& first,
                     const ConditionRhythm& second) {
  const double weaker = std::min(first.rhythmic_probability, second.rhythmic_probability);
  if (category == Category::undecided) return weaker >= 0.95;
  return (category == Category::same || category == Category::change) && weaker >= 0.5;
}

// The q-values of one condition's changes of phase, amplitude and mean.
void call_changes(Comparison& comparison, const Caller& caller, std::size_t condition) {
  const std::size_t others = comparison.conditions.size() - 1;
  const auto pair = [&](std::size_t g) -> auto& {
    return comparison.pairs[g * others + condition - 1];
  };
  for (std::size_t g = 0; g < comparison.genes.size(); ++g) {
    if (others == 1) pair(g).difference = comparison.genes[g].difference;
    // Phases can differ only if both rhythms exist. Testing just the genes that seem to have both
    // would favour those whose noise looks like a shift.
    double& p_value = pair(g).phase.p_value;
    p_value = std::max(
        {p_value, comparison.rhythm(g, 0).p_value, comparison.rhythm(g, condition).p_value});
  }
  for (const auto test : {&PairChange::phase, &PairChange::amplitude, &PairChange::mean})
    caller.adjust([&](std::size_t g) -> auto& { return pair(g).*test; });
  for (std::size_t g = 0; g < comparison.genes.size(); ++g) {
    PairChange& own = pair(g);
    // A change of phase or amplitude is a change of rhythm, and so cannot be surer than that.
    for (double* q : {&own.phase.q_value, &own.amplitude.q_value})
      *q = std::max(*q, own.difference.q_value);
    const bool shifted = own.phase.q_value < comparison.fdr;
    if (!shifted && !has_two_rhythms(own.difference.category, comparison.rhythm(g, 0),
                                     comparison.rhythm(g, condition)))
      own.phase_shift = {};
  }
}

}  // namespace

void call_differences(Comparison& comparison, bool weighted) {
  const Caller caller(comparison, weighted);
  const std::size_t count = comparison.conditions.size();
  caller.rank(caller.categorise(
      [&](std::size_t g) -> auto& { return comparison.genes[g].difference; }, indices(count)));
  for (std::size_t c = 0; c < count; ++c) {
    const auto rhythm = [&](std::size_t g) -> auto& { return comparison.rhythms[g * count + c]; };
    caller.adjust(rhythm);
    caller.weigh_models(rhythm, {c}, [](ConditionRhythm& own, const Vector& chances) {
      own.rhythmic_probability = chances[2];
    });
    if (c == 0) continue;
    const auto pair = [&](std::size_t g) -> auto& {
      return comparison.pairs[g * (count - 1) + c - 1];
    };
    if (count > 2)
      caller.categorise([&](std::size_t g) -> auto& { return pair(g).difference; }, {0, c});
    call_changes(comparison, caller, c);
  }
}

}  // namespace gpcycle
