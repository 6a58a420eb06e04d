#include "report/comparison_page.hpp"

#include "base/errors.hpp"
#include "page_sources.hpp"
#include "report/comparison_figures.hpp"
#include "report/comparison_plot.hpp"
#include "report/page_parts.hpp"
#include "report/sample_figures.hpp"

namespace gpcycle {
namespace {

// For the genes' numbers and plots, which leaves room for their names and the figures.
constexpr std::size_t comparison_budget = 12'000'000;

std::string category_table(const ComparisonSummary& summary) {
  const auto& names = summary.results.conditions;
  const std::string control = escaped(names.front());
  const std::array<std::string, pair_categories.size()> meanings{
      "rhythmic in both, with no sign of a difference",
      "rhythmic only in " + control,
      "not rhythmic in " + control,
      "rhythmic in both, with another phase, amplitude or shape",
      "rhythmic in neither",
      "unclear whether the rhythm differs or, if q says that it does, in which way"};
  std::string markup = "<tr><td></td>";
  for (std::size_t c = 1; c < names.size(); ++c)
    markup += fmt::format(R"(<th scope="col">{}</th>)", escaped(names[c]));
  markup += "<td></td></tr>";
  for (std::size_t i = 0; i < meanings.size(); ++i) {
    markup += fmt::format(R"(<tr><th scope="row">{}</th>)", name_of(pair_categories[i]));
    for (std::size_t c = 1; c < names.size(); ++c)
      markup += fmt::format("<td>{}</td>", summary.count(pair_categories[i], c));
    markup += fmt::format("<td>{}</td></tr>", meanings[i]);
  }
  return markup;
}

std::string key_of(const std::vector<std::string>& names) {
  std::string markup;
  for (std::size_t c = 0; c < names.size(); ++c) {
    markup += fmt::format(R"(<li><span style="background: {}"></span>{}</li>)",
                          colour::of_condition(c), escaped(names[c]));
  }
  return markup;
}

// The numbers of the three tables, each as a column over the genes.
class PageColumns {
 public:
  explicit PageColumns(const FinishedComparison& results) {
    const std::size_t count = results.conditions.size();
    for (const Column& column : results.gene_table.columns) add(column, column.name, 1, 0);
    for (std::size_t c = 0; c < count; ++c) {
      const std::string prefix = results.conditions[c] + ":";
      for (const Column& column : results.condition_table.columns) {
        const bool shown = column.name.starts_with("amplitude") ||
                           column.name.starts_with("phase") || column.name.starts_with("rhythmic");
        if (shown) add(column, prefix + column.name, count, c);
      }
      for (const Column& column : results.pair_table.columns) {
        const bool shown =
            column.name.find("_change") != std::string::npos || column.name.starts_with("phase");
        if (shown && c > 0) add(column, prefix + column.name, count - 1, c - 1);
      }
    }
  }

  [[nodiscard]] std::size_t bytes_per_gene() const {
    return wide.size() * sizeof(double) + narrow.size() * sizeof(float);
  }

  [[nodiscard]] std::string bytes(const std::vector<std::size_t>& genes) const {
    std::string all;
    for (const Column& column : wide) {
      for (const std::size_t gene : genes) append<double>(all, column.number(gene));
    }
    for (const Column& column : narrow) {
      for (const std::size_t gene : genes) append<float>(all, column.number(gene));
    }
    return all;
  }

  std::vector<Column> wide, narrow;

