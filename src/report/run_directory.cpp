#include "report/run_directory.hpp"

#include <fstream>
#include <future>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "io/formats/sample_file.hpp"
#include "io/system/inputs.hpp"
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

}  // namespace

RunDirectory::RunDirectory(fs::path directory, const Contents& contents)
    : directory_(std::move(directory)),
      report_(contents.report),
      metacycle_name_(metacycle_name(contents.metacycle_input)) {
  for (const fs::path& name : std::initializer_list<fs::path>{
           "genes.tsv", "results.h5", "summary.json", "report.html", metacycle_name_}) {
    if (!name.empty()) protect_inputs(directory_ / name);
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

void RunDirectory::write(const Summary& summary, const CurveSource& curves, int threads,
                         const std::function<void(const char*)>& lap) {
  const FinishedRun& results = summary.results;
  // Formatting the table takes as long as the other files, and needs neither HDF5 nor the values.
  auto table = std::async(threads > 1 ? std::launch::async : std::launch::deferred,
                          [&results, &target = add_file("genes.tsv")] {
                            write_delimited(target, results.columns, results.calls.order);
                            target.sync();
                          });
  write_results_h5(add_file("results.h5"), results);
  write_delimited(add_file(samples_name_), sample_columns(results),
                  first_rows(results.samples.size()));
  if (!metacycle_name_.empty()) {
    write_delimited(add_file(metacycle_name_), metacycle_columns(results),
                    first_rows(results.genes.size()), delimiter_for(metacycle_name_));
  }
  lap("write");
  if (report_) write_page(add_file("report.html"), summary, curves);
  lap("report");
  table.get();
  lap("table");
}

void RunDirectory::publish(const Json& summary, const FinishedRun& results, bool restart) {
  const bool after_another_run = fs::exists(directory_ / "results.h5");
  add_file("summary.json").write(json_text(summary) + "\n");
  for (PendingFile& file : files_) file.sync();
  if (after_another_run) {
    if (fs::is_directory(directory_ / "plots") && (restart || !plots_still_hold(results)))
      remove_plots();
    if (!report_) fs::remove(directory_ / "report.html");
    remove_own_files(directory_, [&](const fs::path& name, const std::string& start) {
      return name != metacycle_name_ && name.string().starts_with("meta2d_") &&
             is_metacycle_header(start.substr(0, start.find('\n')), delimiter_for(name));
    });
  }
  for (PendingFile& file : files_) file.publish();
}

bool RunDirectory::plots_still_hold(const FinishedRun& results) const {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  const auto size = [](const GeneResult& gene) { return gene.deviance + gene.mean + gene.sd; };
  try {
    const SavedResults earlier(directory_ / "results.h5");
    return earlier.data->catalogue.ids == results.dataset.catalogue.ids &&
           std::ranges::equal(earlier.q_values, results.calls.q_values, same) &&
           std::ranges::equal(earlier.genes, results.genes, same, size, size);
  } catch (const std::invalid_argument&) {
    return false;
  }
}

void RunDirectory::remove_plots() const {
  const fs::path plots = directory_ / "plots";
  if (fs::is_symlink(plots)) return;
  remove_own_files(plots, [](const fs::path& name, const std::string& start) {
    return name.extension() == ".svg" && is_parts_plot(start);
  });
  std::error_code not_empty;
  fs::remove(plots, not_empty);
}

}  // namespace gpcycle
