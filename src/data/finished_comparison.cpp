#include "data/finished_comparison.hpp"

#include <cmath>
#include <memory>

namespace gpcycle {
namespace {

using Precision = Column::Precision;

// `owner(row)` is the struct that holds the field.
template <typename Owner, typename Field>
Column field_column(std::string name, Owner owner, Field field) {
  return {std::move(name), [owner, field](std::size_t row) { return owner(row).*field; }};
}

template <typename Owner, typename Field>
void add_estimate(std::vector<Column>& columns, const std::string& name, Owner owner, Field field) {
  const auto estimate = [owner, field](std::size_t row) -> const Estimate& {
    return owner(row).*field;
  };
  columns.push_back(field_column(name, estimate, &Estimate::value));
  columns.push_back(field_column(name + "_low", estimate, &Estimate::low));
  columns.push_back(field_column(name + "_high", estimate, &Estimate::high));
}

template <typename Owner>
void add_difference(std::vector<Column>& columns, Owner difference) {
  columns.push_back(field_column("p_value", difference, &Difference::p_value));
  columns.push_back(field_column("q_value", difference, &Difference::q_value));
  columns.push_back({"category", {}, [difference](std::size_t row) {
                       return std::isnan(difference(row).p_value)
                                  ? ""
                                  : name_of(difference(row).category);
                     }});
  columns.push_back(field_column("category_probability", difference, &Difference::probability));
}

ResultTable table_of_genes(const FinishedComparison& results) {
  const auto gene = [&results](std::size_t row) -> const ComparedGene& {
    return results.genes[row];
  };
  const auto difference = [gene](std::size_t row) -> const Difference& {
    return gene(row).difference;
  };
  auto ranks = std::make_shared<std::vector<double>>(results.genes.size(), no_value);
  for (std::size_t i = 0; i < results.order.size() && gene(results.order[i]).fitted(); ++i) {
    (*ranks)[results.order[i]] = static_cast<double>(i + 1);
  }
  std::vector<Column> columns{
      text_column("id", results.dataset.catalogue.ids),
      {"status", {}, [gene](std::size_t row) { return name_of(gene(row).status); }},
      {"rank", [ranks](std::size_t row) { return (*ranks)[row]; }, {}, Precision::whole},
      {"different",
       [&results](std::size_t row) { return results.different(row) ? 1 : 0; },
       {},
       Precision::whole},
      field_column("log_bayes_factor", difference, &Difference::log_bayes_factor)};
  add_difference(columns, difference);
  columns.push_back(field_column("period", gene, &ComparedGene::period));
  columns.push_back({"input_row",
                     [](std::size_t row) { return static_cast<double>(row + 1); },
                     {},
                     Precision::whole});
  add_annotation(results.dataset.catalogue, columns);
  return {"genes", std::move(columns), results.order};
}

// A table with a row for each gene and each condition from `first` on.
ResultTable table_by_condition(const FinishedComparison& results, std::string name,
                               std::size_t first) {
  const std::size_t count = results.conditions.size() - first;
  ResultTable table{
      std::move(name),
      {{"id",
        {},
        [&results, count](std::size_t row) -> std::string_view {
          return results.dataset.catalogue.ids[row / count];
        }},
       {"condition", {}, [&results, count, first](std::size_t row) -> std::string_view {
          return results.conditions[first + row % count];
        }}}};
  for (const std::size_t gene : results.order) {
    for (std::size_t c = 0; c < count; ++c) table.rows.push_back(gene * count + c);
  }
  return table;
}

ResultTable table_of_conditions(const FinishedComparison& results) {
  ResultTable table = table_by_condition(results, "conditions", 0);
  const auto rhythm = [&results](std::size_t row) -> const ConditionRhythm& {
    return results.rhythms[row];
  };
  table.columns.push_back(
      field_column("rhythmic_probability", rhythm, &ConditionRhythm::rhythmic_probability));
  table.columns.push_back(field_column("q_value", rhythm, &ConditionRhythm::q_value));
  add_estimate(table.columns, "mean", rhythm, &ConditionRhythm::mean);
  add_estimate(table.columns, "amplitude", rhythm, &ConditionRhythm::amplitude);
  add_estimate(table.columns, "phase", rhythm, &ConditionRhythm::phase);
  add_estimate(table.columns, "peak_time", rhythm, &ConditionRhythm::peak_time);
  return table;
}

ResultTable table_of_pairs(const FinishedComparison& results) {
  ResultTable table = table_by_condition(results, "pairs", 1);
  const auto pair = [&results](std::size_t row) -> const PairChange& { return results.pairs[row]; };
  table.columns.push_back({"control", {}, [&results](std::size_t /*row*/) -> std::string_view {
                             return results.conditions.front();
                           }});
  add_difference(table.columns,
                 [pair](std::size_t row) -> const Difference& { return pair(row).difference; });
  add_estimate(table.columns, "phase_shift", pair, &PairChange::phase_shift);
  add_estimate(table.columns, "amplitude_change", pair, &PairChange::amplitude_change);
  add_estimate(table.columns, "mean_change", pair, &PairChange::mean_change);
  return table;
}

}  // namespace

FinishedComparison::FinishedComparison(Comparison results, const Dataset& data,
                                       const ComparisonSettings& used)
    : Comparison(std::move(results)),
      dataset(data),
      settings(used),
      gene_table(table_of_genes(*this)),
      condition_table(table_of_conditions(*this)),
      pair_table(table_of_pairs(*this)) {
  notes.insert(notes.begin(), dataset.catalogue.notes.begin(), dataset.catalogue.notes.end());
}

}  // namespace gpcycle
