#include "model/evidence/evidence.hpp"

#include <algorithm>
#include <set>

#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

// Replicates closer than any background allows would favour the strongest rhythm, merely because
// it leaves the least for noise. Without a variance prior, their scatter is raised to this share
// of the variance.
constexpr double least_scatter = 0.01;

// Rows over the samples that span the mixture's smooth parts: the eigenvectors of their summed
// covariance, but for those along which it has under a hundredth of the noise's variance.
Matrix smooth_directions(const Design& design, const Mixture& mixture) {
  constexpr double least_variance = 0.01;
  const auto size = std::ssize(design.times);
  Matrix sum = Matrix::Zero(size, size);
  for (const auto& background : mixture.backgrounds) {
    if (background.prior > 0 || !background.shared_noise)
      sum += background.base.smooth / background.base.noise;
  }
  for (const auto& waveform : mixture.waveforms)
    sum += mixture.levels.back() * cross(waveform.features, waveform.features);
  const Vector roots =
      Eigen::VectorXi::Map(design.replicates.data(), size).cast<double>().cwiseSqrt();
  const auto [values, vectors] = symmetric_spectrum(roots.asDiagonal() * sum * roots.asDiagonal());
  const Index kept = (values.array() > least_variance).count();
  if (kept == size) return time_indicators(design);
  Matrix rows = vectors.rightCols(kept).transpose() * roots.cwiseInverse().asDiagonal();
  // An eigenvector's sign is left to rounding, and would change the calibration's draws.
  const Vector ramp = Vector::LinSpaced(size, 0, 3).array().exp();
  for (auto row : rows.rowwise()) row *= row.dot(ramp) < 0 ? -1 : 1;
  return rows(Eigen::indexing::all, design.slots);
}

std::optional<Contrasts> contrasts_for(const Design& design, const Mixture& mixture,
                                       const SampleNoise& noise) {
  if (noise.plain()) return std::nullopt;
  return Contrasts(design.samples(), noise.nuisance,
                   stacked(smooth_directions(design, mixture), noise.effects), noise.weights);
}

// With P the coordinates of the times, a kernel K becomes PᵀKP and features Φ become ΦP.
std::optional<Mixture> projected(Mixture mixture, const Design& design, const SampleNoise& noise,
                                 const std::optional<Contrasts>& contrasts) {
  if (!contrasts) return std::nullopt;
  const Matrix times = contrasts->coordinates(time_indicators(design));
  for (auto& background : mixture.backgrounds) {
    Matrix& smooth = background.base.smooth;
    smooth = cross(times, cross(smooth, times));
    if (noise.effects.rows() == 0) continue;
    const Matrix effects = contrasts->coordinates(noise.effects);
    smooth += background.base.noise * cross(effects, effects);
  }
  for (auto& waveform : mixture.waveforms) {
    waveform.features = cross(waveform.features.transpose(), times);
  }
  return mixture;
}

CovarianceScorer scorer_for(const Design& design, const Mixture& mixture,
                            const std::optional<Contrasts>& contrasts) {
  const Index rank = mixture.waveforms.front().features.rows();
  if (!contrasts) return {design, CovarianceScorer::Mean::unknown, mixture.levels, rank};
  const auto size = static_cast<int>(contrasts->basis().rows());
  return {Design(even_grid({0, 1}, size)), CovarianceScorer::Mean::zero, mixture.levels, rank};
}

}  // namespace

Evidence::Evidence(const Design& design, Mixture mixture, SampleNoise noise)
    : design_(design),
      mixture_(std::move(mixture)),
      noise_(std::move(noise)),
      contrasts_(contrasts_for(design, mixture_, noise_)),
      projected_(projected(mixture_, design, noise_, contrasts_)),
      scorer_(scorer_for(design, mixture_, contrasts_)) {
  for (const auto& background : seen().backgrounds) {
    scorer_.start_base(background.base);
    for (const auto& waveform : seen().waveforms) {
      if (background.prior > 0) scorer_.add_family(waveform.features);
    }
    background_families_.push_back(scorer_.width());
    scorer_.add_family(Matrix::Zero(1, background.base.smooth.cols()));
  }
  scorer_.finish();

  const std::size_t levels = mixture_.levels.size();
  log_priors_.assign(levels * scorer_.width(), -1e30F);
  for (std::size_t level = 0; level < levels; ++level) {
    for (std::size_t b = 0; b < mixture_.likely_backgrounds(); ++b) {
      for (std::size_t w = 0; w < mixture_.waveforms.size(); ++w) {
        const double prior = mixture_.backgrounds[b].prior * mixture_.waveforms[w].prior;
        log_priors_[index({level, b, w})] =
            static_cast<float>(std::log(prior / static_cast<double>(levels)));
      }
    }
  }
}

