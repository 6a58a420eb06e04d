#include "bindings/common/analyses.hpp"

#include "base/errors.hpp"
#include "report/page.hpp"
#include "report/plots.hpp"
#include "report/summary.hpp"
#include "simd/isa.hpp"

namespace gpcycle::bindings {
namespace {

// A package as the host of an analysis. It keeps the genes' packed curves in memory.
class Package final : public Host {
 public:
  Package(const Table& table, Listener& listener) : table_(table), listener_(listener) {}

  void update(std::size_t done, std::size_t total) override { listener_.update(done, total); }
  void warn(const std::string& text) override { listener_.warn(text); }
  void begin(const Analysis& analysis) override {
    for (const auto& notes : {table_.catalogue.notes, analysis.notes}) {
      for (const std::string& note : notes) listener_.note(note);
    }
  }
  void deal(const Analysis& analysis, Scheduler& scheduler) override {
    width_ = analysis.test->curve_bytes();
    packed_.resize(table_.genes() * width_);
    scheduler.keep = [this](const Task& task) {
      const std::size_t size = task.count * width_;
      if (task.work() == Work::fit)
        task.bytes.copy(&packed_[task.first * width_], size, task.bytes.size() - size);
    };
    Host::deal(analysis, scheduler);
  }
  [[nodiscard]] std::string curves(std::size_t gene) const {
    return packed_.substr(gene * width_, width_);
  }

 private:
  const Table& table_;
  Listener& listener_;
  std::size_t width_ = 0;
  std::string packed_;
};

// Unlike samples.tsv, it keeps the caller's numbers as numbers.
DataFrame frame_of_samples(const SampleTable& samples, const Checks& checks) {
  DataFrame frame = frame_of(table_of(samples, checks));
  for (std::size_t c = 0; c < samples.columns.size(); ++c) {
    FrameColumn& column = frame[2 + c];
    if (samples.columns[c].numeric())
      column = {.name = column.name, .numbers = samples.columns[c].numbers};
  }
  return frame;
}

Outcome outcome_of(const Finished& finished) {
  const StudyDesign& design = finished.design;
  const Range period = finished.settings.bounds.period;
  Outcome outcome{.grid = finished.test->curve_grid()};
  for (const ResultTable& table : finished.tables) outcome.frames[table.name] = frame_of(table);
  outcome.frames["samples"] = frame_of_samples(design.samples, finished.checks);
  outcome.frames["period_range"] = {{.name = "period", .numbers = {period.low, period.high}}};
  outcome.texts = {{"reading", finished.reading},
                   {"evidence", std::string(name_of(finished.choice.evidence))},
                   {"findings", fmt::format("{}\n{}", finished.choice.text(),
                                            fmt::join(findings(finished), "\n"))},
                   {"summary", finished.choice.text() + "\n" + summary_text(finished)},
                   {"time_unit", design.time_unit},
                   {"time_label", with_unit("Time", design.time_unit)},
                   {"value_label", finished.settings.value_label()},
                   {"isa", simd::active_instruction_set()}};
  outcome.lists = {{"notes", finished.notes}, {"warnings", finished.warnings}};
  if (!design.conditions.empty()) outcome.lists["condition_names"] = design.conditions;
  return outcome;
}

}  // namespace

Outcome analyse_table(Table& table, Question question, const Circumstances& given) {
  StudyDesign design(table.catalogue.samples, given.choices.core, question,
                     table.catalogue.listing.table);
  table.catalogue.samples = design.samples;
  design.warnings.insert(design.warnings.begin(), given.warnings.begin(), given.warnings.end());
  Package package(table, given.listener);
  Finished finished(analyse(table, std::move(design), package), table, {given.input});
  // The result and the report have every message as the caller has heard it.
  for (auto* texts : {&finished.notes, &finished.warnings}) {
    for (std::string& text : *texts) text = given.choices.spelt(text);
  }

  Outcome outcome = outcome_of(finished);
  const Numbers& rank = finished.numbers("rank");
  table.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    const auto shown = std::isnan(rank(gene)) ? std::vector(values.size(), no_value)
                                              : finished.test->adjusted(values);
    outcome.values.insert(outcome.values.end(), shown.begin(), shown.end());
    outcome.records += std::visit([&](const auto& results) { return record_of(results, gene); },
                                  finished.results) +
                       package.curves(gene);
  });
  if (given.choices.execution.no_report) return outcome;
  write_page([&](std::string_view text) { outcome.report += text; }, finished,
             [&](std::span<const std::size_t> genes) {
               std::vector<std::string> curves(genes.size());
               std::ranges::transform(genes, curves.begin(),
                                      [&](std::size_t gene) { return package.curves(gene); });
               return curves;
             });
  return outcome;
}

Outcome decompose_series(const TimeSeries& series, const Circumstances& given) {
  DecomposedSeries fitted(series, given.choices.series, given.input);
  for (const std::string& note : series.notes) given.listener.note(note);
  Outcome outcome;
  for (const std::string& warning : fitted.warnings()) {
    given.listener.warn(warning);
    outcome.lists["warnings"].push_back(given.choices.spelt(warning));
  }
  fitted.solve();
  for (const ResultTable& table : fitted.tables()) outcome.frames[table.name] = frame_of(table);
  for (const auto& numbers : {fitted.parameters(), fitted.measures()}) {
    for (const auto& [name, value] : numbers)
      outcome.frames["parameters"].push_back({.name = name, .numbers = {value}});
  }
  outcome.texts = {{"reading", fitted.reading()},
                   {"findings", "Fitted: " + fitted.findings() + "."},
                   {"time_label", series.dated ? "Date" : series.time_title},
                   {"value_label", series.value_title}};
  outcome.lists["notes"] = series.notes;
  return outcome;
}

}  // namespace gpcycle::bindings
