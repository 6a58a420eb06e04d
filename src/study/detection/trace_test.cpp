#include "study/detection/trace_test.hpp"

#include "base/errors.hpp"
#include "model/core/long_record.hpp"

namespace gpcycle {

FoundRhythm TraceTest::find(const PreparedGene& gene, Times grid) const {
  const auto [trace, weighed] = weigh(traces_, gene.tested, gene.series.counts, tested_.nuisance);
  const TraceRhythm found = estimator_(trace, weighed);
  return {weighed.log_bayes_factor, weighed.strict_discount, 0, found.fit,
          grid.empty() ? Vector() : found.baseline(trace, grid)};
}

std::vector<float> TraceTest::calibrate(std::span<const GapPattern> /*patterns*/,
                                        std::uint64_t stream) const {
  return calibration_.get([&] { return TraceCalibration(traces_); })
      .block(settings.fit.seed, stream);
}

// A trace's period is so sharp that one outside the range is pressed against its end.
void TraceTest::finish(Results& results, const Checks& /*checks*/, Progress& progress) const {
  const Range range = settings.bounds.period;
  const double fastest = fastest_damping(traces_.record, range);
  const auto near = [](double room, Estimate of) { return room < (of.high - of.low) / 20; };
  const auto& further = results.further;
  std::size_t fading = 0;
  std::size_t beyond = 0;
  for (std::size_t i = 0; i < results.genes.size(); ++i) {
    const Estimate& damping = results.dampings.emplace_back(Estimate{
        further.at("damping")[i], further.at("damping_low")[i], further.at("damping_high")[i]});
    if (results.calls.selected[i] == 0) continue;
    const Estimate period = results.genes[i].rhythm.period;
    if (near(fastest - damping.high, damping)) {
      ++fading;
    } else if (range.width() > 0 &&
               near(std::min(period.low - range.low, range.high - period.high), period)) {
      ++beyond;
    }
  }
  if (fading > 0) {
    progress.warn(fmt::format(
        "For {} the damping's interval reaches the limit of {:.2g}. Such a rhythm may be a single "
        "swing, as after a change of medium: look at its plot, and leave the start out{}.",
        counted(fading, "called gene"), fastest, with_files(" with --window")));
  }
  if (beyond > 0) {
    progress.warn(
        fmt::format("For {} the period's interval reaches an end of {:g}:{:g}, so the true period "
                    "may lie beyond. Widen --period.",
                    counted(beyond, "called gene"), range.low, range.high));
  }
}

}  // namespace gpcycle
