#include "report/gene_data.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/text.hpp"
#include "report/page_parts.hpp"
#include "study/analysis.hpp"

namespace gpcycle {
namespace {

// For the genes' data, which leaves room for the figures in a page of 20 MB.
constexpr std::size_t page_budget = 19'000'000;
constexpr std::size_t examples = 4;

// Columns in the data's units, and p-values, may lie outside the range of a float.
constexpr std::array wide_columns{"mean",           "sd",      "amplitude", "amplitude_low",
                                  "amplitude_high", "p_value", "q_value"};
constexpr std::array narrow_columns{"rank",        "periodic",           "reference",
                                    "ratio",       "log_bayes_factor",   "period",
                                    "period_mean", "period_low",         "period_high",
                                    "phase",       "phase_low",          "phase_high",
                                    "peak_time",   "strongest_harmonic", "p_weight",
                                    "damping",     "damping_low",        "damping_high"};

// The strongest few fitted genes that only this run, or only the reference, calls.
std::vector<std::size_t> lone_calls(const FinishedRun& results, bool ours) {
  if (!results.reference.present()) return {};
  const std::vector<std::size_t>& order = results.calls.order;
  std::vector<std::pair<double, std::size_t>> lone;  // the reference's p-value, and the rank
  for (std::size_t rank = 0; rank < results.calls.fitted; ++rank) {
    const std::size_t gene = order[rank];
    if ((results.calls.selected[gene] != 0) != ours ||
        (results.reference.labels[gene] != 0) == ours)
      continue;
    lone.emplace_back(ours ? 0 : results.reference.results[gene].p_value, rank);
    if (std::isnan(lone.back().first)) lone.back().first = 1;
  }
  std::vector<std::size_t> genes(std::min(lone.size(), examples));
  std::ranges::partial_sort(lone, lone.begin() + std::ssize(genes));
  for (std::size_t i = 0; i < genes.size(); ++i) genes[i] = order[lone[i].second];
  return genes;
}

std::string number_columns(const FinishedRun& results, const std::vector<std::size_t>& genes) {
  std::string bytes;
  const auto add = [&](const auto& names, auto append_one) {
    for (const char* name : names) {
      const Column& column = *std::ranges::find(results.columns, name, &Column::name);
      for (const std::size_t gene : genes) append_one(bytes, column.number(gene));
    }
  };
  add(wide_columns, append<double>);
  add(narrow_columns, append<float>);
  return bytes;
}

// The values are standardised, like the curves.
std::string plot_records(const FinishedRun& results, const std::vector<std::size_t>& genes,
                         const CurveSource& source, std::size_t record_bytes) {
  // The store and the journal are both read in the order of the genes.
  std::vector<std::size_t> places = first_rows(genes.size());
  std::ranges::sort(places, {}, [&](std::size_t place) { return genes[place]; });
  std::vector<std::size_t> ascending = genes;
  std::ranges::transform(places, ascending.begin(),
                         [&](std::size_t place) { return genes[place]; });
  const std::vector<std::string> curves = source(ascending);
  std::string bytes(genes.size() * record_bytes, '\0');
  std::string record;
  const Preparer prepare(Design(results.samples.times), results.settings);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::size_t gene = ascending[i];
    record.clear();
    const GeneResult& result = results.genes[gene];
    for (const double value : prepare(results.dataset.gene(gene)).values) {
      append<float>(record, (value - result.mean) / result.sd);
    }
    std::ranges::copy(record += curves[i], &bytes[places[i] * record_bytes]);
  }
  return bytes;
}

}  // namespace

GeneData::GeneData(const FinishedRun& results, const CurveSource& curves) {
  std::vector<std::size_t> rows = listed_genes(results.dataset.catalogue, results.calls.order);
  listed = rows.size();
  const auto row_of = [&](std::size_t gene) {
    if (std::ranges::find(rows, gene) == rows.end()) rows.push_back(gene);
    return static_cast<std::size_t>(std::ranges::find(rows, gene) - rows.begin());
  };
  std::array<std::vector<std::size_t>, 2> lone_rows;
  for (const bool ours : {true, false}) {
    for (const std::size_t gene : lone_calls(results, ours))
      lone_rows[ours ? 0 : 1].push_back(row_of(gene));
  }

  const auto& times = results.dataset.catalogue.samples.times;
  const auto grid = curve_grid(Design(times), results.settings);
  // Whole base64 groups let the script decode one gene without the others.
  const std::size_t record_bytes =
      (times.size() * sizeof(float) + packed_curves_size(grid.size()) + 2) / 3 * 3;
  json::Members members = text_columns(results.dataset.catalogue, rows, [&](std::size_t gene) {
    return results.genes[gene].status;
  });
  columns = base64(number_columns(results, rows));
  std::size_t used = columns.size();
  for (const auto& member : members) used += member.second.size();
  const std::size_t room =
      (page_budget - std::min(used, page_budget / 4 * 3)) / (record_bytes / 3 * 4);
  plotted = std::min({listed, results.calls.fitted, room});

  std::vector<std::size_t> drawn(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(plotted));
  std::vector<std::size_t> extra_rows;
  for (const auto& group : lone_rows) {
    for (const std::size_t row : group) {
      if (row < plotted) continue;
      extra_rows.push_back(row);
      drawn.push_back(rows[row]);
    }
  }
  plots = base64(plot_records(results, drawn, curves, record_bytes));
  members.insert(members.end(),
                 {{"wideColumns", json::array(wide_columns)},
                  {"narrowColumns", json::array(narrow_columns)},
                  {"times", json::array(times)},
                  {"grid", json::array(grid)},
                  {"recordBytes", json::of(record_bytes)},
                  {"plotted", json::of(plotted)},
                  {"extraRows", json::array(extra_rows)},
                  {"onlyOurs", json::array(lone_rows[0])},
                  {"onlyReference", json::array(lone_rows[1])},
                  {"rhythmCurves",
                   curves_are_of_the_rhythm(Design(times), results.settings) ? "true" : "false"},
                  {"timeUnit", json::of(results.time_unit)},
                  {"valueLabel", json::of(value_label(results.settings))}});
  description = json::object(members);
}

}  // namespace gpcycle
