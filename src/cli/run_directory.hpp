#pragma once

#include <list>

#include "io/formats/results_file.hpp"
#include "io/formats/settings_json.hpp"
#include "report/page.hpp"

namespace gpcycle {

/// The result files of a run. None replaces an earlier one until all are complete.
class RunDirectory {
 public:
  struct Contents {
    bool report = true;
    std::string metacycle_input{};  ///< if not empty, the input to name a meta2d file after
    bool comparison = false;
  };

  /// Refuses if any file that the run would write or remove is an input.
  RunDirectory(fs::path directory, const Contents& contents);

  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// Writes all but summary.json. `lap` is told as each stage ends.
  void write(const Finished& finished, const CurveSource& curves, const Hands& hands,
             const std::function<void(const char*)>& lap);
  /// Puts the files in place, and removes what gpcycle made of earlier results and nothing now
  /// replaces. Plots stay if they still show these results, unless the run is a restart.
  void publish(const Json& summary, const Finished& finished, bool restart);

 private:
  PendingFile& add_file(const fs::path& name) { return files_.emplace_back(directory_ / name); }
  void remove_plots() const;

  fs::path directory_;
  bool report_, comparison_;
  fs::path metacycle_name_;
  fs::path samples_name_ = "samples.tsv";
  std::vector<std::string> notes_;
  std::list<PendingFile> files_;
};

}  // namespace gpcycle
