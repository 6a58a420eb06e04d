#include "report/page.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "io/system/bytes.hpp"
#include "page_sources.hpp"
#include "report/overview.hpp"
#include "report/sample_figures.hpp"

namespace gpcycle {
namespace {

std::string items(const std::vector<std::string>& texts) {
  std::string markup;
  for (const std::string& text : texts)
    markup += fmt::format("<li>{}</li>", escaped(as_utf8(text)));
  return markup;
}

std::string figures(std::span<const Figure> list) {
  std::string markup;
  for (const Figure& figure : list) {
    markup += fmt::format("<figure><h3>{}</h3>{}<figcaption>{}</figcaption></figure>",
                          escaped(figure.title), figure.svg, escaped(figure.caption));
  }
  return markup;
}

std::string coverage(const GeneData& data, const Calls& calls) {
  if (data.listed == calls.order.size() && data.plotted == calls.fitted) return "";
  return fmt::format(
      "To keep this page small, it lists the best {} of {} and has plots of the best {}. genes.tsv "
      "has them all, and gpcycle plot draws any of them.",
      data.listed, counted(calls.order.size(), "gene"), data.plotted);
}

// One pass over the template, so that what is filled in is never searched for fields itself.
void fill(PendingFile& file, std::string_view text,
          const std::map<std::string_view, std::string>& fields) {
  for (std::size_t open = 0; (open = text.find("{{")) != std::string_view::npos;) {
    const std::size_t close = text.find("}}", open);
    file.write(text.substr(0, open));
    file.write(fields.at(text.substr(open + 2, close - open - 2)));
    text.remove_prefix(close + 2);
  }
  file.write(text);
}

}  // namespace

void write_page(PendingFile& file, const Summary& summary, const CurveSource& curves) {
  const FinishedRun& results = summary.results;
  const Confusion& confusion = results.calls.confusion;
  std::vector<Figure> overview = overview_figures(results, summary.settings.rank_by);
  const std::vector<Figure> noise = noise_figures(results);
  overview.insert(overview.end() - 2, noise.begin(), noise.end());
  GeneData data(results, curves);
  std::map<std::string_view, std::string> fields{
      {"style", std::string(page_sources::style)},
      {"script", std::string(page_sources::script)},
      {"version", GPCYCLE_VERSION},
      {"input", escaped(as_utf8(fs::path(summary.input).filename()))},
      {"reading", escaped(summary.reading)},
      {"findings", items(summary.findings())},
      {"warnings", items(results.warnings)},
      {"notes", items(results.notes)},
      {"samples", figures(sample_figures(results))},
      {"figures", figures(std::span(overview).first(overview.size() - 1))},
      {"periods", figures(std::span(overview).last(1))},
      {"reference", escaped(as_utf8(summary.reference_text()))},
      {"agreement", escaped(summary.agreement_text())},
      {"both", std::to_string(confusion.both)},
      {"gp_only", std::to_string(confusion.gp_only)},
      {"reference_only", std::to_string(confusion.reference_only)},
      {"neither", std::to_string(confusion.neither)},
      {"coverage", escaped(coverage(data, results.calls))}};
  fields["description"] = std::move(data.json);
  fields["columns"] = std::move(data.columns);
  fields["plots"] = std::move(data.plots);
  fill(file, page_sources::html, fields);
}

}  // namespace gpcycle
