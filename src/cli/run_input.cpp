#include "cli/run_input.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/formats/journal.hpp"
#include "io/formats/settings_json.hpp"
#include "io/formats/store.hpp"
#include "io/system/checksum.hpp"
#include "io/tables/gene_lists.hpp"
#include "simd/isa.hpp"
#include "study/analysis.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
namespace {

void add_numbers(Sha256& sum, std::span<const double> numbers) {
  sum.add({reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()});
}

}  // namespace

RunInput::RunInput(const RunOptions& options)
    : dataset(open_dataset(options.input, options.table)),
      time_unit(options.settle_time_unit(dataset->catalogue)),
      design(dataset->catalogue.times),
      settings(options.settings_for(design)),
      warnings(design_warnings(design, settings, options.call)) {
  const bool with_arser = options.labels == "arser";
  simd::use_instruction_set(options.instruction_set);
  require_feasible(design, settings, with_arser);
  Catalogue& catalogue = dataset->catalogue;
  const std::string& encoding = options.table.file.encoding;
  if (!options.annotation.empty()) read_annotation(options.annotation, encoding, catalogue);
  if (!with_arser && options.labels != "cosopt") {
    supplied_labels =
        read_labels(options.labels, encoding, catalogue.ids, options.labels_top, warnings);
  }
  survey(with_arser);
}

void RunInput::survey(bool with_arser) {
  Sha256 sum;
  for (const std::string& id : dataset->catalogue.ids) sum.add({id.c_str(), id.size() + 1});
  add_numbers(sum, dataset->catalogue.times);
  CountDetector counts;
  std::size_t missing = 0;
  std::size_t gapped_genes = 0;
  const Design seen = evidence_design(design, settings);
  const std::size_t samples = dataset->samples();
  rungs = {0};
  dataset->for_each_slice([&](std::size_t /*first*/, std::span<const double> values) {
    add_numbers(sum, values);
    counts.see(values);
    for (; !values.empty(); values = values.subspan(samples)) {
      const auto gaps = std::ranges::count_if(values.first(samples),
                                              [](double value) { return std::isnan(value); });
      if (gaps == 0) continue;
      missing += gaps;
      const PreparedGene gene(design, settings, values.first(samples));
      if (gene.status != Status::ok) continue;
      ++gapped_genes;
      const auto [lower, upper] = calibration_rungs(seen, gene.gaps);
      rungs.insert({lower, upper});
    }
  });
  fingerprint = sum.hex();
  reading = describe(dataset->catalogue, missing);
  if (counts.looks_like_counts() && !settings.log2) {
    warnings.emplace_back(
        "The values look like raw counts, whose noise grows with their level. Consider --log2, "
        "after normalising for library size.");
  }
  if (with_arser && gapped_genes == dataset->genes()) {
    refuse(
        "ARSER needs complete series, and every gene has a gap; use --labels cosopt, or a file of "
        "labels");
  }
  if (with_arser && gapped_genes > 0) {
    warnings.push_back(
        fmt::format("ARSER needs complete series, so it cannot label the {} with gaps.",
                    counted(gapped_genes, "gene")));
  }
}

void RunInput::move_to_store(const fs::path& path) {
  if (dynamic_cast<const Table*>(dataset.get()) == nullptr) return;
  write_store(path, *dataset);
  Catalogue catalogue = std::move(dataset->catalogue);
  dataset.reset();
  dataset = std::make_unique<Store>(hdf5::Group::open(path), std::move(catalogue));
}

std::string RunInput::identity(const RunOptions& options, const fs::path& journal) const {
  Json now{{"input", fmt::format("{} by {} samples, checksum {}", counted(dataset->genes(), "gene"),
                                 dataset->samples(), fingerprint)},
           {"isa", options.instruction_set}};
  now.update(to_json(settings));
  const auto stored = options.restart ? std::nullopt : Journal::identity_of(journal);
  if (!stored) return json_text(now);
  const Json before = Json::parse(*stored);
  std::string changes;
  for (const auto& [key, value] : before.items()) {
    if (now[key] != value)
      changes += fmt::format("\n  {} was {}, and is now {}", key, value.dump(), now[key].dump());
  }
  if (changes.empty()) return *stored;
  refuse(
      "{} holds work on other input or with other fit settings:{}\nGive --restart to discard it, "
      "or "
      "choose another directory with -o",
      options.output, changes);
}

}  // namespace gpcycle
