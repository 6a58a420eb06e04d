#include "cli/run_options.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/time_units.hpp"
#include "cli/common.hpp"
#include "data/time_label.hpp"

namespace gpcycle {
namespace {

// 90 and 90s, 15m, 2h, or 1:30:00.
double parse_duration(const std::string& text) {
  const auto label = parse_time_label(text);
  const bool plain =
      label && label->marker.empty() && label->before.empty() && label->after.empty();
  if (!plain || label->value <= 0 || std::ranges::count(text, ':') == 1) {
    refuse("give seconds, or a duration such as 15m, 2h or 1:30:00");
  }
  return label->value * seconds_in(label->unit.empty() ? "s" : label->unit);
}

}  // namespace

void RunOptions::declare(Command& command) {
  command.argument("input", input, "Table, .h5ad file or HDF5 store; - for standard input");
  command.output("DIR", output, "Directory for the results");

  command.group("Calling genes");
  declare_calls(command, core);
  command.text("labels", "FILE|cosopt|arser", labels, "Reference for the confusion table");
  declare_labels_top(command, core);

  declare_reading(command);

  command.group("Model and fit");
  declare_fit(command, core);

  command.group("Running");
  command.choice("format", metacycle, {{"tsv", false}, {"metacycle", true}},
                 "With metacycle, also write meta2d_INPUT");
  declare_running(command);
}

void RunOptions::declare_reading(Command& command) {
  add_table_options(command, table);
  declare_values(command, core);
  command.text("annotation", "FILE", annotation, "Table of ids and symbols to add to the results");
}

void RunOptions::declare_running(Command& command) {
  declare_execution(command, *this, core);
  command.add("max-time", "DURATION", "Stop, resumably, after this long: 90, 15m, 2h or 1:30:00",
              "", [this](const std::string& text) { max_seconds = parse_duration(text); });
  command.flag("restart", restart, "Discard the work already in DIR");
}

TableOptions RunOptions::for_the_reader() const {
  TableOptions options = table;
  options.samples.subject = core.subject;
  options.samples.covariates = core.covariates;
  return options;
}

Options RunOptions::for_the_core() const {
  Options options = core;
  options.labels = labels == "arser" ? Baseline::arser : Baseline::cosopt;
  return options;
}

}  // namespace gpcycle
