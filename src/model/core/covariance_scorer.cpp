#include "model/core/covariance_scorer.hpp"

#include "base/cancellation.hpp"
#include "model/core/algebra.hpp"
#include "model/core/covariance.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

using simd::family_tile;

// Entries too small to matter would be slow denormal numbers in single precision.
float narrow(double value) { return std::abs(value) < 1e-12 ? 0 : static_cast<float>(value); }

}  // namespace

CovarianceScorer::CovarianceScorer(const Design& design, Mean mean, std::vector<double> levels,
                                   Index feature_rank)
    : replicates_(design.replicates),
      mean_(mean),
      levels_(std::move(levels)),
      truncated_(std::ssize(design.times) > std::max<Index>(56, feature_rank)),
      log_determinants_(levels_.size()) {
  families_.times = design.times.size();
  families_.rank = truncated_ ? feature_rank : families_.times;
  families_.levels = levels_.size();
}

void CovarianceScorer::reserve(std::size_t families) {
  const std::size_t padded = (families + family_tile - 1) / family_tile * family_tile;
  families_.rows.reserve(padded * family_entries());
  families_.weights.reserve(padded * families_.levels * families_.rank);
}

// For the base B = UᵀU (n × n), the whitener is W = U⁻ᵀ. An unknown mean projects v = W1 out of it,
// and adds log vᵀv to log|B|.
void CovarianceScorer::start_base(const Base& base) {
  stop_if_cancelled();
  Matrix covariance = base.smooth;
  add_noise(covariance, base.noise, replicates_);
  Whitened whitened = whiten(covariance, Matrix::Identity(covariance.rows(), covariance.rows()));
  whitener_ = std::move(whitened.values);
  base_log_determinant_ = whitened.log_determinant;
  base_noises_.push_back(base.noise);
  if (mean_ == Mean::unknown) {  // the same likelihood as that of orthonormal contrasts
    const Vector level = whitener_.rowwise().sum();
    const Matrix overlap = level.transpose() * whitener_;
    whitener_ -= level * overlap.row(0) / level.squaredNorm();
    base_log_determinant_ += std::log(level.squaredNorm());
  }
  if (truncated_) base_precisions_.push_back(cross(whitener_, whitener_));
}

// Let Φ be r × n, and (WΦᵀ)(WΦᵀ)ᵀ = V diag(e) Vᵀ. Then (B + ρΦᵀΦ)⁻¹ = Rᵀ diag(1/(1 + ρe)) R with
// the rows R = VᵀW, and the log determinant grows by Σ log(1 + ρe). A long design keeps only the r
// rows whose e can be positive, as a correction to B⁻¹ with the weights 1/(1 + ρe) − 1.
void CovarianceScorer::add_family(const Matrix& features) {
  stop_if_cancelled();
  const Matrix whitened = cross(features.transpose(), whitener_.transpose()).transpose();
  if (!truncated_) {
    const Spectrum spectrum = spectrum_of(whitened.transpose());
    append(cross(spectrum.vectors, whitener_), spectrum.values);
    return;
  }
  const Spectrum spectrum = spectrum_of(whitened);
  // Directions that the features barely span get no weight, so their norm does not matter.
  const Vector norms = spectrum.values.cwiseMax(1e-10).cwiseSqrt();
  const Matrix directions = cross(whitened.transpose(), spectrum.vectors);
  append(norms.cwiseInverse().asDiagonal() * cross(directions, whitener_), spectrum.values);
}

void CovarianceScorer::append(const Matrix& rows, const Vector& eigenvalues) {
  auto& f = families_;
  const std::size_t tile = f.count / family_tile;
  const std::size_t lane = f.count++ % family_tile;
  f.rows.resize((tile + 1) * f.rank * f.times * family_tile);
  f.weights.resize((tile + 1) * f.levels * f.rank * family_tile);
  for (Index i = 0; i < rows.size(); ++i) {
    f.rows[(tile * f.rank * f.times + i) * family_tile + lane] = narrow(rows.data()[i]);
  }
  for (std::size_t level = 0; level < f.levels; ++level) {
    double log_determinant = base_log_determinant_;
    for (Index k = 0; k < eigenvalues.size(); ++k) {
      const double growth = 1 + levels_[level] * eigenvalues[k];
      f.weights[((tile * f.levels + level) * f.rank + k) * family_tile + lane] =
          narrow(truncated_ ? 1 / growth - 1 : 1 / growth);
      log_determinant += std::log(growth);
    }
    log_determinants_[level].push_back(static_cast<float>(log_determinant));
  }
  f.noise_precision.push_back(static_cast<float>(1 / base_noises_.back()));
  f.base.push_back(static_cast<std::int32_t>(base_noises_.size()) - 1);
}

