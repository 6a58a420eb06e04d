#pragma once

#include "cli/command.hpp"
#include "io/tables/table.hpp"
#include "options/definitions.hpp"

namespace gpcycle {

struct RunOptions : ExecutionOptions {
  std::string input, output;
  TableOptions table;
  std::string annotation;

  Options core;
  std::string labels = "cosopt";

  bool metacycle = false;
  double max_seconds = HUGE_VAL;
  bool restart = false;

  /// All that `run` takes.
  void declare(Command& command);
  /// The parts of that which `compare` takes too.
  void declare_reading(Command& command);
  void declare_running(Command& command);

  /// `table`, told which columns of the samples the analysis accounts for.
  [[nodiscard]] TableOptions for_the_reader() const;
  /// `core`, with the baseline that `labels` calls for.
  [[nodiscard]] Options for_the_core() const;
};

}  // namespace gpcycle
