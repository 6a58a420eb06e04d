#include "study/design/comparison_layout.hpp"

#include <numbers>
#include <utility>

#include "base/errors.hpp"
#include "model/core/spectrum.hpp"
#include "model/differences/regression.hpp"
#include "study/design/terms.hpp"

namespace gpcycle {

ComparisonLayout::ComparisonLayout(const AnalysisSettings& settings)
    : count(settings.condition_count()),
      period(settings.bounds.period),
      levels(std::ranges::max(settings.levels) + 1),
      design_(settings.times) {
  record = design_.record();
  for (int c = 0; c < count; ++c) {
    const std::vector<double> own = settings.times_of(c);
    const double lack = std::max(own.front() - record.low, record.high - own.back());
    spans_alike = spans_alike && lack <= period.centre() / 8;
  }
  const Index n = design_.samples();
  sample_nuisance_ = stacked(indicators_of(settings.levels), as_matrix(settings.nuisance));
  const std::vector<int> groups = replicate_groups(design_, settings.conditions);
  const bool averaged = settings.replicates == Replicates::shared;
  members_.resize(averaged ? std::ranges::max(groups) + 1 : n);
  for (Index i = 0; i < n; ++i) members_[averaged ? groups[i] : i].push_back(i);
  nuisance.resize(sample_nuisance_.rows(), std::ssize(members_));
  level_sums = Matrix::Zero(count, nuisance.rows());
  for (Index u = 0; u < nuisance.cols(); ++u) {
    times.push_back(settings.times[members_[u].front()]);
    conditions.push_back(settings.conditions[members_[u].front()]);
    nuisance.col(u) = sample_nuisance_(Eigen::indexing::all, members_[u]).rowwise().mean();
    level_sums.row(conditions[u]).head(levels) += nuisance.col(u).head(levels).transpose();
  }
  for (auto sums : level_sums.rowwise()) sums /= sums.sum();
  // A gene that only one of many conditions expresses is kept too.
  least_ample_ = static_cast<double>(n) / static_cast<double>(2 * count);
  choose_harmonics();
  const Matrix separate = separate_harmonics();
  sample_harmonics_.resize(separate.rows(), n);
  for (Index u = 0; u < separate.cols(); ++u) {
    for (const Index i : members_[u]) sample_harmonics_.col(i) = separate.col(u);
  }
}

// As many as the times resolve, three at most, that leave each condition some noise to measure.
void ComparisonLayout::choose_harmonics() {
  const Index n = std::ssize(times);
  const auto resolved = static_cast<Index>((period.centre() / design_.median_step() - 1) / 2);
  for (harmonics = std::clamp<Index>(resolved, 1, 3); harmonics > 1; --harmonics) {
    const Vector shares =
        Regression(Vector::Zero(n), Vector::Ones(n), stacked(nuisance, separate_harmonics()), {})
            .residual_shares();
    Vector degrees = Vector::Zero(count);
    for (Index u = 0; u < n; ++u) degrees[conditions[u]] += shares[u];
    if (degrees.minCoeff() > 1.99) return;
  }
}

Matrix ComparisonLayout::waves_at(double length) const {
  return Matrix::NullaryExpr(std::ssize(times), 2 * harmonics + 1, [&](Index u, Index term) {
    const double time = times[u] - record.centre();
    if (term == 2 * harmonics) return std::sqrt(12.0) * time / record.width();
    const Index harmonic = term / 2 + 1;
    const double angle = 2 * std::numbers::pi * static_cast<double>(harmonic) * time / length;
    return term % 2 == 0 ? std::cos(angle) : std::sin(angle);
  });
}

Matrix ComparisonLayout::separate_harmonics() const {
  const Matrix waves = waves_at(period.centre());
  const Index block = 2 * harmonics;
  Matrix rows = Matrix::Zero(count * block, waves.rows());
  for (Index u = 0; u < waves.rows(); ++u) {
    rows.col(u).segment(conditions[u] * block, block) = waves.row(u).head(block).transpose();
  }
  return rows;
}

void ComparisonLayout::require_rhythms_to_be_seen(const std::vector<std::string>& names) const {
  const Index n = std::ssize(times);
  const Coefficients all = Regression(Vector::Zero(n), Vector::Ones(n), nuisance, {})
                               .coefficients(waves_at(period.centre()), conditions, count)
                               .terms(0, 2);
  for (Index c = 0; c < count; ++c) {
    const auto units = static_cast<double>(std::ranges::count(conditions, c));
    if (symmetric_spectrum(all.only(std::array{c}, 2).precision).values[0] > 0.002 * units)
      continue;
    refuse(
        "no rhythm can be seen in condition {}: its times cover too little of a cycle or fall on "
        "only two of its phases, or its subjects and covariates account for the differences "
        "between them. Check --period, or leave those out",
        shown(names[c]));
  }
  if (all.only({}, 2).degrees >= 1) return;
  refuse("the subjects and covariates leave no degree of freedom for the noise. Leave some out{}",
         n < design_.samples() ? ", or --replicates shared" : "");
}

PreparedGene ComparisonLayout::prepare(std::span<const double> raw_values,
                                       const AnalysisSettings& analysis) const {
  PreparedGene gene{.values = {raw_values.begin(), raw_values.end()}};
  gene.status = transform_values(gene.values, analysis, least_ample_);
  const Series& series = gene.series = standardise(design_, gene.values);
  if (gene.status == Status::ok && series.samples == 0) gene.status = Status::no_values;
  if (gene.status != Status::ok && gene.status != Status::low_counts) return gene;

  gene.tested.assign(times.size(), no_value);
  std::vector<int> seen(count);
  std::vector<double> latest(count, -HUGE_VAL);
  std::vector<Index> present;
  for (Index u = 0; u < std::ssize(gene.tested); ++u) {
    present = members_[u];
    std::erase_if(present, [&](Index i) { return !std::isfinite(gene.values[i]); });
    if (present.empty()) continue;
    double sum = 0;
    for (const Index i : present)
      sum += gene.values[i] / series.scale - series.centre / series.scale;
    gene.tested[u] = sum / static_cast<double>(present.size());
    seen[conditions[u]] += std::exchange(latest[conditions[u]], times[u]) != times[u] ? 1 : 0;
    if (present.size() == members_[u].size() || nuisance.rows() == count) continue;
    if (gene.nuisance.rows() == 0) gene.nuisance = nuisance;
    gene.nuisance.col(u) = sample_nuisance_(Eigen::indexing::all, present).rowwise().mean();
  }
  if (std::ranges::min(seen) < limits::fewest_times) {
    gene.status = Status::too_few_times;
  } else if (series.scale == 0 && gene.status == Status::ok) {
    gene.status = Status::constant;
  }
  return gene;
}

void ComparisonLayout::take_out_nuisance(PreparedGene& gene) const {
  if (nuisance.rows() == count) return;
  const Vector values = as_vector(gene.values).array() - gene.series.centre;
  const Matrix terms = stacked(sample_nuisance_, sample_harmonics_);
  const Regression fit(values, Vector::Ones(values.size()), terms, {});
  const Vector part = sample_nuisance_.transpose().lazyProduct(fit.amounts().head(nuisance.rows()));
  Vector sums = Vector::Zero(count);
  Vector present = sums;
  const auto for_each_sample = [&](auto visit) {
    for (std::size_t u = 0; u < members_.size(); ++u) {
      for (const Index i : members_[u]) {
        if (!std::isnan(values[i])) visit(i, conditions[u]);
      }
    }
  };
  for_each_sample([&](Index i, int c) {
    sums[c] += part[i];
    present[c] += 1;
  });
  for_each_sample([&](Index i, int c) { gene.values[i] -= part[i] - sums[c] / present[c]; });
}

}  // namespace gpcycle
