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
  constexpr std::size_t tile = simd::family_tile;
  for (std::size_t first = 0; first < weights.size() && found < chosen.size(); first += tile) {
    // Most tiles hold no quantile, and are passed over whole.
    const double sum = Eigen::Array<float, tile, 1>::Map(&weights[first]).cast<double>().sum();
    if (passed + sum <= next) {
      passed += sum;
      continue;
    }
    for (std::size_t i = first; i < first + tile; ++i) {
      for (passed += weights[i]; passed > next && found < chosen.size(); next += step)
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
      normals_(describer_.normals.cast<float>()),
      period_order_(indices(rhythm_draws)) {
  const auto coordinates =
      static_cast<std::size_t>(evidence.seen().waveforms.front().features.cols());
  if (evidence.contrasts() && evidence.members() * coordinates <= 200'000)
    complete_ = std::vector<Lazy<Solution>>(evidence.members());
  for (const auto& waveform : evidence.seen().waveforms) {
    if (coordinates <= 64) joint_priors_.push_back(joint_prior(waveform));
    const auto overtones = waveform.loadings.rightCols(waveform.loadings.cols() - 2);
    overtone_log_determinants_.push_back(
        whiten(cross(overtones, overtones), Matrix(overtones.cols(), 0)).log_determinant);
  }
  Random random = describer_.random_after_normals;
  for (std::size_t i = rhythm_draws; i > 1; --i) {
    std::swap(period_order_[i - 1], period_order_[random.below(i)]);
  }
}

// Eliminating the data from their joint covariance with the coefficients leaves the posterior's.
void RhythmEstimator::solve(std::size_t index, const MatrixRef& series, std::span<const int> counts,
                            const Matrix& noise, Matrix& system, Solution& out) const {
  const Mixture& mixture = evidence_.seen();
  const Evidence::Member member = evidence_.member(index);
  const auto& base = mixture.backgrounds[member.background].base;
  const Index n = series.rows();
  const Index width = series.cols();
  const Index size = describer_.size();
  const double level = mixture.levels[member.level];
  const Matrix made =
      joint_priors_.empty() ? joint_prior(mixture.waveforms[member.waveform]) : Matrix();
  const Matrix& prior = joint_priors_.empty() ? made : joint_priors_[member.waveform];
  system.setZero(n + size, n + size + width);
  system.topRightCorner(n, width) = series;
  for (Index row = 0; row < n + size; ++row) {  // only the upper triangle matters
    double* const entries = &system(row, 0);
    const double* const joint = &prior(row, 0);
    for (Index i = row; i < n + size; ++i) entries[i] = level * joint[i];
    if (row >= n) continue;
    const double* const smooth = &base.smooth(row, 0);
    if (counts.empty()) {
      for (Index i = row; i < n; ++i) entries[i] += smooth[i] + base.noise * noise(row, i);
    } else {
      for (Index i = row; i < n; ++i) entries[i] += smooth[i] + vague;
      entries[row] += counts[row] > 0 ? base.noise / counts[row] : vague * vague;
    }
  }
  simd::eliminate(view(system));

  const Index overtones = size - 2;
  const auto to_zero = system.block(n, n + size, overtones, width);
  out.factor = system.block(n, n, size, size);
  out.moments.resize(width, 2 * size + overtones);
  simd::transposed_product(view(out.moments.leftCols(size)), simd::Update::assign,
                           view(system.topRightCorner(n, width)),
                           view(system.block(0, n, n, size)));
  simd::transposed_product(view(out.moments.middleCols(size, size)), simd::Update::assign,
                           view(to_zero), view(system.block(n, n, overtones, size)));
  out.moments.middleCols(size, size) += out.moments.leftCols(size);
  out.moments.rightCols(overtones) = to_zero.transpose();
  out.log_odds = (overtone_log_determinants_[member.waveform] +
                  static_cast<double>(overtones) * std::log(level)) /
                     2 -
                 std::log(out.factor.diagonal().head(overtones).prod());
}

// Savage and Dickey's ratio, of the overtones' posterior density at zero to their prior density
// there, is the Bayes factor for a sinusoid.
void RhythmEstimator::condition(std::size_t index, const Observed& observed,
                                const Evidence::Assessment& assessment, Shape& shape) const {
  const Solution* solution = &shape.own;
  if (complete_.empty() || assessment.reduced.lost.rows() > 0) {
    solve(index, observed.values, assessment.counts, observed.noise, shape.system, shape.own);
  } else {
    solution = &complete_[index].get([&] {
      Solution shared;
      solve(index, observed.noise, {}, observed.noise, shape.system, shared);
      return shared;
    });
    shape.own.moments.resize(1, solution->moments.cols());
    simd::transposed_product(view(shape.own.moments), simd::Update::assign, view(observed.values),
                             view(solution->moments));
  }
  shape.factor = &solution->factor;
  shape.form = assessment.scored.forms[index];
  shape.sinusoid_form =
      shape.form + shape.own.moments.rightCols(describer_.size() - 2).squaredNorm();
  const double log_odds =
      solution->log_odds - assessment.degrees * std::log(shape.sinusoid_form / shape.form) / 2;
  shape.sinusoid_chance = 1 / (1 + std::exp(-log_odds));
}

Vector RhythmEstimator::draw_shapes(const Evidence::Assessment& assessment,
                                    FloatMatrix& shapes) const {
  using Row = Eigen::Array<float, 1, draws_per_member>;
  const Index size = describer_.size();
  const Observed observed(assessment);
  const auto members = resample(assessment.weights, assessment.total_weight);
  Vector mean = Vector::Zero(size);
  const Row places = Row::LinSpaced(0, draws_per_member - 1);
  Shape shape;
  for (Index m = 0; m < members_drawn; ++m) {
    if (m == 0 || members[m] != members[m - 1]) condition(members[m], observed, assessment, shape);
    const double chance = shape.sinusoid_chance;
    const auto any_mean = shape.own.moments.row(0).head(size);
    const auto sinusoid_mean = shape.own.moments.row(0).segment(size, size);
    mean += (chance * sinusoid_mean + (1 - chance) * any_mean).transpose() / members_drawn;
    const auto sinusoids = static_cast<float>(std::lround(chance * draws_per_member));
    const Row plain = (sinusoids - places).max(0.0F).min(1.0F);
    const auto either = [&](double if_plain, double if_not) -> Row {
      return plain * static_cast<float>(if_plain) + (1 - plain) * static_cast<float>(if_not);
    };
    const auto normals = [&](Index row) {
      return normals_.block<1, draws_per_member>(row, m * draws_per_member).array();
    };
    const Row scales =
        scales_of<Row>(either(shape.sinusoid_form, shape.form), assessment.degrees, normals(size));
    for (Index c = 0; c < size; ++c) {
      Row spread = Row::Zero();
      for (Index k = 0; k <= c; ++k) {
        spread += static_cast<float>((*shape.factor)(k, c)) * normals(k);
        if (k == std::min(c, size - 3))
          spread *= 1 - plain;  // a sinusoid's overtones are not drawn
      }
      shapes.block<1, draws_per_member>(size - 1 - c, m * draws_per_member) =
          either(sinusoid_mean(c), any_mean(c)) + scales * spread;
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
  describer_.describe(
      shapes, periods,
      with_sorted_interval(as_vector(weights).dot(as_vector(mixture.periods)), ascending), fit);
  return fit;
}

}  // namespace gpcycle
