#include "cluster/run_scheduler.hpp"

#include <algorithm>

namespace gpcycle {
namespace {

// A chunk should dwarf the master's cost for it, yet lose little to a kill. It grows with the
// number of workers, so that the master sees about as many chunks a second however many there are.
double chunk_seconds(int workers) { return std::clamp(workers / 1000.0, 0.05, 0.5); }

constexpr std::size_t largest_chunk = 4096;

std::uint64_t block_key(int rung, int block) {
  return static_cast<std::uint64_t>(rung) << 32U | static_cast<std::uint64_t>(block);
}

template <typename T>
void store_results(const Journal::Record& result, std::vector<T>& all) {
  if (result.first + result.count > all.size() || result.bytes.size() < result.count * sizeof(T)) {
    throw std::runtime_error("the journal does not fit this input. Give --restart");
  }
  std::ranges::copy(from_bytes<T>(result.bytes.substr(0, result.count * sizeof(T))),
                    &all[result.first]);
}

}  // namespace

RunScheduler::RunScheduler(const Dataset& dataset, Journal& journal, Plan plan)
    : genes(dataset.genes()),
      arser(plan.arser ? dataset.genes() : 0),
      dataset_(dataset),
      journal_(journal),
      plan_(std::move(plan)),
      fits_{Work::fit, std::vector<bool>(genes.size())},
      arser_fits_{Work::arser, std::vector<bool>(arser.size())} {
  for (const int rung : plan_.rungs) {
    for (int block = 0; block < calibration_blocks(plan_.evidence_design, rung); ++block) {
      blocks_[block_key(rung, block)] = "";
    }
  }
  damaged_bytes_ = journal.replay([this](const Journal::Record& result) { record(result); });
}

void RunScheduler::record(const Journal::Record& result) {
  const auto mark = [&](Sweep& sweep) {
    for (std::size_t i = result.first; i < result.first + result.count; ++i) {
      sweep.finished += sweep.done[i] ? 0 : 1;
      sweep.done[i] = true;
    }
  };
  const auto kind = static_cast<Work>(result.kind);
  if (kind == Work::fit) {
    store_results(result, genes);
    mark(fits_);
  } else if (kind == Work::arser && plan_.arser) {
    store_results(result, arser);
    mark(arser_fits_);
  } else if (kind == Work::calibrate && blocks_.contains(result.first)) {
    blocks_[result.first] = result.bytes;
  }
}

std::optional<Task> RunScheduler::next_chunk(Sweep& sweep, int workers) {
  const std::size_t total = sweep.done.size();
  while (sweep.cursor < total && sweep.done[sweep.cursor]) ++sweep.cursor;
  if (sweep.cursor == total) return std::nullopt;
  const double pace = sweep.seconds_per_gene;
  // Chunks shrink towards the end, so that the workers finish together.
  const double share = static_cast<double>(total - sweep.cursor) / (4.0 * workers);
  const double wanted =
      pace > 0 ? std::clamp(share, 0.004 / pace, chunk_seconds(workers) / pace) : 2;
  const std::size_t first = sweep.cursor;
  const std::size_t end = std::min(
      total, first + std::clamp<std::size_t>(static_cast<std::size_t>(wanted), 1, largest_chunk));
  while (sweep.cursor < end && !sweep.done[sweep.cursor]) ++sweep.cursor;

  std::vector<double> values((sweep.cursor - first) * dataset_.samples());
  dataset_.read(first, values);
  return Task{static_cast<std::uint32_t>(sweep.kind),
              static_cast<std::uint32_t>(sweep.cursor - first), first, 0, to_bytes(values)};
}

std::optional<Task> RunScheduler::next(int workers) {
  if (!progress_) {
    progress_.emplace(plan_.arser ? "fits" : "genes", fits_.finished + arser_fits_.finished,
                      genes.size() + arser.size(), plan_.quiet);
  }
  for (auto block = blocks_.lower_bound(next_block_); block != blocks_.end(); ++block) {
    next_block_ = block->first + 1;
    if (block->second.empty())
      return Task{static_cast<std::uint32_t>(Work::calibrate), 1, block->first};
  }
  auto task = next_chunk(fits_, workers);
  return task ? task : next_chunk(arser_fits_, workers);
}

void RunScheduler::accept(const Task& result) {
  const Journal::Record entry{result.kind, result.count, result.first, result.bytes};
  journal_.append(entry);
  record(entry);
  const auto kind = static_cast<Work>(result.kind);
  seconds[kind] += result.seconds;
  ++tasks;
  if (kind == Work::calibrate) return;
  Sweep& sweep = kind == Work::fit ? fits_ : arser_fits_;
  // Genes that cannot be fitted take no time, and say nothing of the pace.
  const auto chunk = std::span(genes).subspan(result.first, result.count);
  const auto timed =
      kind == Work::fit ? std::ranges::count_if(chunk, &GeneResult::fitted) : result.count;
  if (timed > 0) sweep.seconds_per_gene = result.seconds / static_cast<double>(timed);
  if (progress_) progress_->update(fits_.finished + arser_fits_.finished);
}

bool RunScheduler::tick() { return plan_.out_of_time(); }

bool RunScheduler::complete() const {
  return fits_.finished == genes.size() && arser_fits_.finished == arser.size() &&
         std::ranges::none_of(blocks_, [](const auto& block) { return block.second.empty(); });
}

Calibration RunScheduler::calibration(Null null) const {
  Calibration calibration(plan_.evidence_design, null);
  for (const int rung : plan_.rungs) {
    std::string bytes;
    for (int block = 0; block < calibration_blocks(plan_.evidence_design, rung); ++block) {
      bytes += blocks_.at(block_key(rung, block));
    }
    calibration.add_rung(rung, from_bytes<float>(bytes));
  }
  return calibration;
}

std::vector<std::string> RunScheduler::curves(std::span<const std::size_t> wanted) const {
  std::vector<std::pair<std::size_t, std::size_t>> places;
  places.reserve(wanted.size());
  for (const std::size_t gene : wanted) places.emplace_back(gene, places.size());
  std::ranges::sort(places);
  std::vector<std::string> found(wanted.size());
  journal_.replay([&](const Journal::Record& result) {
    if (static_cast<Work>(result.kind) != Work::fit) return;
    const std::string_view packed = result.bytes.substr(result.count * sizeof(GeneResult));
    const std::size_t size = packed.size() / result.count;
    auto place =
        std::ranges::lower_bound(places, std::pair<std::size_t, std::size_t>(result.first, 0));
    for (; place != places.end() && place->first < result.first + result.count; ++place) {
      found[place->second] = packed.substr((place->first - result.first) * size, size);
    }
  });
  return found;
}

}  // namespace gpcycle
