// The time of each stage of a gene's analysis, on simulated genes of the study's design, and the
// arithmetic rate of the vectorised routines beside the core's peak.

#include <benchmark/benchmark.h>

#include "model/evidence/rhythm.hpp"
#include "model/fitter.hpp"
#include "model/posterior/dense_posterior.hpp"
#include "model/posterior/posterior.hpp"
#include "model/search/kernel_table.hpp"
#include "model/search/start_selector.hpp"
#include "reference/cosopt.hpp"
#include "study/driver/driver.hpp"
#include "study/simulation/simulation.hpp"

namespace gpcycle {
namespace {

using ::benchmark::DoNotOptimize;
using ::benchmark::State;

struct Genome {
  struct Gene {
    std::vector<double> values;
    Series series;
    Parameters parameters;
  };

  Genome() {
    for (std::uint64_t i = 0; i < 500; ++i) {
      std::vector<double> values(design.samples());
      simulate_gene({.times = design.times}, i, values);
      const Series series = standardise(design, values);
      genes.push_back({values, series, fitter.fit(series).parameters});
    }
  }

  Design design{even_grid({26, 74}, 13)};
  AnalysisSettings settings{.times = design.times, .model = {.domain = {26, 74}}};
  Coordinates coordinates{settings.model, settings.bounds};
  Fitter fitter{settings.model, settings.bounds, design, settings.fit};
  Evidence evidence{design, Mixture(settings.model, design, settings.bounds.period)};
  std::vector<double> grid = ratio_grid(design.record(), settings.bounds.period.centre());
  std::vector<Gene> genes;
};

const Genome& genome() {
  static const Genome shared;
  return shared;
}

template <typename Stage>
void for_each_gene(State& state, Stage stage) {
  const auto& genes = genome().genes;
  std::size_t next = 0;
  for ([[maybe_unused]] const auto iteration : state)
    DoNotOptimize(stage(genes[next++ % genes.size()]));
}

void count_operations(State& state, double each) {
  state.counters["flops"] = {each, ::benchmark::Counter::kIsIterationInvariantRate};
}

void whole_gene(State& state) {
  const auto test = make_test(genome().settings);
  const auto analyse = [&](const Genome::Gene& gene) {
    return test->work({static_cast<std::uint32_t>(Work::fit), 1, 0, 0, to_bytes(gene.values)});
  };
  DoNotOptimize(analyse(genome().genes[0]));
  for_each_gene(state, analyse);
}

void fit(State& state) {
  for_each_gene(state, [](const auto& gene) { return genome().fitter.fit(gene.series); });
}

void fit_screening(State& state) {
  const StartSelector selector(genome().coordinates, genome().design, {});
  for_each_gene(state, [&](const auto& gene) { return selector.starts(gene.series); });
}

void posterior_and_ratio(State& state) {
  const RatioSampler sampler(genome().grid.size(), 1000, 1);
  for_each_gene(state, [&](const auto& gene) {
    return sampler(
        DensePosterior(genome().settings.model, gene.series, gene.parameters, genome().grid),
        gene.parameters.noise_variance);
  });
}

void evidence(State& state) {
  Evidence::Assessment assessment;
  for_each_gene(state, [&](const auto& gene) {
    genome().evidence.assess(gene.series, assessment);
    return assessment.log_rhythm;
  });
  count_operations(state, 2.0 * 256 * (13 * 13 + 5 * 13));
}

void evidence_and_rhythm(State& state) {
  const RhythmEstimator estimator(genome().evidence, 1);
  Evidence::Assessment assessment;
  for_each_gene(state, [&](const auto& gene) {
    genome().evidence.assess(gene.series, assessment);
    return estimator(assessment);
  });
}

void cosopt(State& state) {
  const Cosopt method(genome().design.times, genome().settings.bounds.period);
  for_each_gene(state,
                [&](const auto& gene) { return method(gene.series.means, gene.series.counts); });
}

void deviance_exact(State& state) {
  const Coordinates& coordinates = genome().coordinates;
  for_each_gene(state, [&](const auto& gene) {
    return coordinates.evaluate(gene.series, coordinates.point(gene.parameters));
  });
}

void deviance_in_8_lanes(State& state) {
  const Coordinates& coordinates = genome().coordinates;
  const KernelTable table = KernelTable::build(coordinates, genome().design.times).value();
  TabulatedDeviance deviance(table, coordinates, genome().genes[0].series);
  std::array<Evaluation, 8> batch{};
  for (std::size_t i = 0; i < batch.size(); ++i)
    batch[i].point = coordinates.point({20, 15, 0.5, 30, 0.2, 20.5 + static_cast<double>(i)});
  for ([[maybe_unused]] const auto iteration : state) deviance.evaluate_many(batch);
  // Two interpolations of 44 terms and six contractions for each entry, and the sweep.
  count_operations(state, 8 * 2.0 * (91 * (2 * 44 + 6) + 13 * 105));
}

void path_product(State& state) {
  const FloatMatrix factor = FloatMatrix::Random(48, 48);
  FloatMatrix paths(48, 48);
  for ([[maybe_unused]] const auto iteration : state) {
    simd::transposed_product(view(paths), simd::Update::assign, view(factor), view(factor));
  }
  count_operations(state, 2.0 * 48 * 48 * 48);
}

void peak_rate(State& state) {
  double operations = 0;
  for ([[maybe_unused]] const auto iteration : state)
    operations = simd::saturate_arithmetic(10'000);
  count_operations(state, operations);
}

BENCHMARK(whole_gene);
BENCHMARK(fit);
BENCHMARK(fit_screening);
BENCHMARK(posterior_and_ratio);
BENCHMARK(evidence);
BENCHMARK(evidence_and_rhythm);
BENCHMARK(cosopt);
BENCHMARK(deviance_exact);
BENCHMARK(deviance_in_8_lanes);
BENCHMARK(path_product);
BENCHMARK(peak_rate);

}  // namespace
}  // namespace gpcycle
