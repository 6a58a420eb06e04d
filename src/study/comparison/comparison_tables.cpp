#include <algorithm>

#include "study/testing/columns.hpp"

namespace gpcycle {
namespace {

template <typename Row>
void add_estimate(std::vector<Column>& columns, const std::string& name, std::span<const Row> rows,
                  Estimate Row::*field) {
  columns.push_back({name, [=](std::size_t i) { return (rows[i].*field).value; }});
  columns.push_back({name + "_low", [=](std::size_t i) { return (rows[i].*field).low; }});
  columns.push_back({name + "_high", [=](std::size_t i) { return (rows[i].*field).high; }});
}

void add_difference(std::vector<Column>& columns,
                    const std::function<const Difference&(std::size_t)>& of) {
  columns.push_back({"p_value", [of](std::size_t row) { return of(row).p_value; }});
  columns.push_back({"q_value", [of](std::size_t row) { return of(row).q_value; }});
  columns.push_back({"category", {}, [of](std::size_t row) {
                       return std::isnan(of(row).p_value) ? "" : name_of(of(row).category);
                     }});
  columns.push_back(
      {"category_probability", [of](std::size_t row) { return of(row).probability; }});
}

ResultTable table_of_genes(const Comparison& results) {
  const std::span genes = results.genes;
  std::vector<Column> columns{
      {"status", {}, [genes](std::size_t i) { return name_of(genes[i].status); }},
      rank_column(results.order, std::ranges::count_if(genes, &ComparedGene::fitted)),
      whole_column("different", [&results](std::size_t i) { return results.different(i); }),
      {"log_bayes_factor",
       [genes](std::size_t i) { return genes[i].difference.log_bayes_factor; }}};
  add_difference(
      columns, [genes](std::size_t i) -> auto& { return genes[i].difference; });
  columns.push_back({"period", [genes](std::size_t i) { return genes[i].period; }});
  columns.push_back(whole_column("input_row", [](std::size_t i) { return i + 1; }));
  return {"genes", std::move(columns), results.order};
}

// A table with a row for each gene and each condition from `first` on.
ResultTable table_by_condition(const Comparison& results, std::string name, std::size_t first) {
  const auto names = std::span(results.conditions).subspan(first);
  const auto condition = [names](std::size_t row) -> std::string_view {
    return names[row % names.size()];
  };
  ResultTable table{std::move(name), {{"condition", {}, condition}}, {}, names.size()};
  for (const std::size_t gene : results.order) {
    for (std::size_t c = 0; c < names.size(); ++c) table.rows.push_back(gene * names.size() + c);
  }
  return table;
}

ResultTable table_of_conditions(const Comparison& results) {
  ResultTable table = table_by_condition(results, "conditions", 0);
  const std::span all = results.rhythms;
  table.columns.push_back(
      {"rhythmic_probability", [all](std::size_t i) { return all[i].rhythmic_probability; }});
  table.columns.push_back({"q_value", [all](std::size_t i) { return all[i].q_value; }});
  add_estimate(table.columns, "mean", all, &ConditionRhythm::mean);
  add_estimate(table.columns, "amplitude", all, &ConditionRhythm::amplitude);
  add_estimate(table.columns, "phase", all, &ConditionRhythm::phase);
  add_estimate(table.columns, "peak_time", all, &ConditionRhythm::peak_time);
  return table;
}

ResultTable table_of_pairs(const Comparison& results) {
  ResultTable table = table_by_condition(results, "pairs", 1);
  const std::span all = results.pairs;
  table.columns.push_back({"control", {}, [&results](std::size_t /*row*/) -> std::string_view {
                             return results.conditions.front();
                           }});
  add_difference(
      table.columns, [all](std::size_t i) -> auto& { return all[i].difference; });
  add_estimate(table.columns, "phase_shift", all, &PairChange::phase_shift);
  add_estimate(table.columns, "amplitude_change", all, &PairChange::amplitude_change);
  add_estimate(table.columns, "mean_change", all, &PairChange::mean_change);
  for (const auto& [name, test] : {std::pair("phase", &PairChange::phase),
                                   {"amplitude", &PairChange::amplitude},
                                   {"mean", &PairChange::mean}}) {
    table.columns.push_back({name + std::string("_p_value"),
                             [all, own = test](std::size_t i) { return (all[i].*own).p_value; }});
    table.columns.push_back({name + std::string("_q_value"),
                             [all, own = test](std::size_t i) { return (all[i].*own).q_value; }});
  }
  return table;
}

}  // namespace

std::vector<ResultTable> tables_of(const Comparison& results) {
  return {table_of_genes(results), table_of_conditions(results), table_of_pairs(results)};
}

}  // namespace gpcycle
