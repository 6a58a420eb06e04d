#include "cli/run_directory.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "data/sample_columns.hpp"
#include "io/formats/sample_file.hpp"
#include "io/system/bytes.hpp"
#include "io/system/inputs.hpp"
#include "report/comparison_page.hpp"
#include "report/comparison_plot.hpp"
#include "report/page.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

// As MetaCycle names it, except that the name must not promise a format that the file lacks.
fs::path metacycle_name(const std::string& input) {
  if (input.empty()) return {};
  fs::path name = input == "-" ? "stdin" : fs::path(input).filename();
  if (name.extension() == ".gz") name = name.stem();
  if (!is_one_of(name.extension().string(), {".csv", ".txt", ".tsv"})) {
    name.replace_extension(".txt");
  }
  return "meta2d_" + name.string();
}

// Removes the folder's files that `ours` knows by their names and their first bytes.
template <typename Test>
void remove_own_files(const fs::path& folder, Test ours) {
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (!entry.is_regular_file() || entry.is_symlink() || is_input(entry)) continue;
    std::string start(400, '\0');
    std::ifstream(entry.path(), std::ios::binary).read(start.data(), std::ssize(start));
    if (ours(entry.path().filename(), start)) fs::remove(entry);
  }
}

// Names of files and values of options can be any bytes.
PageWriter writer_to(PendingFile& file) {
  return [&file](std::string_view text) { file.write(as_utf8(std::string(text))); };
}

bool same(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

}  // namespace

RunDirectory::RunDirectory(fs::path directory, const Contents& contents)
    : directory_(std::move(directory)),
      report_(contents.report),
      comparison_(contents.comparison),
      metacycle_name_(metacycle_name(contents.metacycle_input)) {
  for (const fs::path& name : std::initializer_list<fs::path>{
           "genes.tsv", "results.h5", "summary.json", "report.html", metacycle_name_}) {
    if (!name.empty()) protect_inputs(directory_ / name);
  }
  for (const char* name : {"conditions.tsv", "pairs.tsv"}) {
    if (comparison_) protect_inputs(directory_ / name);
  }
  // It is also the commonest name for a sample sheet.
  const fs::path usual = directory_ / samples_name_;
  std::string header;
  if (!std::getline(std::ifstream(usual), header) || (is_sample_header(header) && !is_input(usual)))
    return;
  samples_name_ = "samples.checks.tsv";
  protect_inputs(directory_ / samples_name_);
  notes_.push_back(usual.string() +
                   " is yours, so the checks of the samples go to samples.checks.tsv.");
}

void RunDirectory::write(const Summary& summary, const CurveSource& curves, const Hands& hands,
                         const std::function<void(const char*)>& lap) {
  const FinishedRun& results = summary.results;
  const PendingFile& h5 = add_file("results.h5");
  hdf5::Group root = begin_results_h5(h5, results);
  write_delimited(add_file(samples_name_), sample_columns(results.samples, results.checks),
                  first_rows(results.samples.size()));
  if (!metacycle_name_.empty()) {
    write_delimited(add_file(metacycle_name_), metacycle_columns(results),
                    first_rows(results.genes.size()), delimiter_for(metacycle_name_));
  }
  lap("write");
  write_text_and_datasets(add_file("genes.tsv"), h5, root, results.columns, results.calls.order,
                          hands);
  root.close();
  lap("table");
  if (report_) write_page(writer_to(add_file("report.html")), summary, curves);
  lap("report");
}

void RunDirectory::write(const ComparisonSummary& summary, const Hands& hands,
                         const std::function<void(const char*)>& lap) {
  const FinishedComparison& results = summary.results;
  const PendingFile& h5 = add_file("results.h5");
  hdf5::Group root = begin_results_h5(h5, results);
  for (const ResultTable* table :
       {&results.condition_table, &results.pair_table, &results.gene_table}) {
    write_text_and_datasets(add_file(table->name + ".tsv"), h5,
                            table == &results.gene_table ? root : root.add_group(table->name),
                            table->columns, table->rows, hands);
  }
  root.close();
  write_delimited(add_file(samples_name_), sample_columns(results.samples, results.checks),
                  first_rows(results.samples.size()));
  lap("write");
  if (report_) write_page(writer_to(add_file("report.html")), summary);
  lap("report");
}

void RunDirectory::publish_files(const Json& summary,
                                 const std::function<bool()>& plots_still_hold) {
  const bool after_another_run = fs::exists(directory_ / "results.h5");
  add_file("summary.json").write(json_text(summary) + "\n");
  for (PendingFile& file : files_) file.sync();
  if (after_another_run) {
    try {
      if (fs::is_directory(directory_ / "plots") && !plots_still_hold()) remove_plots();
    } catch (const std::invalid_argument&) {
      remove_plots();  // the earlier results cannot be read
    }
    if (!report_) fs::remove(directory_ / "report.html");
    remove_own_files(directory_, [&](const fs::path& name, const std::string& start) {
      if (is_one_of(name.string(), {"conditions.tsv", "pairs.tsv"}))
        return !comparison_ && is_comparison_table(start);
      return name != metacycle_name_ && name.string().starts_with("meta2d_") &&
             is_metacycle_header(start.substr(0, start.find('\n')), delimiter_for(name));
    });
  }
  for (PendingFile& file : files_) file.publish();
}

void RunDirectory::publish(const Json& summary, const FinishedRun& results, bool restart) {
  publish_files(summary, [&] {
    if (restart) return false;
    const auto size = [](const GeneResult& gene) {
      return gene.log_bayes_factor + gene.mean + gene.sd +
             (std::isnan(gene.deviance) ? 0 : gene.deviance);
    };
    const SavedResults earlier(directory_ / "results.h5");
    return earlier.data->catalogue.ids == results.dataset.catalogue.ids &&
           std::ranges::equal(earlier.q_values, results.calls.q_values, same) &&
           std::ranges::equal(earlier.genes, results.genes, same, size, size);
  });
}

void RunDirectory::publish(const Json& summary, const FinishedComparison& results, bool restart) {
  publish_files(summary, [&] {
    if (restart) return false;
    const SavedComparison earlier(directory_ / "results.h5");
    const auto q_value = [](const ComparedGene& gene) { return gene.difference.q_value; };
    const auto category = [](const ComparedGene& gene) {
      return gene.fitted() ? name_of(gene.difference.category) : "";
    };
    return earlier.data->catalogue.ids == results.dataset.catalogue.ids &&
           earlier.conditions == results.conditions &&
           std::ranges::equal(earlier.q_values, results.genes, same, {}, q_value) &&
           std::ranges::equal(earlier.categories, results.genes, {}, {}, category);
  });
}

void RunDirectory::remove_plots() const {
  const fs::path plots = directory_ / "plots";
  if (fs::is_symlink(plots)) return;
  remove_own_files(plots, [](const fs::path& name, const std::string& start) {
    return name.extension() == ".svg" && (is_parts_plot(start) || is_conditions_plot(start));
  });
  std::error_code not_empty;
  fs::remove(plots, not_empty);
}

}  // namespace gpcycle
