#include "study/comparison/changes.hpp"

#include "base/distributions.hpp"
#include "base/units.hpp"
#include "model/core/algebra.hpp"
#include "model/evidence/mixture.hpp"
#include "study/comparison/subject_means.hpp"

namespace gpcycle {
namespace {

// The 97.5th percentile, interpolated in 1/ν, in which it is nearly straight.
double student(double degrees) {
  constexpr int steps = 200;
  static const auto table = [] {
    std::array<double, steps + 2> values{1.959964};
    for (int i = 1; i < steps + 2; ++i) {
      values[i] = student_quantile(static_cast<double>(steps) / i, 0.975);
    }
    return values;
  }();
  const double place = steps / std::max(degrees, 1.0);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(table[below], table[below + 1], place - std::floor(place));
}

// Of no change, by the t test whose 95% interval the estimate has.
ChangeTest test_of(const Estimate& change, double degrees) {
  const double t = student(degrees) * std::abs(change.value) / (change.high - change.value);
  if (!std::isfinite(t)) return {};
  return {std::max(student_tails(std::max(degrees, 1.0), t), 1e-300)};
}

// The mean and variance of a quantity over the periods. A time is kept near the first one's.
class Average {
 public:
  void add(double value, double variance, const AtPeriod& at, bool cyclic = false) {
    if (total_ == 0) origin_ = value;
    const double offset = cyclic ? std::remainder(value - origin_, at.period) : value - origin_;
    total_ += at.chance;
    sum_ += at.chance * offset;
    squares_ += at.chance * (offset * offset + variance);
  }

  [[nodiscard]] Estimate estimate(double degrees, double scale, double widest = HUGE_VAL) const {
    const double offset = sum_ / total_;
    const double sd = std::sqrt(std::max(squares_ / total_ - offset * offset, 0.0));
    const double reach = std::min(scale * student(degrees) * sd, widest);
    const double value = scale * (origin_ + offset);
    return {value, value - reach, value + reach};
  }

 private:
  double origin_ = 0, total_ = 0, sum_ = 0, squares_ = 0;
};

// The first harmonics are free. The overtones have a prior of the noise's variance, so that a
// design which hardly tells them apart still gives a phase.
struct CoefficientPosterior {
  CoefficientPosterior(const Coefficients& all, double variance) : block(all.block - 1) {
    Coefficients harmonics = all.terms(0, block);
    for (Index i = 0; i < harmonics.scores.size(); ++i)
      harmonics.precision(i, i) += i % block < 2 ? 1e-6 : 1;
    covariance = inverse_of(harmonics.precision);
    means = covariance.lazyProduct(harmonics.scores);
    covariance *= variance;
  }

  // Of the change in one condition's first harmonic along `first`, and another's along `second`.
  [[nodiscard]] double between(Index c, const Eigen::Vector2d& first, Index d,
                               const Eigen::Vector2d& second) const {
    return first.dot(covariance.block<2, 2>(c * block, d * block) * second);
  }

