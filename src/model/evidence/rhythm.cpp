#include "model/evidence/rhythm.hpp"

#include <algorithm>

#include "base/indices.hpp"

namespace gpcycle {
namespace {

constexpr Index members_drawn = 16;
constexpr Index draws_per_member = rhythm_draws / members_drawn;
// As a prior variance for the series' level, this is as good as flat.
constexpr double vague = 1e5;

// Evenly spaced quantiles of the indices, weighted: a sample with little Monte Carlo error.
std::array<std::size_t, members_drawn> resample(std::span<const float> weights, double total) {
  std::array<std::size_t, members_drawn> chosen{};
  std::size_t found = 0;
  double passed = 0;
  const double step = total / members_drawn;
  double next = step / 2;
  for (std::size_t i = 0; i < weights.size() && found < chosen.size(); ++i) {
    for (passed += weights[i]; passed > next && found < chosen.size(); next += step) {
      chosen[found++] = i;
    }
  }
  return chosen;
}

// Evenly spaced quantiles of a density that is constant within each cell.
Draws quantiles(const std::vector<double>& weights, const std::vector<double>& edges) {
  Draws values{};
  std::size_t cell = 0;
  double passed = 0;
  for (Index i = 0; i < rhythm_draws; ++i) {
    const double level = (static_cast<double>(i) + 0.5) / rhythm_draws;
    while (passed + weights[cell] < level && cell + 1 < weights.size()) passed += weights[cell++];
    values[i] = edges[cell] + (edges[cell + 1] - edges[cell]) * (level - passed) / weights[cell];
  }
  return values;
}

// The overtones come before the fundamental, so that it can be conditioned on them.
Matrix joint_prior(const Mixture::Waveform& waveform) {
  Matrix features(waveform.features.rows(), waveform.features.cols() + waveform.loadings.cols());
  features << waveform.features, waveform.loadings.rowwise().reverse();
  return cross(features, features);
}

}  // namespace

// Gaps leave the precision I − LᵀL, whose inverse is I + Lᵀ(I − LLᵀ)⁻¹L. A direction that is lost
// altogether gets a vague variance instead of an infinite one.
RhythmEstimator::Observed::Observed(const Evidence::Assessment& assessment)
    : values(assessment.values) {
  if (!assessment.counts.empty()) return;
  const Matrix& lost = assessment.reduced.lost;
  noise = Matrix::Identity(values.size(), values.size());
  if (lost.rows() == 0) return;
  const Matrix kept = (1 + 1e-7) * Matrix::Identity(lost.rows(), lost.rows()) -
                      cross(lost.transpose(), lost.transpose());
  const Matrix root = whiten(kept, lost).values;
  noise += cross(root, root);
  values = cross(noise, values);
}

RhythmEstimator::RhythmEstimator(const Evidence& evidence, std::uint64_t seed)
    : evidence_(evidence),
      describer_(evidence.mixture().shape_harmonics, seed),
      period_order_(indices(rhythm_draws)) {
  for (const auto& waveform : evidence.seen().waveforms) {
    if (evidence.design().times.size() <= 64) joint_priors_.push_back(joint_prior(waveform));
    const auto overtones = waveform.loadings.rightCols(waveform.loadings.cols() - 2);
    overtone_log_determinants_.push_back(
        whiten(cross(overtones, overtones), Matrix(overtones.cols(), 0)).log_determinant);
  }
  Random random = describer_.random_after_normals;
  for (std::size_t i = rhythm_draws; i > 1; --i) {
    std::swap(period_order_[i - 1], period_order_[random.below(i)]);
  }
}

RhythmEstimator::Shape::Shape(Index observations, Index size)
    : observed(observations),
      system(Matrix::Zero(observed + size, observed + size + 1)),
      mean(1, size),
      sinusoid_mean(1, size) {}

// Eliminating the data from their joint covariance with the coefficients leaves the posterior's.
void RhythmEstimator::condition(std::size_t index, const Observed& observed,
                                const Evidence::Assessment& assessment, Shape& shape) const {
  const Mixture& mixture = evidence_.seen();
  const Evidence::Member member = evidence_.member(index);
  const auto& base = mixture.backgrounds[member.background].base;
  const Index n = observed.values.size();
  const Index size = describer_.size();
  Matrix& system = shape.system;
  const double level = mixture.levels[member.level];
  const Matrix made =
      joint_priors_.empty() ? joint_prior(mixture.waveforms[member.waveform]) : Matrix();
  const Matrix& prior = joint_priors_.empty() ? made : joint_priors_[member.waveform];
  for (Index row = 0; row < n + size; ++row) {  // only the upper triangle matters
    double* const out = &system(row, 0);
    const double* const joint = &prior(row, 0);
    for (Index i = row; i < n + size; ++i) out[i] = level * joint[i];
    out[n + size] = row < n ? observed.values[row] : 0;
    if (row >= n) continue;
    const double* const smooth = &base.smooth(row, 0);
    if (assessment.counts.empty()) {
      const double* const noise = &observed.noise(row, 0);
      for (Index i = row; i < n; ++i) out[i] += smooth[i] + base.noise * noise[i];
    } else {
      for (Index i = row; i < n; ++i) out[i] += smooth[i] + vague;
      const int count = assessment.counts[row];
      out[row] += count > 0 ? base.noise / count : vague * vague;
    }
  }
  simd::eliminate(view(system));
  simd::transposed_product(view(shape.mean), simd::Update::assign,
                           view(system.topRightCorner(n, 1)), view(system.block(0, n, n, size)));
  shape.form = assessment.scored.forms[index];

  // The last column now holds the normals that would draw overtones of zero. Savage and Dickey's
  // ratio, of their posterior to their prior density there, is the Bayes factor for a sinusoid.
  const Index overtones = size - 2;
  const auto to_zero = system.block(n, n + size, overtones, 1);
  simd::transposed_product(view(shape.sinusoid_mean), simd::Update::assign, view(to_zero),
                           view(system.block(n, n, overtones, size)));
  shape.sinusoid_mean += shape.mean;
  shape.sinusoid_form = shape.form + to_zero.squaredNorm();
  const double log_odds = (overtone_log_determinants_[member.waveform] +
                           static_cast<double>(overtones) * std::log(level) -
                           assessment.degrees * std::log(shape.sinusoid_form / shape.form)) /
                              2 -
                          std::log(shape.factor().diagonal().head(overtones).prod());
  shape.sinusoid_chance = 1 / (1 + std::exp(-log_odds));
}

Vector RhythmEstimator::draw_shapes(const Evidence::Assessment& assessment,
                                    FloatMatrix& shapes) const {
  using Row = Eigen::Array<double, 1, draws_per_member>;
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, draws_per_member, Eigen::RowMajor>;
  const Index size = describer_.size();
  const Observed observed(assessment);
  const auto members = resample(assessment.weights, assessment.total_weight);
  Vector mean = Vector::Zero(size);
  Shape shape(observed.values.size(), size);
  Rows normals(size + 1, draws_per_member);
  Rows spread(size, draws_per_member);
  for (Index m = 0; m < members_drawn; ++m) {
    if (m == 0 || members[m] != members[m - 1]) condition(members[m], observed, assessment, shape);
    const double chance = shape.sinusoid_chance;
    mean += (chance * shape.sinusoid_mean + (1 - chance) * shape.mean).transpose() / members_drawn;
    const Index sinusoids = std::lround(chance * draws_per_member);
    Row plain = Row::Zero();
    plain.head(sinusoids).setOnes();
    const auto either = [&](double if_plain, double if_not) {
      return plain * if_plain + (1 - plain) * if_not;
    };
    normals = describer_.normals.middleCols<draws_per_member>(m * draws_per_member);
    normals.topRows(size - 2).array().rowwise() *= 1 - plain;
    simd::transposed_product(view(spread), simd::Update::assign, view(shape.factor()),
                             view(normals.topRows(size)));
    const Row scales = scales_of<Row>(either(shape.sinusoid_form, shape.form), assessment.degrees,
                                      normals.row(size));
    for (Index c = 0; c < size; ++c) {
      const Row drawn =
          either(shape.sinusoid_mean(c), shape.mean(c)) + scales * spread.row(c).array();
      shapes.block<1, draws_per_member>(size - 1 - c, m * draws_per_member) = drawn.cast<float>();
    }
  }
  mean.reverseInPlace();
  return mean;
}

std::vector<double> RhythmEstimator::period_weights(const Evidence::Assessment& assessment) const {
  const Mixture& mixture = evidence_.mixture();
  Eigen::ArrayXf by_waveform = Eigen::ArrayXf::Zero(std::ssize(mixture.waveforms));
  const std::size_t backgrounds = mixture.likely_backgrounds();
  for (std::size_t level = 0; level < mixture.levels.size(); ++level) {
    for (std::size_t b = 0; b < backgrounds; ++b) {
      by_waveform += Eigen::ArrayXf::Map(&assessment.weights[evidence_.index({level, b, 0})],
                                         by_waveform.size());
    }
  }
  std::vector<double> weights(mixture.periods.size());
  const double total = by_waveform.cast<double>().sum();
  for (Index w = 0; w < by_waveform.size(); ++w) {
    weights[mixture.waveforms[w].period] += by_waveform[w] / total;
  }
  return weights;
}

RhythmFit RhythmEstimator::operator()(const Evidence::Assessment& assessment) const {
  const Mixture& mixture = evidence_.mixture();
  FloatMatrix shapes = describer_.room_for_shapes();
  RhythmFit fit{{}, evidence_.design().record().centre(), draw_shapes(assessment, shapes)};
  const auto weights = period_weights(assessment);
  const Draws ascending = quantiles(weights, mixture.period_edges);
  Draws periods{};
  std::ranges::transform(period_order_, periods.begin(),
                         [&](std::size_t i) { return ascending[i]; });
  describer_.describe(shapes, periods, as_vector(weights).dot(as_vector(mixture.periods)), fit);
  return fit;
}

}  // namespace gpcycle
