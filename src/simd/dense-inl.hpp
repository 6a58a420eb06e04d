namespace gpcycle::simd::HWY_NAMESPACE {

// Four rows of three vectors fill the sixteen registers of AVX2 without spilling.
constexpr ptrdiff_t tile_rows = 4;

template <typename T>
struct Product {
  Block<T> out;
  Update update;
  Block<const T> left, right;
};

// out(i, j) is updated by Σₖ left(k, i) · right(k, j), for the Rows × (Vectors · lanes) entries
// from (top, column) on. Each k adds one outer product to sums that stay in registers.
template <int Rows, int Vectors, typename Tag, typename T>
HWY_INLINE void product_tile(Tag tag, const Product<T>& operands, ptrdiff_t top, ptrdiff_t column) {
  constexpr ptrdiff_t lanes = hn::MaxLanes(Tag());
  hn::Vec<Tag> sums[Rows * Vectors];
#pragma GCC unroll 12
  for (int i = 0; i < Rows * Vectors; ++i) sums[i] = hn::Zero(tag);
  const T* left = operands.left.data + top;
  const T* right = operands.right.data + column;
  for (ptrdiff_t k = 0; k < operands.left.rows;
       ++k, left += operands.left.stride, right += operands.right.stride) {
#pragma GCC unroll 12
    for (int i = 0; i < Rows * Vectors; ++i) {
      sums[i] = hn::MulAdd(hn::Set(tag, left[i / Vectors]),
                           hn::LoadU(tag, right + i % Vectors * lanes), sums[i]);
    }
  }
  const auto sign = hn::Set(tag, operands.update == Update::subtract ? T{-1} : T{1});
  const bool assign = operands.update == Update::assign;
  const Block<T> out = operands.out;
#pragma GCC unroll 12
  for (int i = 0; i < Rows * Vectors; ++i) {
    T* target = out.row(top + i / Vectors) + column + i % Vectors * lanes;
    hn::StoreU(assign ? sums[i] : hn::MulAdd(sign, sums[i], hn::LoadU(tag, target)), tag, target);
  }
}

// Covers as many strips of this width as fit from `column` on, and returns the first column left.
template <int Vectors, typename Tag, typename T>
HWY_INLINE ptrdiff_t product_strips(Tag tag, const Product<T>& operands, ptrdiff_t column) {
  constexpr ptrdiff_t width = Vectors * hn::MaxLanes(Tag());
  for (; column + width <= operands.out.columns; column += width) {
    ptrdiff_t top = 0;
    for (; top + tile_rows <= operands.out.rows; top += tile_rows) {
      product_tile<tile_rows, Vectors>(tag, operands, top, column);
    }
    for (; top < operands.out.rows; ++top) product_tile<1, Vectors>(tag, operands, top, column);
  }
  return column;
}

// leftᵀ · right is the sum, over bands of rows k, of left(k, :)ᵀ · right(k, :). A band at a time
// stays in the cache; the first does the caller's update, and the later ones add to it.
template <typename T>
void product(const Product<T>& whole) {
  constexpr ptrdiff_t cached_depth = 128;
  constexpr ptrdiff_t cached_rows = 256;
  const hn::ScalableTag<T> tag;
  if (whole.left.rows == 0 && whole.update == Update::assign) {
    for (ptrdiff_t i = 0; i < whole.out.rows; ++i)
      std::fill_n(whole.out.row(i), whole.out.columns, T{0});
  }
  for (ptrdiff_t k = 0; k < whole.left.rows; k += cached_depth) {
    const ptrdiff_t depth = std::min(cached_depth, whole.left.rows - k);
    for (ptrdiff_t top = 0; top < whole.out.rows; top += cached_rows) {
      const ptrdiff_t rows = std::min(cached_rows, whole.out.rows - top);
      const Product<T> operands{
          whole.out.part(top, 0, rows, whole.out.columns),
          k > 0 && whole.update == Update::assign ? Update::add : whole.update,
          whole.left.part(k, top, depth, rows), whole.right.part(k, 0, depth, whole.out.columns)};
      ptrdiff_t column = product_strips<3>(tag, operands, 0);
      column = product_strips<2>(tag, operands, column);
      column = product_strips<1>(tag, operands, column);
      column = product_strips<1>(hn::CappedTag<T, 2>(), operands, column);
      product_strips<1>(hn::CappedTag<T, 1>(), operands, column);
    }
  }
}

inline void product_double(const Block<double>& out, Update update, const Block<const double>& left,
                           const Block<const double>& right) {
  product<double>({out, update, left, right});
}

inline void product_float(const Block<float>& out, Update update, const Block<const float>& left,
                          const Block<const float>& right) {
  product<float>({out, update, left, right});
}

// Forward substitution in [U | B], where U is a factorised Rows × Rows tile. UᵀX = B gives
//   X(i, :) = (B(i, :) − Σ U(k, i) · X(k, :)) / U(i, i), summed over k < i.
// X replaces B from `column` on, as far as whole vectors reach. Returns the first column left.
template <int Rows, typename Tag>
HWY_INLINE ptrdiff_t substitute(Tag tag, const Block<double> system, const double* inverse_pivots,
                                ptrdiff_t column) {
  constexpr ptrdiff_t lanes = hn::MaxLanes(Tag());
  for (; column + lanes <= system.columns; column += lanes) {
    hn::Vec<Tag> solved[Rows];
#pragma GCC unroll 4
    for (int i = 0; i < Rows; ++i) {
      auto value = hn::LoadU(tag, system.row(i) + column);
#pragma GCC unroll 4
      for (int k = 0; k < i; ++k) {
        value = hn::NegMulAdd(hn::Set(tag, system.row(k)[i]), solved[k], value);
      }
      solved[i] = hn::Mul(value, hn::Set(tag, inverse_pivots[i]));
      hn::StoreU(solved[i], tag, system.row(i) + column);
    }
  }
  return column;
}

// Cholesky's method on a system of Rows rows. A = UᵀU gives, for j ≥ i,
//   U(i, i) · U(i, j) = A(i, j) − Σ U(k, i) · U(k, j), summed over k < i,
// so the right side at j = i is the square of the pivot.
template <int Rows>
inline bool eliminate_tile(const Block<double> system) {
  bool definite = true;
  double inverse_pivots[Rows];
#pragma GCC unroll 4
  for (int i = 0; i < Rows; ++i) {
    double* row = system.row(i);
    for (int k = 0; k < i; ++k) {
      row[k] = 0;
      for (int j = i; j < Rows; ++j) row[j] -= system.row(k)[i] * system.row(k)[j];
    }
    definite = definite && row[i] > 0;
    inverse_pivots[i] = row[i] > 0 ? std::sqrt(row[i]) * (1 / row[i]) : 0;
    for (int j = i; j < Rows; ++j) row[j] *= inverse_pivots[i];
  }
  const ptrdiff_t rest = substitute<Rows>(hn::ScalableTag<double>(), system, inverse_pivots, Rows);
  substitute<Rows>(hn::CappedTag<double, 1>(), system, inverse_pivots, rest);
  return definite;
}

// Block Cholesky. Eliminating the upper rows turns [A₁₁ | A₁₂ B₁] into [U₁₁ | U₁₂ X₁]. The lower
// rows are then a system of the same kind: [A₂₂ B₂] − U₁₂ᵀ · [U₁₂ X₁], the Schur complement.
// Halving the rows puts nearly all the work into products.
inline bool eliminate_rows(const Block<double>& system) {
  switch (system.rows) {
    case 0:
      return true;
    case 1:
      return eliminate_tile<1>(system);
    case 2:
      return eliminate_tile<2>(system);
    case 3:
      return eliminate_tile<3>(system);
    case 4:
      return eliminate_tile<4>(system);
    default:
      break;
  }
  const ptrdiff_t upper = (system.rows / 2 + tile_rows - 1) / tile_rows * tile_rows;
  const ptrdiff_t lower = system.rows - upper;
  const ptrdiff_t width = system.columns - upper;
  const bool definite = eliminate_rows(system.part(0, 0, upper, system.columns));
  product<double>({system.part(upper, upper, lower, width), Update::subtract,
                   system.part(0, upper, upper, lower), system.part(0, upper, upper, width)});
  for (ptrdiff_t i = upper; i < system.rows; ++i) std::fill_n(system.row(i), upper, 0.0);
  return eliminate_rows(system.part(upper, upper, lower, width)) && definite;
}

inline double saturate(std::size_t rounds) {
  constexpr int chains = 12;
  const hn::ScalableTag<float> tag;
  hn::Vec<decltype(tag)> values[chains];
  for (int i = 0; i < chains; ++i) values[i] = hn::Iota(tag, static_cast<float>(i));
  const auto half = hn::Set(tag, 0.5F);
  for (std::size_t round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (auto& value : values) value = hn::MulAdd(value, half, half);
  }
  // Every chain converges to 1, so summing them counts the lanes and keeps the loop alive.
  auto total = hn::Zero(tag);
  for (const auto& value : values) total = hn::Add(total, value);
  return 2.0 * static_cast<double>(rounds) * hn::GetLane(hn::SumOfLanes(tag, total));
}

}  // namespace gpcycle::simd::HWY_NAMESPACE
