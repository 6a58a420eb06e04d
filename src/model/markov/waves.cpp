#include "model/markov/waves.hpp"

#include "base/units.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

bool has_trend(const Model& model) {
  return model.constant_variance > 0 || model.slope_variance > 0;
}

// L with σ² k_p = W LᵀL Wᵀ for this part's kernel; one row of zeros if it has no variance.
Matrix loadings_of(const Model& model, Part part, const Parameters& parameters) {
  const double variance =
      part == Part::periodic ? parameters.variance_periodic : parameters.variance_aperiodic;
  Matrix loadings = Matrix::Zero(variance == 0 ? 1 : 2 * model.harmonics, wave_count(model));
  if (variance == 0) return loadings;
  const KernelSplit split = split_of(model, part, parameters);
  const double centre = model.domain.centre();
  loadings.leftCols(loadings.rows()) =
      std::sqrt(variance) * whiten(split.gram(), wave_gains(split.basis({&centre, 1}))).values;
  return loadings;
}

}  // namespace

Index wave_count(const Model& model) {
  return 2 * Index{model.harmonics} + (has_trend(model) ? 2 : 0);
}

// Each harmonic is the one below it times the first, so a time costs one sine and one cosine.
Matrix wave_columns(const Model& model, double period, Times times) {
  const Index q = model.harmonics;
  Matrix columns = filter_columns(std::ssize(times), wave_count(model) + 1);
  for (Index i = 0; i < columns.rows(); ++i) {
    const double angle = two_pi / period * (times[i] - model.domain.centre());
    columns(i, 0) = std::cos(angle);
    columns(i, q) = std::sin(angle);
  }
  // A few times at once, since each harmonic must wait for the one below it.
  for (Index top = 0; top < columns.rows(); top += 8) {
    for (Index j = 1; j < q; ++j) {
      for (Index i = top; i < std::min(top + 8, columns.rows()); ++i) {
        double* const row = &columns(i, 0);
        row[j] = row[j - 1] * row[0] - row[q + j - 1] * row[q];
        row[q + j] = row[q + j - 1] * row[0] + row[j - 1] * row[q];
      }
    }
  }
  if (has_trend(model)) columns.middleCols(2 * q, 2) = trend_features(model, times).transpose();
  return columns;
}

MarkovProcess process_of(const Model& model, const Parameters& parameters) {
  // A part without variance need not have been given a length scale.
  const double lengthscale =
      parameters.lengthscale_aperiodic > 0 ? parameters.lengthscale_aperiodic : 1;
  return {{model.aperiodic, lengthscale}, parameters.variance_aperiodic, parameters.noise_variance};
}

Matrix wave_gains(const Matrix& at_centre) {
  const Index q = at_centre.rows() / 2;
  Matrix gains = Matrix::Zero(2 * q, 2 * q);
  for (Index j = 0; j < q; ++j) {
    gains(j, j) = gains(q + j, q + j) = at_centre(j, 0);
    gains(j, q + j) = -(gains(q + j, j) = at_centre(q + j, 0));
  }
  return gains;
}

WaveUpdate::WaveUpdate(const Model& model, const Parameters& parameters, const MatrixRef& gram) {
  const Index waves = wave_count(model);
  const auto step = [&](const Matrix& loadings, double sign, const MatrixRef& before) {
    const Matrix transposed = loadings.transpose();
    Matrix middle = sign * cross(transposed, cross(before.topLeftCorner(waves, waves), transposed));
    middle.diagonal().array() += 1;
    Whitened root = whiten(middle, loadings);
    log_determinant += root.log_determinant;
    return std::move(root.values);
  };
  removed = step(loadings_of(model, Part::aperiodic, parameters), -1, gram);
  removed_gram = cross(removed.transpose(), gram.topRows(waves));
  first_gram = gram + cross(removed_gram, removed_gram);
  const Matrix trend =
      Matrix::Identity(waves, waves).bottomRows(waves - 2 * Index{model.harmonics});
  added = step(stacked(loadings_of(model, Part::periodic, parameters), trend), 1, first_gram);
  added_gram = cross(added.transpose(), first_gram.topRows(waves));
}

}  // namespace gpcycle
