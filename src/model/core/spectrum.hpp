#pragma once

#include "base/matrix.hpp"

namespace gpcycle {

/// Eigenvalues, ascending, with their vectors in columns.
struct Spectrum {
  Vector values;
  Matrix vectors;
};

/// The spectrum of factorᵀ · factor.
Spectrum spectrum_of(const Matrix& factor);

/// Of a matrix that has no negative eigenvalue but by rounding.
Spectrum symmetric_spectrum(const Matrix& matrix);

/// The `count` largest eigenvalues of factorᵀ · factor, descending, with their vectors in rows. It
/// suits a factor of any width.
Spectrum leading_spectrum(const Matrix& factor, Index count);

/// Orthonormal rows that span what `rows` adds to the span of `known`, whose rows are orthonormal.
Matrix orthonormal_rows(const Matrix& rows, const Matrix& known);

/// One on top of the other. Either may have no rows.
Matrix stacked(const Matrix& top, const Matrix& bottom);

}  // namespace gpcycle
