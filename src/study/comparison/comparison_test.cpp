#include "study/comparison/comparison_test.hpp"

#include "study/comparison/whole_genome.hpp"

namespace gpcycle {

static_assert(sizeof(ComparedGene) == 13 * sizeof(double) &&
                  sizeof(ConditionRhythm) == 23 * sizeof(double) &&
                  sizeof(PairChange) == 25 * sizeof(double),
              "a change to what journals hold needs a new version");

Agenda ComparisonTest::learn(const GeneSource& source, const StudyDesign& design, Survey& survey,
                             Progress& /*progress*/) {
  if (settings.replicates == Replicates::independent && survey.checks.time_variance_ratio > 2)
    survey.warnings.emplace_back(shared_noise_warning);
  const Range period = settings.bounds.period;
  settings.comparison.period_shares =
      period_priors(comparer.periods, period, prior_for(period, true));
  std::ranges::move(comparison_cautions(survey.genes, comparer, design.conditions),
                    std::back_inserter(survey.warnings));
  if (settings.evidence == EvidenceFrom::genome)
    learn_comparison(survey, design, comparer, settings);
  survey.genes = {};  // their memory is needed for the results

  results_.conditions = design.conditions;
  results_.genes.resize(source.genes());
  results_.rhythms.resize(source.genes() * design.conditions.size());
  results_.pairs.resize(source.genes() * (design.conditions.size() - 1));
  return {{},
          {{Work::compare,
            {bytes_of(results_.genes), bytes_of(results_.rhythms), bytes_of(results_.pairs)},
            [this](std::size_t gene) { return results_.genes[gene].fitted(); }}}};
}

std::string ComparisonTest::work(const Task& task) const {
  const auto count = static_cast<std::size_t>(comparer.layout.count);
  std::vector<ComparedGene> genes(task.count);
  std::vector<ConditionRhythm> rhythms(task.count * count);
  std::vector<PairChange> pairs(task.count * (count - 1));
  for_each_gene(task, [&](std::size_t i, auto values) {
    genes[i] = comparer.compare(values, std::span(rhythms).subspan(i * count, count),
                                std::span(pairs).subspan(i * (count - 1), count - 1));
  });
  return to_bytes(genes) + to_bytes(rhythms) + to_bytes(pairs);
}

Test::Conclusion ComparisonTest::conclude(const GeneSource& source, const StudyDesign& design,
                                          const Checks& /*checks*/, Progress& progress) {
  warn_of_statuses(
      source.genes(), [&](std::size_t gene) { return results_.genes[gene].status; },
      "half as many samples as a condition has", progress);
  results_.fdr = design.options.call.fdr.value_or(usual_level);
  const auto& noise = settings.context.noise;
  call_differences(results_, noise && noise->variance.means.size() > 1);
  return std::move(results_);
}

std::vector<double> ComparisonTest::adjusted(std::span<const double> values) const {
  PreparedGene gene = comparer.layout.prepare(values, settings);
  if (gene.status == Status::ok) comparer.layout.take_out_nuisance(gene);
  return std::move(gene.values);
}

std::vector<double> ComparisonTest::curve_grid() const {
  const Range record = comparer.layout.record;
  return even_grid(record, static_cast<int>(std::clamp(
                               48 * record.width() / settings.bounds.period.low, 49.0, 2000.0)));
}

}  // namespace gpcycle