 private:
  // Values in the data's units, and p-values, may lie outside the range of a float.
  void add(const Column& column, const std::string& name, std::size_t stride, std::size_t offset) {
    if (column.text || column.name == "input_row") return;
    const bool any_size = column.name.starts_with("amplitude") || column.name.starts_with("mean") ||
                          column.name.ends_with("_value");
    (any_size ? wide : narrow).push_back({name, [&column, stride, offset](std::size_t gene) {
                                            return column.number(gene * stride + offset);
                                          }});
  }
};

// The centre and the scale, then in their terms the values, and each condition's mean and
// harmonics.
std::string condition_records(const FinishedComparison& results, const Comparer& comparer,
                              const std::vector<std::size_t>& genes, std::size_t record_bytes) {
  std::map<std::size_t, std::size_t> row_of;
  for (std::size_t row = 0; row < genes.size(); ++row) row_of[genes[row]] = row;
  std::string bytes(genes.size() * record_bytes, '\0');
  std::string record;
  results.dataset.for_each_gene([&](std::size_t gene, std::span<const double> raw_values) {
    const auto row = row_of.find(gene);
    if (row == row_of.end() || !results.genes[gene].fitted()) return;
    const std::vector<double> values = comparer.adjusted(raw_values);
    const double centre = results.genes[gene].mean;
    const double scale = extent({values}).width();
    record.clear();
    append<double>(record, centre);
    append<double>(record, scale);
    for (const double value : values) append<float>(record, (value - centre) / scale);
    for (std::size_t c = 0; c < results.conditions.size(); ++c) {
      append<float>(record, (results.rhythm(gene, c).mean.value - centre) / scale);
      for (const double coefficient : results.rhythm(gene, c).harmonics)
        append<float>(record, coefficient / scale);
    }
    std::ranges::copy(record, &bytes[row->second * record_bytes]);
  });
  return bytes;
}

std::string description_of(const FinishedComparison& results, const Comparer& comparer,
                           const PageColumns& columns, const std::vector<std::size_t>& genes,
                           std::size_t record_bytes) {
  json::Members members = text_columns(results.dataset.catalogue, genes, [&](std::size_t gene) {
    return results.genes[gene].status;
  });
  const auto codes = [&](std::size_t c) {
    std::string text;
    for (const std::size_t gene : genes) {
      const Difference& difference =
          c == 0 ? results.genes[gene].difference : results.pair(gene, c).difference;
      text += results.genes[gene].fitted()
                  ? static_cast<char>('0' + static_cast<int>(difference.category))
                  : '-';
    }
    return json::of(text);
  };
  const auto name = [](const Column& column) { return json::of(column.name); };
  const auto category = [](std::size_t code) {
    return json::of(name_of(static_cast<Category>(code)));
  };
  const auto conditions = first_rows(results.conditions.size());
  members.insert(
      members.end(),
      {{"wideColumns", json::array(columns.wide, name)},
       {"narrowColumns", json::array(columns.narrow, name)},
       {"categories",
        json::array(first_rows(static_cast<std::size_t>(Category::undecided) + 1), category)},
       {"conditions", json::array(results.conditions)},
       {"colours",
        json::array(conditions, [](std::size_t c) { return json::of(colour::of_condition(c)); })},
       {"pairCategories", json::array(std::span(conditions).subspan(1), codes)},
       {"geneCategories", codes(0)},
       {"times", json::array(results.settings.times)},
       {"sampleConditions", json::array(results.settings.conditions)},
       {"grid", json::array(curve_times(comparer.layout))},
       {"recordBytes", json::of(record_bytes)},
       {"timeUnit", json::of(results.time_unit)},
       {"valueLabel", json::of(value_label(results.settings))}});
  return json::object(members);
}

}  // namespace

void write_page(const PageWriter& write, const ComparisonSummary& summary) {
  const FinishedComparison& results = summary.results;
  const Comparer comparer(results.settings);
  const PageColumns columns(results);
  const std::size_t floats =
      results.samples.size() + results.conditions.size() * (1 + ConditionRhythm().harmonics.size());
  // Whole base64 groups let the script decode one gene without the others.
  const std::size_t record_bytes = (2 * sizeof(double) + floats * sizeof(float) + 2) / 3 * 3;
  const std::size_t room = comparison_budget / 4 * 3 / (record_bytes + columns.bytes_per_gene());
  const auto genes =
      listed_genes(results.dataset.catalogue,
                   std::span(results.order).first(std::min(room, results.order.size())));
  std::vector<std::string> inputs;
  for (const std::string& input : summary.inputs) inputs.push_back(file_name(input));
  const std::string coverage =
      genes.size() == results.order.size()
          ? ""
          : fmt::format(
                "To keep this page small, it lists the first {} of {}. The tables have them all, "
                "and gpcycle plot draws any of them.",
                genes.size(), counted(results.order.size(), "gene"));
  fill(write, page_sources::comparison_html,
       {{"style", std::string(page_sources::style)},
        {"script", std::string(page_sources::comparison_script)},
        {"version", GPCYCLE_VERSION},
        {"input", escaped(fmt::format("{}", fmt::join(inputs, ", ")))},
        {"reading", escaped(summary.reading)},
        {"findings", items(summary.findings())},
        {"warnings", items(results.warnings)},
        {"notes", items(results.notes)},
        {"categories", category_table(summary)},
        {"figures", figures(comparison_figures(results))},
        {"heat", figures(std::array{comparison_heat_maps(results, comparer)})},
        {"key", key_of(results.conditions)},
        {"samples",
         figures(sample_figures({results.samples, results.checks, results.period, results.time_unit,
                                 results.settings.analysis.counts, results.settings.conditions}))},
        {"coverage", coverage},
        {"description", description_of(results, comparer, columns, genes, record_bytes)},
        {"columns", base64(columns.bytes(genes))},
        {"plots", base64(condition_records(results, comparer, genes, record_bytes))}});
}

}  // namespace gpcycle
