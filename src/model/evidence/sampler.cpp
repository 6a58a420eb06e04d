#include "model/evidence/sampler.hpp"

#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

void add_random_rows(const Matrix& factor, double scale, Random& random, Vector& sum) {
  for (const auto& row : factor.rowwise()) sum += scale * random.normal() * row.transpose();
}

// The covariance may have any rank. Unlike its eigenvectors, whose signs are left to rounding, this
// root is the same on every processor.
Matrix symmetric_root(const Matrix& covariance) {
  const auto [values, vectors] = symmetric_spectrum(covariance);
  return cross(values.cwiseSqrt().asDiagonal() * vectors.transpose(), vectors.transpose());
}

Matrix cholesky_rows(Matrix covariance) {
  covariance.diagonal() *= 1 + 1e-10;  // a long length scale makes it all but singular
  simd::eliminate(view(covariance));
  return covariance;
}

}  // namespace

MixtureSampler::MixtureSampler(const Evidence& evidence) : evidence_(evidence) {
  for (const auto& background : evidence.seen().backgrounds) {
    const Matrix& smooth = background.base.smooth;
    smooth_factors_.push_back(evidence.contrasts() ? symmetric_root(smooth)
                                                   : cholesky_rows(smooth));
  }
}

MixtureSampler::Signal MixtureSampler::draw_signal(bool rhythmic, Random& random) const {
  using Background = Mixture::Background;
  const Mixture& mixture = evidence_.seen();
  const std::span backgrounds(mixture.backgrounds);
  const auto chosen =
      rhythmic ? random.pick(backgrounds.first(mixture.likely_backgrounds()), &Background::prior)
               : random.pick(backgrounds, &Background::proposal);
  Vector values = Vector::Zero(smooth_factors_[chosen].cols());
  add_random_rows(smooth_factors_[chosen], 1, random, values);
  if (rhythmic) {
    const double level = mixture.levels[random.below(mixture.levels.size())];
    add_random_rows(
        mixture.waveforms[random.pick(mixture.waveforms, &Mixture::Waveform::prior)].features,
        std::sqrt(level), random, values);
  }
  const double degrees = evidence_.noise().prior_degrees;
  const double scale = degrees > 0 ? std::sqrt(degrees / 2 / random.gamma(degrees / 2)) : 1;
  return {scale * values, scale * std::sqrt(backgrounds[chosen].base.noise)};
}

void MixtureSampler::draw(bool rhythmic, Random& random, std::span<double> values) const {
  const Signal signal = draw_signal(rhythmic, random);
  const auto& contrasts = evidence_.contrasts();
  Matrix drawn = contrasts ? cross(signal.values, contrasts->basis())
                           : Matrix(signal.values(evidence_.design().slots).transpose());
  for (double& value : drawn.row(0)) value += signal.noise * random.normal();
  if (contrasts) drawn = contrasts->unweighted(drawn);
  std::ranges::copy(drawn.row(0), values.begin());
}

// Outside the coordinates there is only white noise, whose squares are a χ².
Reduced MixtureSampler::draw_reduced(bool rhythmic, Random& random) const {
  Signal signal = draw_signal(rhythmic, random);
  for (double& value : signal.values) value += signal.noise * random.normal();
  const int degrees = evidence_.contrasts()->degrees();
  const Index size = signal.values.size();
  const double outside =
      degrees > size ? 2 * random.gamma(static_cast<double>(degrees - size) / 2) : 0;
  const double squares = signal.values.squaredNorm() + signal.noise * signal.noise * outside;
  return {std::move(signal.values), Matrix(0, size), squares, degrees};
}

}  // namespace gpcycle
