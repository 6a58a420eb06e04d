#include "cli/common.hpp"

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cluster/launch.hpp"
#include "study/pool.hpp"

namespace gpcycle {
namespace {

Smoothness parse_smoothness(const std::string& text) {
  if (is_one_of(text, {"0.5", "1/2"})) return Smoothness::half;
  if (is_one_of(text, {"1.5", "3/2"})) return Smoothness::three_halves;
  if (is_one_of(text, {"2.5", "5/2"})) return Smoothness::five_halves;
  refuse("give 0.5, 1.5 or 2.5");
}

void add_nu_option(Command& command, const std::string& name, const std::string& help,
                   const std::vector<Smoothness*>& targets) {
  command.add(name, "0.5|1.5|2.5", help, "", [targets](const std::string& text) {
    for (Smoothness* target : targets) *target = parse_smoothness(text);
  });
}

}  // namespace

void add_file_options(Command& command, FileOptions& file, NumberOptions& numbers) {
  command.text("sheet", "NAME", file.sheet, "Worksheet of an xlsx file, by name or number");
  command.text("encoding", "NAME", file.encoding, "Code page of text that is not Unicode");
  command.choice("decimal", numbers.decimal, {{"auto", 0}, {"point", '.'}, {"comma", ','}},
                 "Decimal mark");
  command.choice("dates", file.dates,
                 {{"auto", DateOrder::unknown},
                  {"dmy", DateOrder::day_first},
                  {"mdy", DateOrder::month_first},
                  {"ymd", DateOrder::year_first}},
                 "Order of day, month and year in dates such as 01/02/03");
  command.list("missing", "CODE", numbers.missing,
               "More spellings of a missing value, such as -999");
}

void add_table_options(Command& command, TableOptions& table) {
  command.group("Reading the input");
  command.list("times", "T1,T2,...", table.samples.times, "The time of each sample, in order");
  command.text("samples", "FILE", table.samples.sheet_path, "Table of sample names and times");
  command.exclusive({"times", "samples"});
  command.list("columns", "GLOB", table.samples.columns,
               "Use only the samples whose names match, or with a value such as genotype=WT");
  command.text("id-column", "COLUMN", table.id_column,
               "Column of ids: a title, or a position from 1");
  command.text("time-column", "COLUMN", table.samples.time_column,
               "Column, header row or GEO tag that holds the times");
  command.exclusive({"times", "time-column"});
  command.text("value-column", "COLUMN", table.samples.value_column,
               "Column of values, or a measure such as 'LFQ intensity'");
  command.list("condition-column", "COLUMN", table.samples.condition_columns,
               "Column that tells the conditions apart, and no other does");
  command.choice(
      "repeats", table.samples.repeats,
      {{"auto", Repeats::undecided}, {"days", Repeats::days}, {"replicates", Repeats::replicates}},
      "What it means when the times start again");
  command.choice("layout", table.layout,
                 {{"auto", Layout::automatic},
                  {"genes-in-rows", Layout::genes_in_rows},
                  {"times-in-rows", Layout::times_in_rows},
                  {"long", Layout::long_form}},
                 "How the table lies");
  add_file_options(command, table.file, table.numbers);
}

void add_kernel_options(Command& command, int& harmonics, const std::vector<Smoothness*>& parts) {
  command.number("harmonics", harmonics, {1, limits::harmonics}, "Harmonics in the periodic part");
  add_nu_option(command, "nu", "Matern smoothness (default 1.5)", parts);
}

void add_model_options(Command& command, int& harmonics, Smoothness& periodic,
                       Smoothness& aperiodic) {
  add_kernel_options(command, harmonics, {&periodic, &aperiodic});
  add_nu_option(command, "nu-periodic", "Of the periodic part alone", {&periodic});
  add_nu_option(command, "nu-aperiodic", "Of the aperiodic part alone", {&aperiodic});
}

void add_seed_option(Command& command, std::uint64_t& seed) {
  command.number("seed", seed, {0, 1e15}, "Seed of the random numbers");
}

void add_threads_option(Command& command, std::optional<int>& threads) {
  command.number("threads", threads, {1, limits::threads},
                 "Workers on each rank: 1 under a launcher, else all cores");
}

int threads_to_use(std::optional<int> chosen) {
  const bool launched = Launch::of_this_process().by_launcher;
  if (chosen > available_cores() && launched) {
    tell("note",
         {fmt::format("{} threads share the {} that this rank is bound to; see docs/cluster.md.",
                      *chosen, counted(available_cores(), "core"))});
  }
  return chosen.value_or(launched ? 1 : available_cores());
}

std::vector<std::string> conditions_note(const Catalogue& catalogue) {
  if (conditions_in(catalogue.samples).size() < 2) return {};
  return {
      "There are several conditions. `gpcycle compare` tests how they differ, and `gpcycle run` "
      "takes one, chosen with --columns condition=NAME."};
}

void tell(std::string_view label, const std::vector<std::string>& texts) {
  for (const std::string& text : texts)
    std::fputs(fmt::format("{}: {}\n", label, text).c_str(), stderr);
}

}  // namespace gpcycle
