#include "study/terms.hpp"

#include <map>
#include <numbers>
#include <utility>

#include "base/cancellation.hpp"
#include "base/errors.hpp"
#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

// Features at the design's times of a sinusoid whose period is drawn from the prior.
Matrix sinusoid_features(const Design& design, Range period) {
  const auto periods = trial_periods(period, design.record().width());
  const auto priors = period_priors(periods, period, prior_for(period, true));
  return Matrix::NullaryExpr(
      2 * std::ssize(periods), std::ssize(design.times), [&](Index row, Index t) {
        const double angle =
            2 * std::numbers::pi * (design.times[t] - design.record().centre()) / periods[row / 2];
        return std::sqrt(priors[row / 2]) * (row % 2 == 0 ? std::cos(angle) : std::sin(angle));
      });
}

// Those features in the coordinates that the contrasts give the times.
Matrix seen_sinusoids(const Design& design, const Contrasts& contrasts, Range period) {
  return cross(sinusoid_features(design, period).transpose(),
               contrasts.coordinates(time_indicators(design)));
}

// The variance that the nuisance leaves to a sinusoid of a likely period, and the degrees of
// freedom.
std::pair<double, int> left_to_sinusoids(const Design& design, const Terms& nuisance,
                                         const Matrix& sinusoids) {
  const Contrasts contrasts(design.samples(), as_matrix(nuisance), {});
  double squares = 0;
  for (const auto& row : sinusoids.rowwise()) {
    stop_if_cancelled();
    const Vector values = row(design.slots);
    squares += contrasts.reduce({values.data(), design.slots.size()}).squares;
  }
  return {squares, contrasts.degrees()};
}

// A sinusoid for each step of a cycle over the record: few, and all but orthogonal.
Matrix fourier_sinusoids(const Design& design, Range period) {
  const Range frequency{1 / period.high, 1 / period.low};
  const auto frequencies =
      even_grid(frequency, 1 + static_cast<int>(frequency.width() * design.record().width()));
  return Matrix::NullaryExpr(
      2 * std::ssize(frequencies), design.samples(), [&](Index row, Index i) {
        const double angle = 2 * std::numbers::pi * frequencies[row / 2] *
                             (design.times[design.slots[i]] - design.record().centre());
        return row % 2 == 0 ? std::cos(angle) : std::sin(angle);
      });
}

// One slip among numbers would turn a slope into a level for each sample.
void require_words_or_numbers(const SampleTable& samples, const SampleTable::Column& column) {
  const auto is_number = [](const std::string& cell) {
    return cell.find_first_not_of("0123456789.,+-") == std::string::npos &&
           std::ranges::any_of(cell, is_digit);
  };
  const auto word = std::ranges::find_if_not(column.cells, is_number);
  if (column.numeric() || word == column.cells.end() ||
      2 * std::ranges::count_if(column.cells, is_number) <= std::ssize(column.cells)) {
    return;
  }
  refuse(
      "--covariate {}: sample {} has {} among numbers. Write all as numbers, for a slope, or all "
      "as words, for levels",
      shown(column.name), shown(samples.name(word - column.cells.begin())), shown(*word));
}

SampleTable with_time_column(SampleTable samples) {
  if (samples.find("time") == nullptr) samples.add_numbers("time", samples.times);
  return samples;
}

// Centred, so that a slope on large numbers, such as dates, is not lost beside the mean.
void add_terms(const SampleTable::Column& column, bool as_slope, Terms& terms) {
  const std::size_t samples = column.cells.size();
  if (as_slope) {
    const auto [low, high] = std::ranges::minmax(column.numbers);
    if (low == high) return;
    auto& slope = terms.emplace_back(column.numbers);
    for (double& value : slope) value = (value - low) / (high - low) - 0.5;
    return;
  }
  std::map<std::string_view, std::size_t> levels;
  for (std::size_t i = 0; i < samples; ++i) {
    if (column.cells[i] == column.cells.front()) continue;
    const auto [level, added] = levels.try_emplace(column.cells[i], terms.size());
    if (added) terms.emplace_back(samples, 0);
    terms[level->second][i] = 1;
  }
}

}  // namespace

const SampleTable::Column& complete_column(const SampleTable& samples, const std::string& option,
                                           const std::string& name) {
  const SampleTable::Column* column = samples.find(name);
  if (column == nullptr) {
    std::vector<std::string> names;
    for (const auto& each : samples.columns) names.push_back(each.name);
    refuse("{} {}: the sample table has no such column{}. Give --samples a sheet that has it",
           option, shown(name), names.empty() ? "" : ", only " + listed(names));
  }
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (column->numeric() ? std::isfinite(column->numbers[i]) : !column->cells[i].empty()) continue;
    refuse("{} {}: sample {} has no value. Fill it in, or leave the sample out", option,
           shown(name), shown(samples.name(i)));
  }
  return *column;
}

Matrix as_matrix(const Terms& terms) {
  return Matrix::NullaryExpr(std::ssize(terms), terms.empty() ? 0 : std::ssize(terms.front()),
                             [&](Index row, Index column) { return terms[row][column]; });
}

Terms as_terms(const Matrix& rows) {
  Terms terms;
  for (Index i = 0; i < rows.rows(); ++i)
    terms.emplace_back(rows.row(i).begin(), rows.row(i).end());
  return terms;
}