void CovarianceScorer::finish() {
  while (families_.count % family_tile != 0) add_family(Matrix::Zero(1, whitener_.cols()));
  for (const auto& level : log_determinants_) {
    families_.log_determinant.insert(families_.log_determinant.end(), level.begin(), level.end());
  }
  log_determinants_ = {};
}

// For each base, the packed lower triangle of EᵀB⁻¹E, where E's columns are the shortfalls' unit
// vectors and then the means.
std::vector<float> CovarianceScorer::base_forms(const Series& series,
                                                std::span<const simd::Shortfall> shortfalls) const {
  std::vector<float> forms;
  for (const Matrix& precision : base_precisions_) {
    const Matrix solved = cross(as_vector(series.means), precision);
    for (std::size_t i = 0; i < shortfalls.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        forms.push_back(narrow(precision(static_cast<Index>(shortfalls[i].time),
                                         static_cast<Index>(shortfalls[j].time))));
      }
    }
    for (const auto& gap : shortfalls) forms.push_back(narrow(solved.data()[gap.time]));
    forms.push_back(narrow(solved.row(0).dot(as_vector(series.means))));
  }
  return forms;
}

void CovarianceScorer::score(const Series& series, Scores& out) const {
  const std::vector<float> values(series.means.begin(), series.means.end());
  std::vector<simd::Shortfall> shortfalls;
  int noise_power = series.samples - series.observed_times();
  for (std::size_t t = 0; t < replicates_.size(); ++t) {
    const int have = series.counts[t];
    const int planned = replicates_[t];
    if (have == planned) continue;
    shortfalls.push_back(
        {t, static_cast<float>(have * planned) / static_cast<float>(planned - have)});
    noise_power += have > 0 ? 1 : 0;
  }
  const std::vector<float> bases = base_forms(series, shortfalls);
  out.forms.resize(families_.levels * families_.count);
  out.scores.resize(out.forms.size());
  simd::score_families(families_,
                       {values, shortfalls, bases, static_cast<float>(series.within_squares),
                        static_cast<float>(series.samples - (mean_ == Mean::unknown ? 1 : 0)),
                        static_cast<float>(noise_power)},
                       out.forms.data(), out.scores.data());
}

// Outside the r coordinates there is only noise, of variance τ². For two residual vectors a and b
// with the coordinates a′ and b′, the bilinear form is therefore a′ᵀC⁻¹b′ + (aᵀb − a′ᵀb′)/τ². The
// gaps are orthonormal vectors whose coordinates are the rows of `lost`, and to which the series'
// residuals are orthogonal.
void CovarianceScorer::score(const Reduced& series, double prior_degrees, Scores& out) const {
  const Index gaps = series.lost.rows();
  const Matrix vectors = stacked(series.lost, series.values.transpose());
  const FloatMatrix narrowed = vectors.unaryExpr(&narrow);
  std::vector<float> bases;
  if (gaps > 0 || truncated_) {
    const Matrix columns = vectors.transpose();
    Matrix outside = Matrix::Identity(gaps + 1, gaps + 1) - cross(columns, columns);
    outside(gaps, gaps) = 0;  // it is passed on as the squares within
    for (std::size_t base = 0; base < base_noises_.size(); ++base) {
      Matrix forms = outside / base_noises_[base];
      if (truncated_) forms += cross(columns, cross(base_precisions_[base], columns));
      for (Index i = 0; i <= gaps; ++i) {
        for (Index j = 0; j <= i; ++j) bases.push_back(narrow(forms(i, j)));
      }
    }
  }
  const std::vector<simd::Shortfall> shortfalls(gaps);
  const std::span<const float> all(narrowed.data(), narrowed.size());
  const double within = std::max(series.squares - series.values.squaredNorm(), 0.0);
  out.forms.resize(families_.levels * families_.count);
  out.scores.resize(out.forms.size());
  simd::score_families(
      families_,
      {all.last(families_.times), shortfalls, bases, static_cast<float>(within + prior_degrees),
       static_cast<float>(series.degrees + prior_degrees),
       static_cast<float>(series.degrees + gaps - series.values.size()),
       all.first(gaps * families_.times)},
      out.forms.data(), out.scores.data());
}

}  // namespace gpcycle