  Index block;
  Matrix covariance;
  Vector means;
};

// One condition's first harmonic, with the gradients of its amplitude and of its peak's time.
struct Polar {
  Polar(const CoefficientPosterior& posterior, Index c, double period) {
    const Eigen::Vector2d point = posterior.means.segment<2>(c * posterior.block);
    const double length = std::max(point.norm(), 1e-100);
    outward = point / length;
    const Eigen::Vector2d sideways(-outward[1], outward[0]);
    // Noise across the vector lengthens it.
    amplitude =
        std::sqrt(std::max(length * length - posterior.between(c, sideways, c, sideways), 0.0));
    peak = std::atan2(point[1], point[0]) * period / two_pi;
    onward = sideways / std::max(length, 1e-6) * period / two_pi;
  }
  double amplitude, peak;
  Eigen::Vector2d outward, onward;
};

Estimate moved(Estimate estimate, double offset) {
  return {estimate.value + offset, estimate.low + offset, estimate.high + offset};
}

// With --replicates shared the subjects of a time are averaged, and nothing shows their spread.
void estimate_means_of_subjects(const FittedGene& fitted, const ComparisonLayout& layout,
                                const CoefficientPosterior& posterior,
                                std::span<ConditionRhythm> rhythms, std::span<PairChange> pairs) {
  const bool apart =
      (layout.nuisance.topRows(layout.levels).colwise().maxCoeff().array() == 1).all();
  const double scale = fitted.gene.series.scale;
  const auto around = [&](const SubjectMeans::Mean& mean) {
    const double reach = apart && mean.degrees > 0.999
                             ? scale * student(mean.degrees) * std::sqrt(mean.variance)
                             : no_value;
    return Estimate{scale * mean.value, scale * mean.value - reach, scale * mean.value + reach};
  };
  const Matrix& waves = *fitted.periods.front().waves;
  Vector rest = fitted.gene.tested_values();
  for (Index i = 0; i < rest.size(); ++i) {
    const Index first = layout.conditions[i] * posterior.block;
    rest[i] -=
        waves.row(i).head(posterior.block).dot(posterior.means.segment(first, posterior.block));
  }
  const SubjectMeans subjects(layout, fitted.gene, rest, fitted.variance);
  for (Index c = 0; c < layout.count; ++c) {
    rhythms[c].mean = moved(around(subjects.of(c)), fitted.gene.series.centre);
    if (c == 0) continue;
    const SubjectMeans::Mean change = subjects.change(c);
    pairs[c - 1].mean_change = around(change);
    if (std::isfinite(change.degrees))
      pairs[c - 1].mean = test_of(pairs[c - 1].mean_change, change.degrees);
  }
}

void estimate_means(const FittedGene& fitted, const ComparisonLayout& layout,
                    const CoefficientPosterior& posterior, std::span<ConditionRhythm> rhythms,
                    std::span<PairChange> pairs) {
  Matrix sums = layout.level_sums.replicate(2, 1);
  sums.bottomRows(layout.count).rowwise() -= layout.level_sums.row(0);
  const AtPeriod& best = fitted.periods.front();
  const auto levels = fitted.regression.levels(sums, best.waves->leftCols(posterior.block),
                                               layout.conditions, layout.count);
  const auto estimate = [&](const Regression::Level& level, std::span<const Index> tested) {
    Average average;
    average.add(level.value - level.slopes.dot(posterior.means),
                fitted.variance * level.variance +
                    level.slopes.dot(posterior.covariance.lazyProduct(level.slopes)),
                best);
    return average.estimate(fitted.weighting.degrees_for(tested, fitted.degrees),
                            fitted.gene.series.scale);
  };
  for (Index c = 0; c < layout.count; ++c) {
    rhythms[c].mean = moved(estimate(levels[c], std::array{c}), fitted.gene.series.centre);
    if (c == 0) continue;
    const std::array<Index, 2> both{0, c};
    pairs[c - 1].mean_change = estimate(levels[layout.count + c], both);
    pairs[c - 1].mean =
        test_of(pairs[c - 1].mean_change, fitted.weighting.degrees_for(both, fitted.degrees));
  }
}

}  // namespace

void estimate_rhythms(const FittedGene& fitted, const ComparisonLayout& layout,
                      std::span<ConditionRhythm> rhythms, std::span<PairChange> pairs) {
  struct Averages {
    Average amplitude, peak, amplitude_change, shift;
  };
  std::vector<Averages> averages(layout.count);
  const double scale = fitted.gene.series.scale;
  for (const AtPeriod& at : fitted.periods) {
    const CoefficientPosterior posterior(at.coefficients, fitted.variance);
    const Polar control(posterior, 0, at.period);
    for (Index c = 0; c < layout.count; ++c) {
      const Polar own(posterior, c, at.period);
      const auto variance_of_change = [&](Eigen::Vector2d Polar::*gradient) {
        return posterior.between(c, own.*gradient, c, own.*gradient) +
               posterior.between(0, control.*gradient, 0, control.*gradient) -
               2 * posterior.between(c, own.*gradient, 0, control.*gradient);
      };
      averages[c].amplitude.add(own.amplitude, posterior.between(c, own.outward, c, own.outward),
                                at);
      averages[c].peak.add(own.peak, posterior.between(c, own.onward, c, own.onward), at, true);
      averages[c].amplitude_change.add(own.amplitude - control.amplitude,
                                       variance_of_change(&Polar::outward), at);
      averages[c].shift.add(std::remainder(own.peak - control.peak, at.period),
                            variance_of_change(&Polar::onward), at, true);
    }
    if (&at != &fitted.periods.front()) continue;
    (layout.levels > layout.count ? estimate_means_of_subjects : estimate_means)(
        fitted, layout, posterior, rhythms, pairs);
    for (Index i = 0; i < posterior.means.size(); ++i) {
      rhythms[i / posterior.block].harmonics[i % posterior.block] = scale * posterior.means[i];
    }
  }
  // Phases of different genes can be compared only on one clock.
  const double cycle =
      is_wide(layout.period) ? fitted.periods.front().period : layout.period.centre();
  for (Index c = 0; c < layout.count; ++c) {
    ConditionRhythm& rhythm = rhythms[c];
    const double alone = fitted.weighting.degrees_for(std::array{c}, fitted.degrees);
    rhythm.amplitude = averages[c].amplitude.estimate(alone, scale);
    rhythm.amplitude.low = std::max(rhythm.amplitude.low, 0.0);
    rhythm.peak_time =
        moved(averages[c].peak.estimate(alone, 1, cycle / 2), layout.record.centre());
    rhythm.phase = moved(rhythm.peak_time, -cycle * std::floor(rhythm.peak_time.value / cycle));
    if (c == 0) continue;
    const double paired = fitted.weighting.degrees_for(std::array<Index, 2>{0, c}, fitted.degrees);
    pairs[c - 1].amplitude_change = averages[c].amplitude_change.estimate(paired, scale);
    pairs[c - 1].amplitude = test_of(pairs[c - 1].amplitude_change, paired);
    const Estimate shift = averages[c].shift.estimate(paired, 1, cycle / 2);
    pairs[c - 1].phase = {1};
    if (shift.high - shift.low >= cycle / 2)
      continue;  // one side has no first harmonic to speak of
    pairs[c - 1].phase_shift = moved(shift, std::remainder(shift.value, cycle) - shift.value);
    pairs[c - 1].phase = test_of(pairs[c - 1].phase_shift, paired);
  }
}

}  // namespace gpcycle
