#include "report/page.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "page_sources.hpp"
#include "report/page_parts.hpp"
#include "report/sample_figures.hpp"

namespace gpcycle {
namespace {

std::string coverage(const GeneData& data, const Calls& calls) {
  if (data.listed == calls.order.size() && data.plotted == calls.fitted) return "";
  return fmt::format(
      "To keep this page small, it lists the best {} of {} and has plots of the best {}. genes.tsv "
      "has them all, and gpcycle plot draws any of them.",
      data.listed, counted(calls.order.size(), "gene"), data.plotted);
}

}  // namespace

void write_page(const PageWriter& write, const Summary& summary, const CurveSource& curves) {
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
      {"input", escaped(file_name(summary.input))},
      {"reading", escaped(summary.reading)},
      {"findings", items(summary.findings())},
      {"warnings", items(results.warnings)},
      {"notes", items(results.notes)},
      {"samples", figures(sample_figures({results.samples, results.checks, results.period,
                                          results.time_unit, results.settings.counts}))},
      {"figures", figures(std::span(overview).first(overview.size() - 1))},
      {"periods", figures(std::span(overview).last(1))},
      {"reference", escaped(summary.reference_text())},
      {"reference_hidden", results.reference.present() ? "" : " hidden"},
      {"agreement", escaped(summary.agreement_text())},
      {"both", std::to_string(confusion.both)},
      {"gp_only", std::to_string(confusion.gp_only)},
      {"reference_only", std::to_string(confusion.reference_only)},
      {"neither", std::to_string(confusion.neither)},
      {"coverage", escaped(coverage(data, results.calls))}};
  fields["description"] = std::move(data.description);
  fields["columns"] = std::move(data.columns);
  fields["plots"] = std::move(data.plots);
  fill(write, page_sources::html, fields);
}

}  // namespace gpcycle
