#include "cli/summary_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace gpcycle {
namespace {

Json prior_json(const std::optional<VariancePrior>& prior) {
  if (!prior) return nullptr;
  std::vector<double> sds = prior->log_variances;
  for (double& sd : sds) sd = std::exp(sd / 2);
  return {{"degrees_of_freedom", prior->degrees}, {"means", prior->means}, {"sds", sds}};
}

}  // namespace

Json to_json(const Summary& summary) {
  const FinishedRun& results = summary.results;
  const Calls& calls = results.calls;
  const Reference& reference = results.reference;
  const Catalogue& catalogue = results.dataset.catalogue;
  Json json{{"format_version", 1},
            {"version", GPCYCLE_VERSION},
            {"genes", calls.order.size()},
            {"fitted", calls.fitted},
            {"selected", calls.selected_count},
            {"rule", calls.rule},
            {"cutoff", calls.cutoff},
            {"significant", calls.significant},
            {"expected_false", calls.expected_false},
            {"confusion",
             {{"both", calls.confusion.both},
              {"gp_only", calls.confusion.gp_only},
              {"reference_only", calls.confusion.reference_only},
              {"neither", calls.confusion.neither}}},
            {"agreement", calls.confusion.agreement()},
            {"period_r2", calls.period_r2},
            {"labels",
             {{"source", reference.name},
              {"origin", reference.computed ? "computed" : "supplied"},
              {"rule", reference.rule},
              {"periodic", reference.count()}}},
            {"input",
             {{"path", summary.input},
              {"sha256", catalogue.checksum},
              {"reading", summary.reading},
              {"times", catalogue.samples.times},
              {"time_unit", results.time_unit}}},
            {"variance_prior", prior_json(results.variance_prior)},
            {"notes", results.notes},
            {"warnings", results.warnings}};
  for (const char* key : {"confusion", "agreement", "labels"}) {
    if (!reference.present()) json[key] = nullptr;
  }
  return json;
}

Json to_json(const ComparisonSummary& summary) {
  const FinishedComparison& results = summary.results;
  const auto counts = [&](std::size_t condition, const auto& categories) {
    Json json;
    for (const Category category : categories)
      json[std::string(name_of(category))] = summary.count(category, condition);
    return json;
  };
  Json pairs = Json::array();
  for (std::size_t c = 1; c < results.conditions.size(); ++c) {
    pairs.push_back(
        {{"condition", results.conditions[c]}, {"categories", counts(c, pair_categories)}});
  }
  const std::array of_many{Category::same, Category::different, Category::arrhythmic,
                           Category::undecided};
  return {{"format_version", 1},
          {"version", GPCYCLE_VERSION},
          {"genes", results.genes.size()},
          {"fitted", summary.fitted()},
          {"different", summary.different()},
          {"rule", fmt::format("q < {}", results.fdr)},
          {"conditions", results.conditions},
          {"control", results.conditions.front()},
          {"categories", pairs.size() == 1 ? counts(0, pair_categories) : counts(0, of_many)},
          {"pairs", pairs},
          {"input",
           {{"paths", summary.inputs},
            {"sha256", results.dataset.catalogue.checksum},
            {"reading", summary.reading},
            {"times", results.samples.times},
            {"time_unit", results.time_unit}}},
          {"notes", results.notes},
          {"warnings", results.warnings}};
}

}  // namespace gpcycle