Evidence Evidence::restricted_to(std::span<const std::size_t> samples) const {
  using Eigen::indexing::all;
  std::vector<double> times;
  std::set<Index> slots;
  for (const std::size_t sample : samples) {
    times.push_back(design_.times[design_.slots[sample]]);
    slots.insert(design_.slots[sample]);
  }
  const std::vector<Index> kept(slots.begin(), slots.end());
  Mixture mixture = mixture_;
  for (auto& background : mixture.backgrounds) {
    background.base.smooth = background.base.smooth(kept, kept).eval();
  }
  for (auto& waveform : mixture.waveforms) waveform.features = waveform.features(all, kept).eval();
  const std::vector<Index> columns(samples.begin(), samples.end());
  SampleNoise noise = noise_;
  for (Matrix* terms : {&noise.nuisance, &noise.effects}) {
    if (terms->rows() > 0) *terms = (*terms)(all, columns).eval();
  }
  if (noise.weights.size() > 0) noise.weights = noise_.weights(columns);
  return {Design(times), std::move(mixture), std::move(noise)};
}

std::size_t Evidence::index(const Member& member) const {
  return member.level * scorer_.width() + member.background * (mixture_.waveforms.size() + 1) +
         member.waveform;
}

Evidence::Member Evidence::member(std::size_t index) const {
  const std::size_t family = index % scorer_.width();
  const std::size_t stride = mixture_.waveforms.size() + 1;
  return {index / scorer_.width(), family / stride, family % stride};
}

void Evidence::assess(const Series& series, Assessment& out) const {
  Series floored = series;
  double squares = series.within_squares;
  for (std::size_t t = 0; t < series.means.size(); ++t) {
    squares += series.counts[t] * series.means[t] * series.means[t];
  }
  floored.within_squares = std::max(
      series.within_squares,
      least_scatter * squares * (series.samples - series.observed_times()) / series.samples);
  scorer_.score(floored, out.scored);
  out.values = as_vector(series.means);
  out.counts = series.counts;
  out.degrees = series.samples - 1;
  weigh(out);
}

void Evidence::assess(std::span<const double> values, Assessment& out) const {
  if (!contrasts_) return assess(standardise(design_, values), out);
  assess(contrasts_->reduce(values), out);
}

// A variance prior with d₀ degrees of freedom acts as d₀ more residuals of unit size.
void Evidence::assess(Reduced series, Assessment& out) const {
  Reduced& reduced = out.reduced = std::move(series);
  if (noise_.prior_degrees == 0) {
    const auto scattered = static_cast<double>(reduced.degrees - reduced.values.size());
    const double least = least_scatter * reduced.squares * scattered / reduced.degrees;
    reduced.squares = std::max(reduced.squares, reduced.values.squaredNorm() + least);
  }
  scorer_.score(reduced, noise_.prior_degrees, out.scored);
  out.values = reduced.values;
  out.counts.clear();
  out.degrees = reduced.degrees + noise_.prior_degrees;
  weigh(out);
}

void Evidence::weigh(Assessment& out) const {
  out.weights.resize(log_priors_.size());
  const float shift =
      simd::posterior_weights(out.scored.scores, log_priors_.data(), out.weights.data());
  out.total_weight = simd::total(out.weights);
  out.log_rhythm = shift + std::log(out.total_weight);

  out.log_backgrounds.clear();
  for (const std::size_t family : background_families_) {
    out.log_backgrounds.push_back(-0.5 * out.scored.scores[family]);
  }
  out.log_no_rhythm = mixture_.log_average(out.log_backgrounds, &Mixture::Background::prior);
  out.shared_noise = 0;
  for (std::size_t b = 0; b < mixture_.likely_backgrounds(); ++b) {
    if (!mixture_.backgrounds[b].shared_noise) continue;
    out.shared_noise +=
        mixture_.backgrounds[b].prior * std::exp(out.log_backgrounds[b] - out.log_no_rhythm);
  }
}

}  // namespace gpcycle
