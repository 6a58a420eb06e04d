#include "cluster/run_journal.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "io/formats/settings_json.hpp"
#include "io/system/bytes.hpp"
#include "io/system/checksum.hpp"
#include "model/evidence/mixture.hpp"
#include "model/markov/long_record.hpp"

namespace gpcycle {
namespace {

// Of the ids, times and values, however the file laid them out.
std::string fingerprint(const Dataset& dataset) {
  Sha256 sum;
  const auto add_numbers = [&](std::span<const double> numbers) {
    sum.add({reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()});
  };
  for (const std::string& id : dataset.catalogue.ids) sum.add({id.c_str(), id.size() + 1});
  add_numbers(dataset.catalogue.samples.times);
  dataset.for_each_slice([&](std::size_t /*first*/, auto values) { add_numbers(values); });
  return sum.hex();
}

std::string fingerprint(const Terms& nuisance) {
  if (nuisance.empty()) return "none";
  Sha256 sum;
  for (const auto& term : nuisance) sum.add(to_bytes(term));
  return fmt::format("{}, checksum {}", counted(nuisance.size(), "term"), sum.hex());
}

Json identity_of(const Dataset& dataset, const Terms& nuisance,
                 const std::string& instruction_set) {
  return {{"input", fmt::format("{} by {} samples, checksum {}", counted(dataset.genes(), "gene"),
                                dataset.samples(), fingerprint(dataset))},
          {"isa", instruction_set},
          {"algorithm", algorithm_version},
          {"subject and covariates", fingerprint(nuisance)}};
}

// The first release knew none of the later settings, and tested each gene alone. Unless the period
// range is wide, that still gives the same numbers.
void migrate_first_release(Json& before, const Json& now, const AnalysisSettings& settings) {
  const bool same_numbers = !settings.context.noise && !is_wide(settings.bounds.period);
  before.update({{"algorithm", same_numbers ? 2 : 1},
                 {"counts", false},
                 {"zeros", "value"},
                 {"subject and covariates", "none"},
                 {"evidence", now["evidence"]},
                 {"factors", now["factors"]}});
}

}  // namespace

Resumption::Resumption(const fs::path& journal, const Dataset& dataset,
                       const AnalysisSettings& settings, const std::string& instruction_set,
                       bool restart)
    : discards(restart) {
  Json now = identity_of(dataset, settings.nuisance, instruction_set);
  now.update(to_json(settings));
  if (is_long(Design(dataset.catalogue.samples.times), settings.bounds.period))
    now["algorithm"] = long_algorithm_version;
  settle(journal, now, [&](Json& before) {
    before.emplace("no-fit", false);
    if (!before.contains("algorithm")) migrate_first_release(before, now, settings);
  });
}

Resumption::Resumption(const fs::path& journal, const Dataset& dataset,
                       const ComparisonSettings& settings, const std::vector<std::string>& names,
                       const std::string& instruction_set, bool restart)
    : discards(restart) {
  Terms terms = settings.analysis.nuisance;
  if (settings.levels != settings.conditions)
    terms.emplace_back(settings.levels.begin(), settings.levels.end());
  Json now = identity_of(dataset, terms, instruction_set);
  now["command"] = "compare";
  Sha256 sum;
  sum.add(to_bytes(settings.conditions));
  now["the list of conditions, with the control first,"] =
      as_utf8(fmt::format("{} (samples {:.12})", listed(names), sum.hex()));
  now.update(to_json(settings));
  settle(journal, now, [](Json& /*before*/) {});
}

void Resumption::settle(const fs::path& journal, const Json& now,
                        const std::function<void(Json&)>& migrate) {
  identity = json_text(now);
  const auto stored = discards ? std::nullopt : Journal::identity_of(journal);
  if (!stored) return;

  Json before = Json::parse(*stored);
  if (const std::string command = before.value("command", "run");
      command != now.value("command", "run")) {
    refuse(
        "{} holds the work of `gpcycle {}`. Give --restart to discard it, or choose another "
        "directory with -o",
        journal.parent_path().string(), command);
  }
  migrate(before);
  std::string changes;
  bool comparable = before.size() == now.size();
  for (const auto& [key, value] : now.items()) {
    comparable = comparable && before.contains(key);
    if (key == "algorithm" || before.value(key, value) == value) continue;
    changes += fmt::format("\n  {} was {}, and is now {}", key, before[key].dump(), value.dump());
  }
  if (!changes.empty()) {
    refuse(
        "{} holds work on other input or with other fit settings:{}\nGive --restart to discard "
        "it, or choose another directory with -o",
        journal.parent_path().string(), changes);
  }
  discards = !comparable || before["algorithm"] != now["algorithm"];
  if (!discards) {
    identity = *stored;
  } else {
    notes.push_back(fmt::format(
        "The work in {} was done by another version of the algorithm, so it is recomputed. Its "
        "results stay until the new ones are complete.",
        journal.parent_path().string()));
  }
}

std::vector<std::string> RunJournal::restore(Scheduler& scheduler, std::size_t genes) {
  const std::uint64_t damaged = journal_.replay([&](const Journal::Record& record) {
    stop_if_cancelled();
    scheduler.restore(record.kind, record.first, record.count, record.bytes);
    remember(record);
  });
  std::vector<std::string> notes;
  if (damaged > 0) {
    notes.push_back(
        fmt::format("{} of the journal are damaged; any work lost with them is done again.",
                    counted(damaged, "byte")));
  }
  if (scheduler.genes_done() > 0) {
    notes.push_back(fmt::format("Resuming: {} of {} are already fitted.", scheduler.genes_done(),
                                counted(genes, "gene")));
  }
  return notes;
}

void RunJournal::keep(const Task& task) {
  Journal::Record record{task.kind, task.count, task.first, task.bytes};
  record.end = journal_.append(record);
  remember(record);
}

void RunJournal::remember(const Journal::Record& record) {
  if (static_cast<Work>(record.kind) == Work::fit)
    fits_.push_back({record.first, record.count, record.end});
}

std::vector<std::string> RunJournal::curves(std::span<const std::size_t> genes,
                                            std::size_t size) const {
  std::vector<std::uint64_t> places(genes.size());
  for (const Fits& fits : fits_) {
    for (auto gene = std::ranges::lower_bound(genes, fits.first);
         gene != genes.end() && *gene < fits.first + fits.count; ++gene) {
      places[gene - genes.begin()] =
          curves_start(fits.end, fits.count, size) + (*gene - fits.first) * size;
    }
  }
  return journal_.read(places, size);
}

}  // namespace gpcycle
