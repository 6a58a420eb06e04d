#include "study/testing/test.hpp"

#include "base/errors.hpp"

namespace gpcycle {

void Test::for_each_gene(
    const Task& task,
    const std::function<void(std::size_t, std::span<const double>)>& visit) const {
  const auto values = from_bytes<double>(task.bytes);
  const std::size_t samples = settings.times.size();
  for (std::size_t i = 0; i < task.count; ++i) {
    stop_if_cancelled();
    visit(i, std::span(values).subspan(i * samples, samples));
  }
}

void warn_of_statuses(std::size_t genes, const std::function<Status(std::size_t)>& status_of,
                      std::string_view ample, Progress& progress) {
  std::map<std::string_view, std::size_t> unfitted;
  for (std::size_t gene = 0; gene < genes; ++gene) {
    if (const Status status = status_of(gene); status != Status::ok) ++unfitted[name_of(status)];
  }
  if (const auto low = unfitted.extract(name_of(Status::low_counts))) {
    progress.warn(
        fmt::format("{} of {} are not tested, as low_counts: they lack 10 normalised counts in {}.",
                    low.mapped(), counted(genes, "gene"), ample));
  }
  std::string reasons;
  for (const auto& [reason, count] : unfitted)
    reasons += fmt::format("{}{} {}", reasons.empty() ? "" : ", ", count, reason);
  if (!reasons.empty())
    progress.warn("Some genes could not be fitted (" + reasons + "); see the status column.");
}

}  // namespace gpcycle
