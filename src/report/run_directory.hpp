#pragma once

#include <list>

#include "report/gene_data.hpp"
#include "report/summary.hpp"

namespace gpcycle {

/// The result files of a run. None replaces an earlier one until all are complete.
class RunDirectory {
 public:
  struct Contents {
    bool report = true;
    std::string metacycle_input;  ///< if not empty, the input to name a meta2d file after
  };

  /// Refuses if any file that the run would write or remove is an input.
  RunDirectory(fs::path directory, const Contents& contents);

  /// Writes all but summary.json. `lap` is told as each stage ends.
  void write(const Summary& summary, const CurveSource& curves, int threads,
             const std::function<void(const char*)>& lap);
  /// Puts the files in place, and removes those of an earlier run that nothing replaces.
  void publish(const Json& summary);

  /// Removes what `plot` and `--format metacycle` made of earlier work, and nothing of the user's.
  void remove_derived_files() const;

 private:
  PendingFile& add_file(const fs::path& name) { return files_.emplace_back(directory_ / name); }
  void remove_metacycle_files(const fs::path& kept) const;

  fs::path directory_;
  bool report_;
  fs::path metacycle_name_;
  std::list<PendingFile> files_;
};

}  // namespace gpcycle
