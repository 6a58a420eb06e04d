#include "data/finished_run.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

using Precision = Column::Precision;

double relative_amplitude(const GeneResult& gene) {
  return gene.mean > 0 ? gene.rhythm.amplitude.value / gene.mean : no_value;
}

template <typename Values>
Column number_column(std::string name, const Values& values,
                     Precision precision = Precision::seven_digits) {
  return {std::move(name), [&values](std::size_t i) -> double { return values[i]; }, {}, precision};
}

template <typename Get>
Column gene_column(std::string name, std::span<const GeneResult> genes, Get get) {
  return {std::move(name), [genes, get](std::size_t i) -> double { return get(genes[i]); }};
}

Column rank_column(const Calls& calls) {
  std::vector<double> ranks(calls.order.size(), no_value);
  for (std::size_t rank = 0; rank < calls.fitted; ++rank) {
    ranks[calls.order[rank]] = static_cast<double>(rank + 1);
  }
  return {
      "rank", [ranks = std::move(ranks)](std::size_t i) { return ranks[i]; }, {}, Precision::whole};
}

std::vector<Column> result_columns(const FinishedRun& results) {
  const std::span genes = results.genes;
  const Catalogue& catalogue = results.dataset.catalogue;
  const auto& theirs = results.reference.results;
  std::vector<Column> columns;
  columns.push_back(text_column("id", catalogue.ids));
  columns.push_back({"status", {}, [genes](std::size_t i) { return name_of(genes[i].status); }});
  columns.push_back(rank_column(results.calls));
  columns.push_back(number_column("periodic", results.calls.selected, Precision::whole));
  for_each_field(
      [&](const char* name, auto field) { columns.push_back(gene_column(name, genes, field)); });
  const auto insert_after = [&](std::string_view name, Column column) {
    columns.insert(std::ranges::find(columns, name, &Column::name) + 1, std::move(column));
  };
  insert_after("log_bayes_factor", number_column("p_value", results.calls.p_values));
  insert_after("p_value", number_column("q_value", results.calls.q_values));
  insert_after("mean", {"reference",
                        [&reference = results.reference](std::size_t i) {
                          return reference.present() ? reference.labels[i] : no_value;
                        },
                        {},
                        Precision::whole});
  insert_after("amplitude_high", gene_column("relative_amplitude", genes, relative_amplitude));
  insert_after(
      "sd", {"samples", [genes](std::size_t i) { return genes[i].samples; }, {}, Precision::whole});
  columns.push_back({"reference_period", [&theirs](std::size_t i) { return theirs[i].period; }});
  columns.push_back({"reference_p_value", [&theirs](std::size_t i) { return theirs[i].p_value; }});
  columns.push_back({"input_row", [](std::size_t i) { return i + 1; }, {}, Precision::whole});
  columns.push_back(gene_column("strongest_harmonic", genes, [](const GeneResult& gene) {
    return gene.fitted() ? gene.strongest_harmonic : no_value;
  }));
  columns.back().precision = Precision::whole;
  columns.push_back(
      gene_column("prior_sd", genes, [&prior = results.variance_prior](const GeneResult& gene) {
        return prior && gene.fitted() ? std::exp(prior->log_variance_at(gene.mean) / 2) : no_value;
      }));
  columns.push_back(number_column("p_weight", results.calls.weights));
  for (const auto& [name, field] : {std::pair{"damping", &Estimate::value},
                                    {"damping_low", &Estimate::low},
                                    {"damping_high", &Estimate::high}}) {
    columns.push_back({name, [&all = results.dampings, field = field](std::size_t i) {
                         return all.empty() ? no_value : all[i].*field;
                       }});
  }
  add_annotation(catalogue, columns);
  return columns;
}

constexpr std::array<const char*, 8> metacycle_titles{
    "CycID",        "meta2d_pvalue", "meta2d_BH.Q", "meta2d_period",
    "meta2d_phase", "meta2d_Base",   "meta2d_AMP",  "meta2d_rAMP"};

}  // namespace

FinishedRun::FinishedRun(Results results, const Dataset& data, const AnalysisSettings& used)
    : Results(std::move(results)), dataset(data), settings(used) {
  notes.insert(notes.begin(), dataset.catalogue.notes.begin(), dataset.catalogue.notes.end());
  columns = result_columns(*this);
}

bool is_metacycle_header(std::string_view line, char delimiter) {
  return line == fmt::format("{}", fmt::join(metacycle_titles, std::string(1, delimiter)));
}

std::vector<Column> metacycle_columns(const FinishedRun& results) {
  const std::span genes = results.genes;
  using Gene = const GeneResult&;
  const auto& [id, p, q, period, phase, base, amplitude, relative] = metacycle_titles;
  return {text_column(id, results.dataset.catalogue.ids),
          number_column(p, results.calls.p_values),
          number_column(q, results.calls.q_values),
          gene_column(period, genes, [](Gene gene) { return gene.rhythm.period.value; }),
          gene_column(phase, genes, [](Gene gene) { return gene.rhythm.phase.value; }),
          gene_column(base, genes, [](Gene gene) { return gene.mean; }),
          gene_column(amplitude, genes, [](Gene gene) { return gene.rhythm.amplitude.value; }),
          gene_column(relative, genes, [](Gene gene) {
            // As MetaCycle defines it, unlike `relative_amplitude`.
            return gene.rhythm.amplitude.value / std::max(std::abs(gene.mean), 1.0);
          })};
}

}  // namespace gpcycle
