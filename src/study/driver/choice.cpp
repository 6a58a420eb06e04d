#include "study/driver/driver.hpp"

#include "base/errors.hpp"
#include "model/core/long_record.hpp"
#include "study/comparison/comparison_test.hpp"
#include "study/detection/mixture_test.hpp"
#include "study/detection/trace_test.hpp"
#include "study/survey/value_checks.hpp"

namespace gpcycle {
namespace {

// Fewer than 24 times are too few neighbours to measure this.
double correlation_of_neighbours(const StudyDesign& design, Survey& survey) {
  if (design.schedule.times.size() < 24) return 0;
  if (!survey.correlation) survey.correlation = neighbour_correlation(survey.genes, design);
  return *survey.correlation;
}

// Why the series are taken for readings of one well or animal; empty if they are not. The number
// of times cannot tell, since cohorts and finely sampled genomes have as many as a plate.
std::string signs_of_traces(const StudyDesign& design, Survey& survey) {
  const Design& schedule = design.schedule;
  const Range period = survey.settings.bounds.period;
  const std::size_t times = schedule.times.size();
  const bool cycles = shows_drift(schedule, period);
  if (design.groups && cycles) return "the series are in groups, as wells and animals are";
  if (survey.settings.compares() || !is_long_record(schedule, period)) return "";
  if (cycles && survey.genes.size() < limits::genes_in_a_genome)
    return fmt::format("there are only {} series, with {} times over several cycles",
                       survey.genes.size(), times);
  if (cycles && design.named_as_wells) return "the series are named as wells or channels are";
  if (spans(schedule, 12, period.centre())) return "the record lasts for 12 cycles or more";
  const double correlation = correlation_of_neighbours(design, survey);
  // Counts, and a record of one cycle, are so seldom traces that it takes more to show it.
  if (correlation <= (cycles && !survey.settings.counts ? 0.25 : 0.7)) return "";
  return fmt::format(
      "there are {} times, and neighbouring readings share their noise (correlation {:.2f})", times,
      correlation);
}

// A comparison takes one period for all conditions, and each sample for a new animal.
void warn_of_compared_traces(const StudyDesign& design, Survey& survey) {
  if (!survey.settings.compares() || survey.genes.size() >= limits::genes_in_a_genome ||
      !is_long_record(design.schedule, survey.settings.bounds.period) ||
      !spans(design.schedule, 3, survey.settings.bounds.period.centre()))
    return;
  survey.warnings.push_back(fmt::format(
      "These look like long records of animals or wells. A comparison gives all conditions one "
      "period, "
      "so it calls a mutant with another period arrhythmic. To compare periods, use `gpcycle run` "
      "with --group-by{}.",
      with_files(" " + shown(design.options.condition), " and a row for each animal or well")));
}

TestChoice asked_or_automatic(const StudyDesign& design, Survey& survey) {
  const auto asked = design.options.evidence;
  const std::size_t genes = survey.genes.size();
  const bool few = genes < limits::genes_in_a_genome;
  if (asked == EvidenceFrom::trace && survey.settings.compares())
    refuse(
        "a comparison has no test for traces. Give --evidence genome or gene, or use `gpcycle run` "
        "with --group-by");
  if (asked == EvidenceFrom::genome && genes < limits::fewest_genes_to_learn_from) {
    refuse(
        "--evidence genome needs at least {} genes that can be fitted, and there are {}. Give "
        "--evidence gene",
        limits::fewest_genes_to_learn_from, genes);
  }
  if (!asked) {
    if (std::string signs = signs_of_traces(design, survey); !signs.empty())
      return {EvidenceFrom::trace, std::move(signs)};
    if (few)
      return {EvidenceFrom::gene,
              fmt::format("fewer than {} genes can be fitted", limits::genes_in_a_genome)};
  }
  if (survey.rows_scaled && asked.value_or(EvidenceFrom::genome) == EvidenceFrom::genome) {
    (asked ? survey.warnings : survey.notes)
        .emplace_back(
            "Every row has been scaled to the same spread, which hides how noisy it is, so each "
            "gene is tested alone. Values that are not scaled give better calls.");
    return {EvidenceFrom::gene, "the rows are scaled"};
  }
  if (few && asked == EvidenceFrom::genome) {
    survey.warnings.push_back(
        fmt::format("The noise is learnt from only {}. If they were picked for their rhythms, use "
                    "--evidence gene.",
                    counted(genes, "gene")));
  }
  if (asked) return {*asked, "it was asked for"};
  return {EvidenceFrom::genome,
          fmt::format("there are {} or more genes, and they do not look like traces",
                      limits::genes_in_a_genome)};
}

std::string_view meaning_of(EvidenceFrom evidence) {
  switch (evidence) {
    case EvidenceFrom::genome:
      return "each gene against the noise of all the genes";
    case EvidenceFrom::gene:
      return "each gene by itself";
    case EvidenceFrom::trace:
      return "each series against its own noise and baseline";
  }
  return "";
}

}  // namespace

std::string TestChoice::text() const {
  return fmt::format("Test: {} ({}), since {}.", name_of(evidence), meaning_of(evidence), reason);
}

TestChoice choose_test(StudyDesign& design, Survey& survey) {
  TestChoice choice = asked_or_automatic(design, survey);
  AnalysisSettings& settings = survey.settings;
  settings.evidence = choice.evidence;
  const bool long_record = is_long_record(design.schedule, settings.bounds.period);
  if (choice.evidence == EvidenceFrom::trace) design.search_as_for_traces();
  settings.bounds.period = design.settings.bounds.period;
  settings.usual_period = design.settings.usual_period;
  // Each test has its own limit, and this refuses a range that is past it.
  trial_periods(settings.bounds.period, design.schedule.record().width(),
                choice.evidence == EvidenceFrom::trace ? most_trace_periods : most_periods);
  warn_of_compared_traces(design, survey);
  survey.plate = choice.evidence == EvidenceFrom::trace && survey.genes.size() <= limits::wells &&
                 (design.groups || long_record);
  // A plate's photons look like counts of reads, and must not be normalised as those are.
  if (survey.plate && !settings.counts) survey.value_warnings.clear();
  if (choice.evidence != EvidenceFrom::genome && design.options.factors > 0)
    survey.warnings.emplace_back(
        "--factors changes nothing here, since each gene is tested alone.");
  if (choice.evidence != EvidenceFrom::genome &&
      design.options.sample_weights == SampleWeights::learnt)
    survey.warnings.emplace_back(
        "--sample-weights learnt changes nothing here, since each gene is tested alone.");
  if (choice.evidence == EvidenceFrom::trace &&
      design.schedule.times.size() == limits::fewest_times)
    survey.warnings.emplace_back(
        "With so few times, the test for traces gives p-values that are too small. Leave out "
        "--evidence trace.");
  const double chance = 4 / std::sqrt(design.schedule.times.size() * survey.genes.size());
  if (choice.evidence != EvidenceFrom::trace && design.options.call.null != Null::strict &&
      correlation_of_neighbours(design, survey) > std::max(0.15, chance))
    survey.warnings.push_back(
        fmt::format("Neighbouring times share their noise (correlation {:.2f}), which causes false "
                    "calls. If one well or animal was read again and again, {} --evidence trace.",
                    *survey.correlation,
                    settings.compares() ? "use `gpcycle run` with --group-by and" : "give"));
  if (choice.evidence == EvidenceFrom::trace && settings.allows_trends)
    survey.warnings.emplace_back(
        "--null drift changes nothing in the test for traces. --null strict allows for a "
        "baseline.");
  // Each animal or well has correlated noise of its own, which their differences would show as
  // white.
  if (choice.evidence == EvidenceFrom::trace && design.schedule.replicated() &&
      settings.replicates == Replicates::independent) {
    settings.replicates = Replicates::shared;
    survey.notes.emplace_back("The test for traces is on the mean of each time's samples.");
  }
  return choice;
}

std::unique_ptr<Test> make_test(AnalysisSettings settings, bool keeps_curves) {
  if (settings.compares()) return std::make_unique<ComparisonTest>(std::move(settings));
  if (settings.evidence == EvidenceFrom::trace)
    return std::make_unique<TraceTest>(std::move(settings), keeps_curves);
  return std::make_unique<MixtureTest>(std::move(settings), keeps_curves);
}

}  // namespace gpcycle
