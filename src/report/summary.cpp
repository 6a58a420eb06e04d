#include "report/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "base/text.hpp"
#include "model/evidence/mixture.hpp"

namespace gpcycle {

std::vector<std::string> Summary::findings() const {
  const Calls& calls = results.calls;
  const bool own_noise =
      !results.dampings.empty() &&
      (settings.null == Null::strict || shows_drift(Design(results.samples.times), results.period));
  const std::string null = own_noise                      ? "each one's own noise and baseline"
                           : settings.null == Null::white ? "white noise"
                                                          : "white or correlated noise";
  std::vector<std::string> sentences{
      fmt::format("Called {} of {} rhythmic: {}{}.", calls.selected_count,
                  counted(calls.order.size(), "gene"), calls.by_rank ? "" : "those with ",
                  calls.by_rank ? calls.rule : calls.rule + " against " + null)};
  if (calls.selected_count > 0) {
    const double share = calls.expected_false / static_cast<double>(calls.selected_count);
    sentences.push_back(fmt::format("Expect up to about {:.{}f} false calls among them ({:.1f}%).",
                                    calls.expected_false, calls.expected_false < 10 ? 1 : 0,
                                    100 * share));
  }
  const bool by_p_value = results.variance_prior && settings.rank_by == RankBy::evidence;
  if (calls.by_rank && calls.selected_count > 0 && !by_p_value) {
    sentences.push_back(fmt::format(
        "The cut-off is a {} of {:.4f}.",
        settings.rank_by == RankBy::evidence ? "log Bayes factor" : "ratio", calls.cutoff));
  }
  if (calls.by_rank || settings.fdr.value_or(usual_level) != usual_level) {
    sentences.push_back(fmt::format("{} {} at q < 0.05 against {}.",
                                    counted(calls.significant, "gene"),
                                    calls.significant == 1 ? "passes" : "pass", null));
  }
  std::size_t overtones = 0;
  for (std::size_t i = 0; i < results.genes.size(); ++i) {
    overtones += calls.selected[i] != 0 && results.genes[i].strongest_harmonic > 1 ? 1 : 0;
  }
  if (overtones > 0) {
    sentences.push_back(
        fmt::format("In {} of the called genes a harmonic is stronger than the period itself: they "
                    "mostly repeat in a half "
                    "or a third of the period shown (see strongest_harmonic).",
                    overtones));
  }
  return sentences;
}

std::string Summary::reference_text() const {
  const Reference& reference = results.reference;
  return fmt::format("Reference labels were {} {}: {} ({}).",
                     reference.computed ? "computed in this run by" : "supplied in", reference.name,
                     counted(reference.count(), "gene"), reference.rule);
}

std::string Summary::agreement_text() const {
  const Calls& calls = results.calls;
  return fmt::format(
      "Agreement {:.1f}%; period R\u00B2 {}.", 100 * calls.confusion.agreement(),
      std::isnan(calls.period_r2) ? "not available" : fmt::format("{:.2f}", calls.period_r2));
}

std::string Summary::text() const {
  if (!results.reference.present()) return fmt::format("{}\n", fmt::join(findings(), "\n"));
  const Confusion& table = results.calls.confusion;
  constexpr std::string_view row = "  {:<24}{:>12}{:>12}\n";
  return fmt::format("{}\n\n{}\n", fmt::join(findings(), "\n"), reference_text()) +
         fmt::format(row, "Confusion table", "called", "not called") +
         fmt::format(row, "reference periodic", table.both, table.reference_only) +
         fmt::format(row, "reference not periodic", table.gp_only, table.neither) +
         agreement_text() + "\n";
}

}  // namespace gpcycle
