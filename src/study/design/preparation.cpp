#include "study/design/preparation.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "model/core/algebra.hpp"
#include "model/core/covariance.hpp"
#include "model/core/spectrum.hpp"
#include "study/design/terms.hpp"

namespace gpcycle {
namespace {

// A gene of counts is kept if it reaches this many in enough of the samples.
constexpr double least_count = 10;

bool is_gap(double value) { return std::isnan(value); }

}  // namespace

// Estimates the nuisance Xᵀβ together with any rhythm Gᵀγ, by minimising |y − Xᵀβ − Gᵀγ|² + |γ|²,
// so that subjects seen at different times keep their rhythm. G holds the features of a strong
// rhythm at the central period, and, unless the times are very many, a weaker level for each.
class Preparer::Adjuster {
 public:
  Adjuster(const Design& design, const AnalysisSettings& settings)
      : contrasts_(design.samples(), as_matrix(settings.nuisance), {}) {
    const Matrix mean = orthonormal_rows(Matrix::Ones(1, design.samples()), {});
    const Matrix nuisance = orthonormal_rows(as_matrix(settings.nuisance), mean);
    nuisance_terms_ = nuisance.rows();
    const Range period = settings.bounds.period;
    Matrix rhythm = periodic_features(
        split_of(settings.model, Part::periodic, 40 * time_scale(period), period.centre()),
        design.times);
    const Index times = rhythm.cols();
    rhythm *= std::sqrt(100.0 * static_cast<double>(times)) / rhythm.norm();
    Matrix features;
    if (static_cast<std::size_t>(times) > limits::dense_times) {
      features = rhythm(Eigen::indexing::all, design.slots);
    } else {
      Matrix factor = cross(rhythm, rhythm) + Matrix::Identity(times, times);
      simd::eliminate(view(factor));
      features = cross(factor.transpose(), time_indicators(design));
    }
    terms_ = stacked(stacked(nuisance, mean), features);
    // A trace of a penalty on β settles a subject that has no value at all.
    Vector penalty = Vector::Constant(terms_.rows(), 1e-8);
    penalty.tail(features.rows()).setOnes();
    normal_matrix_ = cross(terms_.transpose(), terms_.transpose());
    normal_matrix_.diagonal() += penalty;
    complete_inverse_ = inverse_of(normal_matrix_);
  }

  // The nuisance's part of each value, about their mean. The values are of order 1.
  [[nodiscard]] Vector part_of(std::span<const double> values) const {
    Vector filled = as_vector(values);
    std::vector<Index> gaps;
    for (Index i = 0; i < filled.size(); ++i) {
      if (is_gap(filled[i])) gaps.push_back(i);
    }
    filled(gaps).setZero();
    const Vector sums = terms_.lazyProduct(filled);
    Matrix coefficients;
    if (gaps.empty()) {
      coefficients = cross(complete_inverse_, sums);
    } else {
      const Matrix lost = terms_(Eigen::indexing::all, gaps).transpose();
      coefficients = cross(inverse_of(normal_matrix_ - cross(lost, lost)), sums);
    }
    coefficients.bottomRows(terms_.rows() - nuisance_terms_).setZero();
    Vector part = cross(terms_, coefficients);
    part(gaps).setZero();
    return part.array() - part.sum() / static_cast<double>(values.size() - gaps.size());
  }

  [[nodiscard]] Status status_of(std::span<const double> values) const {
    const Reduced rest = contrasts_.reduce(values);
    if (rest.degrees < limits::fewest_times - 1) return Status::too_few_times;
    return rest.squares < 1e-12 ? Status::constant : Status::ok;
  }

 private:
  Contrasts contrasts_;
  Index nuisance_terms_ = 0;
  Matrix terms_;  // X, the mean, then G
  Matrix normal_matrix_, complete_inverse_;
};

int PreparedGene::gaps() const { return static_cast<int>(std::ranges::count_if(tested, is_gap)); }

Preparer::Preparer(const AnalysisSettings& settings)
    : design_(settings.times),
      settings_(settings),
      adjuster_(settings.nuisance.empty() ? nullptr
                                          : std::make_shared<Adjuster>(design_, settings)) {}

Status transform_values(std::vector<double>& values, const AnalysisSettings& settings,
                        double least_ample) {
  for (double& value : values) value = settings.is_missing(value) ? no_value : value;
  Status status = Status::ok;
  if (settings.counts) {
    std::size_t ample = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] /= settings.context.size_factors[i];
      ample += values[i] >= least_count ? 1 : 0;
    }
    if (static_cast<double>(ample) < least_ample && !std::ranges::all_of(values, is_gap))
      status = Status::low_counts;
  }
  for (double& value : values) {
    if (settings.ct) value = -value;
    if (!settings.log2) continue;
    if (value + settings.log2_offset <= 0 || (settings.counts && value < 0)) {
      status = Status::not_positive;
    }
    value = std::log2(value + settings.log2_offset);
  }
  const std::vector<double>& offsets = settings.context.offsets;
  for (std::size_t i = 0; i < offsets.size(); ++i) values[i] -= offsets[i];
  return status;
}

PreparedGene Preparer::operator()(std::span<const double> raw_values) const {
  PreparedGene gene{.values = {raw_values.begin(), raw_values.end()}};
  gene.status =
      transform_values(gene.values, settings_, static_cast<double>(raw_values.size()) / 4);
  Series& series = gene.series = standardise(design_, gene.values);
  if (gene.status != Status::ok) return gene;
  if (series.samples == 0)
    gene.status = Status::no_values;
  else if (series.observed_times() < limits::fewest_times)
    gene.status = Status::too_few_times;
  else if (series.scale == 0)
    gene.status = Status::constant;
  if (gene.status != Status::ok) return gene;

  gene.tested = gene.values;
  for (double& value : gene.tested) {
    value = std::isfinite(value) ? value / series.scale - series.centre / series.scale : no_value;
  }
  if (adjuster_) {
    gene.status = adjuster_->status_of(gene.tested);
    if (gene.status != Status::ok) return gene;
    const double scale = series.scale;
    const Vector part = adjuster_->part_of(gene.tested);
    for (Index i = 0; i < part.size(); ++i) gene.values[i] -= scale * part[i];
    series = standardise(design_, gene.values);
    for (double& value : gene.tested) value *= scale / series.scale;
  }
  if (settings_.replicates == Replicates::shared) {
    gene.tested = series.means;
    for (std::size_t t = 0; t < series.counts.size(); ++t) {
      if (series.counts[t] == 0) gene.tested[t] = no_value;
    }
    if (as_vector(series.means).norm() < 1e-9) gene.status = Status::constant;
  }
  return gene;
}

GapPattern Preparer::gap_pattern(const PreparedGene& gene) const {
  GapPattern pattern;
  for (const double value : gene.tested) pattern += static_cast<char>(!is_gap(value));
  if (adjuster_ || settings_.evidence == EvidenceFrom::genome ||
      settings_.replicates == Replicates::shared) {
    return pattern;
  }
  auto first = pattern.begin();
  for (const int replicates : design_.replicates) {
    std::sort(first, first + replicates, std::greater());
    first += replicates;
  }
  return pattern;
}

}  // namespace gpcycle
