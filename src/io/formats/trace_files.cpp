#include "io/formats/trace_files.hpp"

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/quantile.hpp"
#include "base/units.hpp"
#include "data/series_groups.hpp"
#include "data/well.hpp"
#include "io/cells/dates.hpp"
#include "io/samples/file_names.hpp"
#include "io/system/checksum.hpp"

namespace gpcycle {
namespace {

std::string whole_path(const std::string& path) {
  return fs::absolute(path).lexically_normal().string();
}

// Whole, so that a map can name them whichever others are given; with their folders if need be.
Cells stems_of(const Cells& paths) {
  const Cells apart = paths.size() > 1 ? names_of_files(paths) : Cells();
  Cells stems;
  for (const std::string& path : paths) {
    const fs::path name = input_name(path);
    stems.push_back((name.extension() == ".gz" ? name.stem() : name).stem());
  }
  return level_count(levels_of(stems)) == stems.size() ? stems : apart;
}

// Among several files a series is named after its file too. A map finds it by the column `file`.
void name_after_file(const std::string& file, bool in_ids, Recording& recording) {
  if (recording.ids.empty()) return recording.ids.push_back(file);
  recording.annotation.push_back({"file", Cells(recording.ids.size(), file)});
  if (!in_ids) return;
  for (std::string& id : recording.ids) id.insert(0, file + "_");
}

std::unique_ptr<Table> table_of_files(const Cells& paths, std::vector<Recording> recordings,
                                      bool in_ids, const TableOptions& options, Catalogue about) {
  const Cells names = stems_of(paths);
  for (std::size_t f = 0; f < paths.size(); ++f) {
    name_after_file(names[f], in_ids, recordings[f]);
    about.paths.emplace(names[f], whole_path(paths[f]));
  }
  auto table = table_of(std::move(recordings), options, std::move(about));
  check_ids(table->catalogue, input_name(paths.front()));
  return table;
}

// Whether the series are wells or animals, which no two files can share at one time.
bool holds_individuals(const Catalogue& catalogue, const TableOptions& options) {
  return catalogue.ids.size() <= limits::wells &&
         (!options.group_column.empty() || are_wells_or_channels(catalogue.ids));
}

// These options are about the samples of all the files together.
bool asks_to_pool(const SampleOptions& samples) {
  return samples.repeats == Repeats::replicates || !samples.covariates.empty() ||
         !samples.technical.empty();
}

// One of several files, as it would be read alone.
std::unique_ptr<Dataset> open_plate(const Input& input, const TableOptions& options) {
  if (auto table = input.as_dense_table(options)) return table;
  auto dataset = input.as_time_course(options);
  const bool dated = is_dated(*dataset);
  return as_recorded(with_subjects_as_series(std::move(dataset), options), nullptr, dated, options);
}

using Plates = std::vector<std::unique_ptr<Dataset>>;

// Empty unless each file is a whole record of wells or animals.
Plates open_each_plate(Inputs& inputs, const TableOptions& options) {
  Plates plates;
  for (std::size_t f = 0; f < inputs.paths.size(); ++f) {
    auto plate = if_readable([&] { return open_plate(inputs[f], without_window(options)); });
    if (!plate || !holds_individuals(plate->catalogue, options)) return {};
    plates.push_back(std::move(plate));
    inputs.let_go(f);
  }
  return plates;
}

// In seconds, between each distinct time and the next.
std::vector<double> steps_of(const Dataset& dataset) {
  const SampleTable& samples = dataset.catalogue.samples;
  std::vector<double> steps;
  for (std::size_t i = 1; i < samples.times.size(); ++i) {
    const double step = (samples.times[i] - samples.times[i - 1]) * seconds_in(samples.time_unit);
    if (step > 0) steps.push_back(step);
  }
  return steps;
}

std::ptrdiff_t pauses_over_a_day(const Dataset& dataset) {
  return std::ranges::count_if(steps_of(dataset),
                               [](double step) { return std::round(step) > seconds_in("d"); });
}

double seconds_covered(const Dataset& dataset, double longest_step) {
  double sum = 0;
  for (const double step : steps_of(dataset)) sum += std::min(step, longest_step);
  return sum;
}

// Then the record that they make covers as much time as all of them, but for a few readings that
// two share. Only that record tells, since dates and the files' names may put like times on
// different days. Plates that a reader runs in turn have later dates too, so a pause of over a day
// parts them.
bool follow_one_another(const Plates& plates, const JoinWhole& join_whole) {
  const auto joined = if_readable(join_whole);
  if (!joined) return false;
  double usual_step = 0;
  std::ptrdiff_t own_pauses = 0;
  for (const auto& plate : plates) {
    std::vector<double> steps = steps_of(*plate);
    usual_step = std::max(usual_step, median(steps));
    own_pauses += pauses_over_a_day(*plate);
  }
  double sum = 0;
  double shortest = HUGE_VAL;
  for (const auto& plate : plates) {
    const double covered = seconds_covered(*plate, usual_step);
    sum += covered;
    shortest = std::min(shortest, covered);
  }
  return seconds_covered(*joined, usual_step) >= sum - shortest / 4 &&
         (pauses_over_a_day(*joined) <= own_pauses || !is_dated(*joined));
}

Recording recording_of(const Dataset& plate, const std::string& name, const std::string& unit) {
  const Catalogue& own = plate.catalogue;
  Recording recording{name, "", unit, own.samples.times, false, own.ids, {}, own.annotation};
  for (double& time : recording.times) time *= seconds_in(own.samples.time_unit) / seconds_in(unit);
  plate.for_each_gene([&](std::size_t /*gene*/, std::span<const double> values) {
    recording.values.emplace_back(values.begin(), values.end());
  });
  for (const std::string& note : own.notes)
    recording.notes.push_back(note.find(name) == npos ? fmt::format("{}: {}", name, note) : note);
  return recording;
}

std::unique_ptr<Dataset> side_by_side(const Plates& plates, const Cells& paths,
                                      const TableOptions& options) {
  const Catalogue& first = plates.front()->catalogue;
  Catalogue about{.ids_from = first.ids_from,
                  .layout = counted(paths.size(), "file") + ", " + first.layout,
                  .skipped = first.skipped,
                  .notes = {"Each file's series were kept apart, as those of different plates are. "
                            "To average those with one id, give --repeats replicates."}};
  about.listing.explanations = {{"time", "from each file"}};
  std::vector<Recording> recordings;
  std::set<std::string> ids;
  bool in_ids = are_wells_or_channels(first.ids);
  Sha256 sum;
  for (std::size_t f = 0; f < paths.size(); ++f) {
    const Catalogue& own = plates[f]->catalogue;
    recordings.push_back(recording_of(*plates[f], input_name(paths[f]), first.samples.time_unit));
    in_ids =
        in_ids || std::ranges::any_of(own.ids, [&](const auto& id) { return ids.contains(id); });
    ids.insert(own.ids.begin(), own.ids.end());
    sum.add(own.checksum);
  }
  about.checksum = sum.hex();
  // A title that every file has for its one series, such as "counts", names none of them.
  if (ids.size() == 1 &&
      std::ranges::all_of(plates, [](const auto& each) { return each->genes() == 1; })) {
    for (Recording& recording : recordings) recording.ids.clear();
    about.ids_from = "the files' names";
  }
  return table_of_files(paths, std::move(recordings), in_ids, options, std::move(about));
}

}  // namespace

std::unique_ptr<Dataset> open_recordings(const Cells& paths, const Input& first,
                                         const TableOptions& options) {
  auto recording = first.as_recording(options);
  if (!recording) return nullptr;
  const bool several = paths.size() > 1;
  Catalogue about{
      .ids_from = recording->ids.empty() ? "the files' names" : "the wells or channels",
      .layout = (several ? counted(paths.size(), "file") + ", " : "") + recording->layout,
      .checksum = first.checksum()};
  about.listing.explanations = {{"time", recording->by_the_clock
                                             ? "in hours from the midnight before the first reading"
                                             : "in hours from the start of the run"}};
  std::vector<Recording> recordings{std::move(*recording)};
  Sha256 sum;
  sum.add(first.checksum());
  for (const std::string& path : std::span(paths).subspan(1)) {
    const Input input(path, options);
    recording = input.as_recording(options);
    if (!recording || recording->layout != recordings.front().layout) {
      refuse(
          "{} is a file of {}, and {} is not. Leave it out; a map of the wells or channels goes "
          "after --annotation",
          recordings.front().name, recordings.front().layout, input_name(path));
    }
    recordings.push_back(std::move(*recording));
    sum.add(input.checksum());
  }
  if (several) about.checksum = sum.hex();
  return table_of_files(paths, std::move(recordings), several, options, std::move(about));
}

std::unique_ptr<Dataset> open_plates(Inputs& inputs, const Dataset* joined,
                                     const JoinWhole& join_whole, const TableOptions& options) {
  const SampleOptions& samples = options.samples;
  if (inputs.paths.size() < 2 || samples.compares() || !samples.split.empty() ||
      asks_to_pool(samples) ||
      (joined != nullptr && !holds_individuals(joined->catalogue, options)))
    return nullptr;
  const Plates plates = open_each_plate(inputs, options);
  if (plates.empty() || follow_one_another(plates, join_whole)) return nullptr;
  // The groups may be told only by the files' names, or by a sheet.
  const auto has_groups = [&](const Dataset& dataset) {
    return find_annotation(dataset.catalogue, options.group_column) != nullptr;
  };
  if (joined != nullptr && has_groups(*joined) && !has_groups(*plates.front())) return nullptr;
  return side_by_side(plates, inputs.paths, options);
}

// A sample's name is made of the cells that tell it apart, and so has any date.
bool is_dated(const Dataset& dataset) {
  const Cells& names = dataset.catalogue.samples.names;
  return !names.empty() && std::ranges::any_of(split(names.front(), '_'), looks_like_date);
}

void tell_of_files(const Cells& paths, const TableOptions& options, Catalogue& catalogue) {
  if (paths.size() == 1) {
    catalogue.paths = {{"", whole_path(paths.front())}};
  } else if (!options.samples.compares() && !asks_to_pool(options.samples) &&
             holds_individuals(catalogue, options)) {
    catalogue.notes.emplace_back(
        "Series with one id were joined across the files, as readings of one well or animal. If "
        "the files are of different plates, count each one's times in hours from its own start.");
  }
}

}  // namespace gpcycle