Terms nuisance_terms(const SampleTable& samples, const Options& options, Range period,
                     std::vector<std::string>& warnings) {
  std::vector<std::pair<std::string, std::string>> named;
  if (!options.subject.empty()) named.emplace_back("--subject", options.subject);
  for (const std::string& name : options.covariates) named.emplace_back("--covariate", name);
  if (named.empty()) return {};

  const Design design(samples.times);
  const Matrix sinusoids = sinusoid_features(design, period);
  const double whole = left_to_sinusoids(design, {}, sinusoids).first;
  const SampleTable timed = with_time_column(samples);
  Terms terms;
  double kept_before = 1;
  for (const auto& [option, name] : named) {
    const SampleTable::Column& column =
        complete_column(name == "time" ? timed : samples, option, name);
    if (option == "--covariate") require_words_or_numbers(samples, column);
    const std::size_t before = terms.size();
    add_terms(column, column.numeric() && option == "--covariate", terms);
    if (terms.size() == before) {
      warnings.push_back(fmt::format("{} {} is the same in every sample, so it changes nothing.",
                                     option, shown(name)));
    }
    if (terms.size() > limits::nuisance_terms) {
      refuse("{} {}: past the limit of {} subjects and levels in all. Use fewer", option,
             shown(name), limits::nuisance_terms);
    }
    const auto [left, degrees] = left_to_sinusoids(design, terms, sinusoids);
    const double kept = left / whole;
    if (kept < 0.02 || degrees < limits::fewest_times - 1) {
      refuse(
          "{} {} leaves the rhythm nothing to explain: it accounts for {}, as when each time has "
          "subjects or a batch of its own. Leave it out",
          option, shown(name),
          kept < 0.02 ? "the differences between times" : "nearly every sample");
    }
    if (kept < 0.6 * std::exchange(kept_before, kept) && name != "time") {
      warnings.push_back(fmt::format(
          "{} {} goes with the time of sampling, and leaves only {:.0f}% of a rhythm's variance to "
          "test.",
          option, shown(name), 100 * kept));
    }
  }
  return terms;
}

Matrix replicate_groups(const Design& design, const ConditionTerms& conditions) {
  std::map<std::pair<int, int>, std::vector<Index>> groups;
  for (Index i = 0; i < design.samples(); ++i) {
    groups[{design.slots[i], conditions.of_sample.empty() ? 0 : conditions.of_sample[i]}].push_back(
        i);
  }
  Matrix indicators = Matrix::Zero(std::ssize(groups), design.samples());
  Index row = 0;
  for (const auto& [key, samples] : groups) indicators.row(row++)(samples).setOnes();
  return indicators;
}

Prior prior_for(Range period, bool from_genome) {
  if (!from_genome) return Prior::gene;
  // 20 to 28 hours, in days, hours, minutes or seconds.
  for (const double hour : {1.0 / 24, 1.0, 60.0, 3600.0}) {
    if (std::abs(period.low / hour - 20) + std::abs(period.high / hour - 28) < 0.1) {
      return Prior::circadian;
    }
  }
  return Prior::genome;
}

// The values that the times' means are taken of are adjusted, which removes the nuisance that
// varies within times. A combination of terms with a share s of its variance between times leaves
// an error in the means, of s / (1 − s) times their noise, so it is nuisance to them too unless s
// is slight.
TestedSamples::TestedSamples(const Design& all, const AnalysisSettings& settings)
    : design(all), nuisance(as_matrix(settings.nuisance)) {
  constexpr double slight_share = 0.05;
  if (settings.replicates == Replicates::independent) return;
  design = Design(all.times);
  if (nuisance.rows() == 0) return;
  const Matrix terms =
      orthonormal_rows(nuisance, orthonormal_rows(Matrix::Ones(1, all.samples()), {}));
  Matrix means = Matrix::Zero(design.samples(), terms.rows());
  for (Index i = 0; i < all.samples(); ++i) means.row(all.slots[i]) += terms.col(i).transpose();
  for (Index t = 0; t < means.rows(); ++t) means.row(t) *= 1.0 / all.replicates[t];
  const Spectrum within = spectrum_of(terms.transpose() - means(all.slots, Eigen::indexing::all));
  const Index uneven = (within.values.array() < 1 - slight_share).count();
  nuisance = uneven == 0 ? Matrix() : cross(within.vectors.leftCols(uneven), means.transpose());
  if (design.samples() - uneven >= static_cast<Index>(limits::fewest_times)) return;
  refuse(
      "--replicates shared tests the means of {} times, which is too few for subjects or "
      "covariates that are spread so unevenly over them. Leave out one or the other",
      design.samples());
}

Mixture mixture_for(const TestedSamples& samples, const AnalysisSettings& settings) {
  const auto& learnt = settings.context.noise;
  const Range period = settings.bounds.period;
  return {settings.model, samples.design, period, prior_for(period, learnt.has_value()),
          learnt ? learnt->trend_share : 0};
}

Evidence evidence_for(const TestedSamples& samples, const AnalysisSettings& settings) {
  const auto& learnt = settings.context.noise;
  SampleNoise noise{samples.nuisance};
  if (learnt) noise = {samples.nuisance, as_matrix(learnt->effects), learnt->variance.degrees};
  return {samples.design, mixture_for(samples, settings), std::move(noise)};
}

RhythmSpace::RhythmSpace(const Design& design, const Matrix& nuisance, Range period) {
  if (design.times.size() > limits::dense_times) {
    directions = Contrasts(design.samples(), nuisance, fourier_sinusoids(design, period)).basis();
    return;
  }
  const Contrasts contrasts(design.samples(), nuisance, time_indicators(design));
  const Spectrum spectrum = spectrum_of(seen_sinusoids(design, contrasts, period));
  const Vector shares = spectrum.values.reverse() / std::max(spectrum.values.sum(), 1e-300);
  Index count = std::min<Index>(2, shares.size());
  while (count < shares.size() && shares.head(count).sum() < 0.85) ++count;
  const Index most = std::max(2, contrasts.degrees() / 2);
  whole = count <= most;
  directions = cross(spectrum.vectors.rightCols(std::min(count, most)), contrasts.basis());
}

}  // namespace gpcycle
