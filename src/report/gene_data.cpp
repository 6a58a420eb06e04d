#include "report/gene_data.hpp"

#include <openssl/evp.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "io/formats/settings_json.hpp"
#include "study/analysis.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_listed = 60'000;
constexpr std::size_t most_text_bytes = 5'000'000;
// For the genes' data, which leaves room for the figures in a page of 20 MB.
constexpr std::size_t page_budget = 19'000'000;
constexpr std::size_t examples = 4;

// Columns in the data's units, and p-values, may lie outside the range of a float.
constexpr std::array wide_columns{"mean",           "sd",      "amplitude", "amplitude_low",
                                  "amplitude_high", "p_value", "q_value"};
constexpr std::array narrow_columns{
    "rank",        "periodic",           "reference",   "ratio", "log_bayes_factor", "period",
    "period_mean", "period_low",         "period_high", "phase", "phase_low",        "phase_high",
    "peak_time",   "strongest_harmonic", "p_weight"};

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '\0');
  EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()),
                  reinterpret_cast<const unsigned char*>(bytes.data()),
                  static_cast<int>(bytes.size()));
  return text;
}

template <typename Number>
void append(std::string& bytes, double value) {
  const auto number = static_cast<Number>(value);
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

// The strongest few fitted genes that only this run, or only the reference, calls.
std::vector<std::size_t> lone_calls(const FinishedRun& results, bool ours) {
  std::vector<std::size_t> genes = results.calls.order;
  std::erase_if(genes, [&](std::size_t gene) {
    return !results.genes[gene].fitted() || (results.calls.selected[gene] != 0) != ours ||
           (results.reference.labels[gene] != 0) == ours;
  });
  if (!ours) {
    std::ranges::stable_sort(genes, {}, [&](std::size_t gene) {
      const double p = results.reference.results[gene].p_value;
      return std::isnan(p) ? 1 : p;
    });
  }
  genes.resize(std::min(genes.size(), examples));
  return genes;
}

// The last few, since --annotation adds its columns after the table's own.
std::span<const TextColumn> shown_annotation(const Catalogue& catalogue) {
  return std::span(catalogue.annotation)
      .last(std::min<std::size_t>(catalogue.annotation.size(), 4));
}

std::string brief(const std::string& text) { return text == "NA" ? "" : text.substr(0, 120); }

// The best genes, as many as the page has room for.
std::vector<std::size_t> listed_genes(const FinishedRun& results) {
  const Catalogue& catalogue = results.dataset.catalogue;
  std::vector<std::size_t> genes;
  std::size_t bytes = 0;
  for (const std::size_t gene : results.calls.order) {
    if (genes.size() == most_listed || bytes > most_text_bytes) break;
    genes.push_back(gene);
    bytes += catalogue.ids[gene].size();
    for (const TextColumn& column : shown_annotation(catalogue))
      bytes += brief(column.cells[gene]).size();
  }
  return genes;
}

Json text_columns(const FinishedRun& results, const std::vector<std::size_t>& genes) {
  const auto cells = [&](auto text) {
    Json list = Json::array();
    for (const std::size_t gene : genes) list.push_back(text(gene));
    return list;
  };
  const Catalogue& catalogue = results.dataset.catalogue;
  Json json{{"ids", cells([&](std::size_t gene) { return catalogue.ids[gene]; })},
            {"annotation", Json::array()},
            {"reasons", Json::object()}};
  for (const TextColumn& column : shown_annotation(catalogue)) {
    json["annotation"].push_back({{"name", column.name}, {"cells", cells([&](std::size_t gene) {
                                                            return brief(column.cells[gene]);
                                                          })}});
  }
  Json& reasons = json["reasons"];
  for (std::size_t row = 0; row < genes.size(); ++row) {
    const GeneResult& gene = results.genes[genes[row]];
    if (!gene.fitted()) reasons[std::string(name_of(gene.status))].push_back(row);
  }
  return json;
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
  std::vector<std::size_t> rows = listed_genes(results);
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
  const std::string texts = json_text(text_columns(results, rows), -1);
  columns = base64(number_columns(results, rows));
  const std::size_t used = texts.size() + columns.size();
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
  const Json layout({{"wideColumns", wide_columns},
                     {"narrowColumns", narrow_columns},
                     {"times", times},
                     {"grid", grid},
                     {"recordBytes", record_bytes},
                     {"plotted", plotted},
                     {"extraRows", extra_rows},
                     {"onlyOurs", lone_rows[0]},
                     {"onlyReference", lone_rows[1]},
                     {"timeUnit", results.time_unit},
                     {"valueLabel", value_label(results.settings)}});
  const std::string both =
      texts.substr(0, texts.size() - 1) + "," + json_text(layout, -1).substr(1);
  // Inside a script element only "<" can end the data early.
  for (const char c : both) c == '<' ? json += "\\u003c" : json += c;
}

}  // namespace gpcycle
