#include "kernel/periodic.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "kernel/checks.hpp"

namespace gpcycle {
namespace {

using Complex = std::complex<double>;
using Variable = KernelSplit::Variable;

void require_valid(Variable variable) {
  require(variable == Variable::log_lengthscale || variable == Variable::log_period,
          "the variable must be log_lengthscale or log_period");
}

double frequency(const KernelSplit& split, Index harmonic) {
  return 2 * std::numbers::pi * static_cast<double>(harmonic) / split.period;
}

// 1 / (κ + iw)
Complex inverse_symbol(double rate, double w) { return Complex(rate, -w) / (rate * rate + w * w); }

// Multiplies each complex basis function, held as two rows, by factor(w, column).
template <typename Factor>
Matrix scale_harmonics(const KernelSplit& split, Matrix rows, Factor factor) {
  const Index q = split.harmonics;
  for (Index j = 0; j < q; ++j) {
    const double w = frequency(split, j + 1);
    for (Index i = 0; i < rows.cols(); ++i) {
      const Complex product = Complex(rows(j, i), rows(q + j, i)) * factor(w, i);
      rows(j, i) = product.real();
      rows(q + j, i) = product.imag();
    }
  }
  return rows;
}

// The derivative of log f = ½ log c + iw(t − centre) − m log(κ + iw), where f is the complex basis
// function of frequency w. By log θ, κ moves by −κ and log c by 1 − 2m; by log λ, w moves by −w.
Complex log_slope(const KernelSplit& split, double rate, Variable variable, double w, double time) {
  const double m = order(split.matern.smoothness);
  const Complex inverse = inverse_symbol(rate, w);
  if (variable == Variable::log_lengthscale) return m * rate * inverse - (m - 0.5);
  return Complex(0, w) * (m * inverse - (time - split.domain.centre()));
}

// Each basis function's state at the start of the domain, 2q × m: derivative r divided by κ^r,
// which makes the state's stationary covariance a constant.
Matrix boundary_state(const KernelSplit& split) {
  const double rate = split.matern.decay_rate();
  const Matrix values = split.basis({&split.domain.low, 1});
  return scale_harmonics(split, values.replicate(1, order(split.matern.smoothness)),
                         [rate](double w, Index derivative) {
                           Complex power = 1;
                           for (Index r = 0; r < derivative; ++r) power *= Complex(0, w / rate);
                           return power;
                         });
}

// left · P⁻¹ · rightᵀ, both 2q × m, for the stationary covariance P of the scaled state, which is
// the identity unless m = 3.
Matrix state_product(const Matrix& left, const Matrix& right) {
  Matrix weighted = right.transpose();
  if (right.cols() == 3) {
    const Eigen::Matrix3d precision{{9.0 / 8, 0, 3.0 / 8}, {0, 3, 0}, {3.0 / 8, 0, 9.0 / 8}};
    weighted = precision.lazyProduct(right.transpose());
  }
  Matrix product = left.col(0) * weighted.row(0);
  for (Index r = 1; r < left.cols(); ++r) product.noalias() += left.col(r) * weighted.row(r);
  return product;
}

// Adds the integrals of cos·cos and sin·sin over the centred domain [−h, h] to `gram` (2q × 2q):
// h sinc((wⱼ − wₖ)h) ± h sinc((wⱼ + wₖ)h). The cross terms are odd, and vanish.
// `profile` is sinc for the integrals themselves, or sinc's derivative for theirs.
template <typename Profile>
void add_overlaps(const KernelSplit& split, Matrix& gram, Profile profile) {
  const Index q = split.harmonics;
  const double half = split.domain.width() / 2;
  std::vector<double> overlap(2 * q + 1);
  for (Index j = 0; j <= 2 * q; ++j) overlap[j] = half * profile(frequency(split, j) * half);
  for (Index j = 0; j < q; ++j) {
    for (Index k = 0; k < q; ++k) {
      gram(j, k) += overlap[std::abs(j - k)] + overlap[j + k + 2];
      gram(q + j, q + k) += overlap[std::abs(j - k)] - overlap[j + k + 2];
    }
  }
}

double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

}  // namespace

// Each harmonic is the one below it times the first, so a time costs one sine and one cosine.
Matrix KernelSplit::basis(Times times) const {
  require_span(harmonics, domain);
  require_period(period);
  require_finite_times(times);
  const Index n = std::ssize(times);
  const Index q = harmonics;
  Matrix waves(2 * q, n);
  for (Index i = 0; i < n; ++i) {
    const double angle = frequency(*this, 1) * (times[i] - domain.centre());
    waves(0, i) = std::cos(angle);
    waves(q, i) = std::sin(angle);
  }
  for (Index j = 1; j < q; ++j) {
    const auto cosine = waves.row(j - 1).array();
    const auto sine = waves.row(q + j - 1).array();
    waves.row(j) = cosine * waves.row(0).array() - sine * waves.row(q).array();
    waves.row(q + j) = sine * waves.row(0).array() + cosine * waves.row(q).array();
  }

  const double rate = matern.decay_rate();
  const double root = std::sqrt(matern.spectral_constant());
  Matrix result(2 * q, n);
  for (Index j = 0; j < q; ++j) {
    const Complex inverse = inverse_symbol(rate, frequency(*this, j + 1));
    Complex gain = root;
    for (int r = 0; r < order(matern.smoothness); ++r) gain *= inverse;
    result.row(j) = gain.real() * waves.row(j) - gain.imag() * waves.row(q + j);
    result.row(q + j) = gain.imag() * waves.row(j) + gain.real() * waves.row(q + j);
  }
  return result;
}

// df = f · d log f.
Matrix KernelSplit::basis_slope(Times times, Variable variable) const {
  require_valid(variable);
  const double rate = matern.decay_rate();
  return scale_harmonics(*this, basis(times), [&](double w, Index i) {
    return log_slope(*this, rate, variable, w, times[i]);
  });
}

// ⟨g, h⟩ = (1/c) ∫ (Lg)(Lh) dt + s(g)ᵀ P⁻¹ s(h), with L = (κ + d/dt)^m and s the state at the
// start. L turns the basis into √c times plain waves, so G = their overlaps + S P⁻¹ Sᵀ.
Matrix KernelSplit::gram() const {
  const Matrix state = boundary_state(*this);
  Matrix result = state_product(state, state);
  add_overlaps(*this, result, sinc);
  return result;
}

// dG = dS P⁻¹ Sᵀ + its transpose + d(overlaps). Column r of S carries (iw/κ)^r, hence ±r. Only the
// period moves the overlaps, and d sinc(x)/d log λ = sinc x − cos x.
Matrix KernelSplit::gram_slope(Variable variable) const {
  require_valid(variable);
  const double rate = matern.decay_rate();
  const Matrix state = boundary_state(*this);
  const double sign = variable == Variable::log_lengthscale ? 1 : -1;
  const Matrix state_slope = scale_harmonics(*this, state, [&](double w, Index derivative) {
    return log_slope(*this, rate, variable, w, domain.low) + sign * static_cast<double>(derivative);
  });
  const Matrix half = state_product(state_slope, state);
  Matrix result = half + half.transpose();
  if (variable == Variable::log_period) {
    add_overlaps(*this, result, [](double x) { return sinc(x) - std::cos(x); });
  }
  return result;
}

Matrix KernelSplit::periodic(Times x, Times y) const {
  const Eigen::LLT<Matrix> factor(gram());
  require_independent_harmonics(factor.info() == Eigen::Success);
  const Matrix solved = factor.solve(basis(y));
  return basis(x).transpose() * solved;
}

Matrix KernelSplit::aperiodic(Times x, Times y) const {
  return matern.covariance(x, y) - periodic(x, y);
}

}  // namespace gpcycle
