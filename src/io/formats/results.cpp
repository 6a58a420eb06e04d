#include "io/formats/results.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/formats/settings_json.hpp"

namespace gpcycle {
namespace {

using Precision = Column::Precision;

// Calls visit(name, field) for each number of a gene that has a column, in the columns' order.
// `field` gives a reference to that number in any gene.
template <typename Visit>
void for_each_field(Visit visit) {
  visit(
      "ratio", [](auto& gene) -> auto& { return gene.ratio.mean; });
  visit(
      "ratio_sd", [](auto& gene) -> auto& { return gene.ratio.sd; });
  visit(
      "ratio_latent", [](auto& gene) -> auto& { return gene.ratio.latent_mean; });
  visit(
      "ratio_latent_sd", [](auto& gene) -> auto& { return gene.ratio.latent_sd; });
  visit(
      "period", [](auto& gene) -> auto& { return gene.parameters.period; });
  visit(
      "variance_periodic", [](auto& gene) -> auto& { return gene.parameters.variance_periodic; });
  visit(
      "lengthscale_periodic",
      [](auto& gene) -> auto& { return gene.parameters.lengthscale_periodic; });
  visit(
      "variance_aperiodic", [](auto& gene) -> auto& { return gene.parameters.variance_aperiodic; });
  visit(
      "lengthscale_aperiodic",
      [](auto& gene) -> auto& { return gene.parameters.lengthscale_aperiodic; });
  visit(
      "noise_variance", [](auto& gene) -> auto& { return gene.parameters.noise_variance; });
  visit(
      "deviance", [](auto& gene) -> auto& { return gene.deviance; });
  visit(
      "log_bayes_factor", [](auto& gene) -> auto& { return gene.log_bayes_factor; });
  visit(
      "phase", [](auto& gene) -> auto& { return gene.rhythm.phase.value; });
  visit(
      "amplitude", [](auto& gene) -> auto& { return gene.rhythm.amplitude.value; });
  visit(
      "mean", [](auto& gene) -> auto& { return gene.mean; });
  visit(
      "period_mean", [](auto& gene) -> auto& { return gene.rhythm.period.value; });
  visit(
      "period_low", [](auto& gene) -> auto& { return gene.rhythm.period.low; });
  visit(
      "period_high", [](auto& gene) -> auto& { return gene.rhythm.period.high; });
  visit(
      "phase_low", [](auto& gene) -> auto& { return gene.rhythm.phase.low; });
  visit(
      "phase_high", [](auto& gene) -> auto& { return gene.rhythm.phase.high; });
  visit(
      "peak_time", [](auto& gene) -> auto& { return gene.rhythm.peak_time.value; });
  visit(
      "peak_time_low", [](auto& gene) -> auto& { return gene.rhythm.peak_time.low; });
  visit(
      "peak_time_high", [](auto& gene) -> auto& { return gene.rhythm.peak_time.high; });
  visit(
      "amplitude_low", [](auto& gene) -> auto& { return gene.rhythm.amplitude.low; });
  visit(
      "amplitude_high", [](auto& gene) -> auto& { return gene.rhythm.amplitude.high; });
  visit(
      "sd", [](auto& gene) -> auto& { return gene.sd; });
  visit(
      "cosopt_period", [](auto& gene) -> auto& { return gene.cosopt.period; });
  visit(
      "cosopt_pmmc_beta", [](auto& gene) -> auto& { return gene.cosopt.p_value; });
}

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
  insert_after("mean", number_column("reference", results.reference.labels, Precision::whole));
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
  add_annotation(catalogue, columns);
  return columns;
}

constexpr std::array<const char*, 8> metacycle_titles{
    "CycID",        "meta2d_pvalue", "meta2d_BH.Q", "meta2d_period",
    "meta2d_phase", "meta2d_Base",   "meta2d_AMP",  "meta2d_rAMP"};

}  // namespace

void add_annotation(const Catalogue& catalogue, std::vector<Column>& columns) {
  for (const TextColumn& annotation : catalogue.annotation) {
    std::string name = annotation.name;
    while (name == "data" || std::ranges::count(columns, name, &Column::name) > 0)
      name.insert(0, "annotation_");
    columns.push_back(text_column(name, annotation.cells));
  }
}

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

void write_results_h5(const PendingFile& file, const FinishedRun& results) {
  hdf5::Group root = hdf5::Group::create(file);
  root.set_attribute("format", "gpcycle results");
  root.set_attribute("format_version", results_version);
  root.set_attribute("settings", json_text(to_full_json(results.settings), -1));
  root.set_attribute("time_unit", results.time_unit);
  write_store(root.add_group("data"), results.dataset);
  write_datasets(root, results.columns, results.calls.order);
  root.close();
}

SavedResults::SavedResults(const fs::path& path) {
  if (!hdf5::is_hdf5(path)) {
    refuse("{}: there are no results here. Name the directory of a finished `gpcycle run`",
           path.string());
  }
  const hdf5::Group root = hdf5::Group::open(path);
  root.require_version(results_version);
  data = std::make_unique<Store>(root.group("data"),
                                 TableOptions{.samples = {.several_conditions = true}});
  time_unit = root.attribute("time_unit").value_or("");
  const auto damaged = [&] {
    refuse("{}: the results are damaged. Run `gpcycle run` again", path.string());
  };
  try {
    settings = analysis_settings_from(Json::parse(root.attribute("settings").value_or("")));
  } catch (const Json::exception&) {
    damaged();
  }

  const auto ranked = [&](const char* name) {
    const hdf5::Array column = root.array(name);
    if (column.size() != data->genes()) damaged();
    return column.numbers();
  };
  const std::vector<double> rows = ranked("input_row");
  const auto in_input_order = [&](const char* name) {
    std::vector<double> values(rows.size());
    const std::vector<double> stored = ranked(name);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!(rows[i] >= 1 && rows[i] <= static_cast<double>(rows.size()))) damaged();
      values[static_cast<std::size_t>(rows[i]) - 1] = stored[i];
    }
    return values;
  };
  q_values = in_input_order("q_value");
  genes.resize(rows.size());
  for_each_field([&](const char* name, auto field) {
    const std::vector<double> values = in_input_order(name);
    for (std::size_t i = 0; i < genes.size(); ++i) field(genes[i]) = values[i];
  });
  for (GeneResult& gene : genes)
    gene.status = std::isnan(gene.deviance) ? Status::fit_failed : Status::ok;
}

}  // namespace gpcycle
