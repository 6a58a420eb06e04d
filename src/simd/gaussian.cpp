#include "simd/gaussian.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "simd/scratch.hpp"
#include "simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/gaussian.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gpcycle::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;

// Each part of a query keeps three matrices: its kernel and the kernel's two derivatives.
constexpr size_t matrices_per_query = 6;

template <typename D>
HWY_INLINE hn::Vec<D> load_table(D d, const float* from) {
  if constexpr (std::is_same_v<hn::TFromD<D>, float>) {
    return hn::Load(d, from);
  } else {
    return hn::PromoteTo(d, hn::Load(hn::Rebind<float, D>(), from));
  }
}

template <typename D, typename V = hn::Vec<D>>
HWY_INLINE V blend(D d, const hn::TFromD<D> (&weights)[4], V a, V b, V c, V e) {
  const V first = hn::MulAdd(hn::Set(d, weights[0]), a, hn::Mul(hn::Set(d, weights[1]), b));
  return hn::MulAdd(hn::Set(d, weights[2]), c, hn::MulAdd(hn::Set(d, weights[3]), e, first));
}

// Writes the kernel, then its derivatives by length scale and by frequency, `size` entries each.
// A part without variance adds nothing to the last two gradients, so they are skipped.
template <bool WithSlopes, typename Real>
void interpolate(const Patch& patch, size_t size, Real* HWY_RESTRICT out) {
  const hn::ScalableTag<Real> d;
  Real along[4], along_slope[4], across[4], across_slope[4];
  std::ranges::copy(patch.lengthscale.value, along);
  std::ranges::copy(patch.lengthscale.slope, along_slope);
  std::ranges::copy(patch.frequency.value, across);
  std::ranges::copy(patch.frequency.slope, across_slope);
  const size_t stride = patch.frequency_stride;
  for (size_t e = 0; e < size; e += hn::Lanes(d)) {
    hn::Vec<decltype(d)> value[4], slope[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) {
      const float* node = patch.corner + i * size + e;
      const auto a = load_table(d, node);
      const auto b = load_table(d, node + stride);
      const auto c = load_table(d, node + 2 * stride);
      const auto f = load_table(d, node + 3 * stride);
      value[i] = blend(d, across, a, b, c, f);
      slope[i] = blend(d, across_slope, a, b, c, f);
    }
    hn::Store(blend(d, along, value[0], value[1], value[2], value[3]), d, out + e);
    if constexpr (WithSlopes) {
      hn::Store(blend(d, along_slope, value[0], value[1], value[2], value[3]), d, out + size + e);
      hn::Store(blend(d, along, slope[0], slope[1], slope[2], slope[3]), d, out + 2 * size + e);
    }
  }
}

template <typename Real>
void assemble(const GaussianQuery& query, size_t size, Real* matrices, Real* covariance) {
  for (size_t part = 0; part < 2; ++part) {
    const Patch& patch = query.parts[part];
    Real* out = matrices + 3 * part * size;
    patch.variance > 0 ? interpolate<true>(patch, size, out) : interpolate<false>(patch, size, out);
  }
  const hn::ScalableTag<Real> d;
  const auto periodic = hn::Set(d, static_cast<Real>(query.parts[0].variance));
  const auto aperiodic = hn::Set(d, static_cast<Real>(query.parts[1].variance));
  for (size_t e = 0; e < size; e += hn::Lanes(d)) {
    const auto first = hn::Mul(periodic, hn::Load(d, matrices + e));
    hn::Store(hn::MulAdd(aperiodic, hn::Load(d, matrices + 3 * size + e), first), d,
              covariance + e);
  }
}

template <typename Real>
HWY_INLINE double dot(const Real* a, const Real* b, size_t size) {
  const hn::ScalableTag<Real> d;
  auto sum = hn::Zero(d);
  for (size_t e = 0; e < size; e += hn::Lanes(d)) {
    sum = hn::MulAdd(hn::Load(d, a + e), hn::Load(d, b + e), sum);
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

// d(value) = Σ weights ∘ dK over the triangle.
template <typename Real>
void contract(const GaussianQuery& query, size_t size, const Real* matrices, const Real* weights,
              GaussianAnswer& answer) {
  for (size_t part = 0; part < 2; ++part, matrices += 3 * size) {
    const double variance = query.parts[part].variance;
    answer.by_variance[part] = dot(weights, matrices, size);
    if (variance <= 0) continue;
    answer.by_lengthscale[part] = variance * dot(weights, matrices + size, size);
    answer.by_frequency += variance * dot(weights, matrices + 2 * size, size);
  }
}

// row −= factor · column, over `count` entries that each hold one value per lane of D.
template <typename D, typename Real = hn::TFromD<D>>
HWY_INLINE void subtract_multiple(D d, Real* HWY_RESTRICT row, hn::Vec<D> factor,
                                  const Real* HWY_RESTRICT column, size_t count) {
  constexpr size_t lanes = hn::MaxLanes(D());
  size_t e = 0;
  if constexpr (lanes == 1) {  // a lone matrix is vectorised along its rows instead
    const hn::ScalableTag<Real> wide;
    const auto spread = hn::Set(wide, hn::GetLane(factor));
    for (; e + hn::Lanes(wide) <= count; e += hn::Lanes(wide)) {
      const auto updated =
          hn::NegMulAdd(spread, hn::LoadU(wide, column + e), hn::LoadU(wide, row + e));
      hn::StoreU(updated, wide, row + e);
    }
  }
#pragma GCC unroll 2
  for (; e < count * lanes; e += lanes) {
    hn::Store(hn::NegMulAdd(factor, hn::Load(d, column + e), hn::Load(d, row + e)), d, row + e);
  }
}

// The sweep operator turns the triangle of [K y; yᵀ 0] into that of [−K⁻¹ α; αᵀ −yᵀα], with
// α = K⁻¹y, and returns log|K|. Times without a value are left unswept, which ignores them.
template <typename D, typename Real = hn::TFromD<D>>
hn::Vec<D> sweep(D d, const GaussianData& data, Real* matrix, Real* column) {
  constexpr size_t lanes = hn::MaxLanes(D());
  const size_t n = data.values.size();
  auto log_determinant = hn::Zero(d);
  for (size_t k = 0; k < n; ++k) {
    if (data.dilution[k] == 0) continue;
    const auto entry = [&](size_t i) {
      return matrix + lanes * (i <= k ? triangle(k) + i : triangle(i) + k);
    };
    for (size_t i = 0; i <= n; ++i) hn::Store(hn::Load(d, entry(i)), d, column + i * lanes);
    const auto pivot = hn::Load(d, column + k * lanes);
    const auto inverse = hn::Div(hn::Set(d, 1), pivot);
    log_determinant =
        hn::IfThenElse(hn::Gt(pivot, hn::Zero(d)), hn::Add(log_determinant, hn::Log(d, pivot)),
                       hn::Set(d, std::numeric_limits<Real>::infinity()));
    for (size_t i = 0; i <= n; ++i) {
      const auto factor = hn::Mul(hn::Load(d, column + i * lanes), inverse);
      if (i != k) subtract_multiple(d, matrix + triangle(i) * lanes, factor, column, i + 1);
      hn::Store(factor, d, entry(i));
    }
    hn::Store(hn::Neg(inverse), d, entry(k));
  }
  return log_determinant;
}

// Replaces the swept triangle by K⁻¹ − ααᵀ with its off-diagonal doubled, and returns the
// derivative by the noise.
template <typename D, typename Real = hn::TFromD<D>>
hn::Vec<D> form_weights(D d, const GaussianData& data, Real* matrix) {
  constexpr size_t lanes = hn::MaxLanes(D());
  const size_t n = data.values.size();
  const Real* alpha = matrix + triangle(n) * lanes;
  auto by_noise = hn::Zero(d);
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j <= i; ++j, matrix += lanes) {
      const bool observed = data.dilution[i] != 0 && data.dilution[j] != 0;
      const auto multiple = hn::Set(d, static_cast<Real>(!observed ? 0 : i == j ? -1 : -2));
      const auto negated = hn::MulAdd(hn::Load(d, alpha + i * lanes),
                                      hn::Load(d, alpha + j * lanes), hn::Load(d, matrix));
      hn::Store(hn::Mul(multiple, negated), d, matrix);
    }
    by_noise = hn::MulAdd(hn::Set(d, static_cast<Real>(data.dilution[i])),
                          hn::Load(d, matrix - lanes), by_noise);
  }
  return by_noise;
}

// Answers up to one query per lane of D.
template <typename D, typename Real = hn::TFromD<D>>
void answer_batch(D d, const GaussianData& data, std::span<const GaussianQuery> queries,
                  GaussianAnswer* answers) {
  constexpr size_t lanes = hn::MaxLanes(D());
  const size_t n = data.values.size();
  const size_t entries = triangle(n);
  const size_t size = padded(entries);
  const size_t bordered = padded(triangle(n + 1));
  Real* const single = scratch<Real>(size + lanes * (matrices_per_query * size + bordered + n + 1));
  Real* const kept = single + size;
  Real* const matrix = kept + lanes * matrices_per_query * size;

  // Idle lanes hold the identity, which keeps their arithmetic finite.
  std::fill_n(matrix, lanes * bordered, Real{0});
  HWY_ALIGN Real noise[lanes];
  std::fill_n(noise, lanes, Real{1});
  for (size_t lane = 0; lane < queries.size(); ++lane) {
    assemble(queries[lane], size, kept + lane * matrices_per_query * size, single);
#pragma GCC unroll 8
    for (size_t e = 0; e < entries; ++e) matrix[e * lanes + lane] = single[e];
    noise[lane] = static_cast<Real>(queries[lane].noise);
  }
  for (size_t i = 0; i < n; ++i) {
    Real* diagonal = matrix + (triangle(i) + i) * lanes;
    const auto dilution = hn::Set(d, static_cast<Real>(data.dilution[i]));
    hn::Store(hn::MulAdd(hn::Load(d, noise), dilution, hn::Load(d, diagonal)), d, diagonal);
    hn::Store(hn::Set(d, static_cast<Real>(data.values[i])), d, matrix + (entries + i) * lanes);
  }

  HWY_ALIGN Real value[lanes], by_noise[lanes];
  const auto log_determinant = sweep(d, data, matrix, matrix + bordered * lanes);
  hn::Store(hn::Sub(log_determinant, hn::Load(d, matrix + (entries + n) * lanes)), d, value);
  hn::Store(form_weights(d, data, matrix), d, by_noise);

  for (size_t lane = 0; lane < queries.size(); ++lane) {
    GaussianAnswer& answer = answers[lane] = {};
    answer.value = std::isfinite(value[lane]) ? value[lane] : HUGE_VAL;
    answer.by_noise = by_noise[lane];
#pragma GCC unroll 8
    for (size_t e = 0; e < entries; ++e) single[e] = matrix[e * lanes + lane];
    contract(queries[lane], size, kept + lane * matrices_per_query * size, single, answer);
  }
}

void answer_many(const GaussianData& data, std::span<const GaussianQuery> queries,
                 GaussianAnswer* answers) {
  const hn::CappedTag<float, 8> d;  // a gene seldom has more searches running than this
  for (size_t first = 0; first < queries.size(); first += hn::Lanes(d)) {
    const size_t count = std::min(hn::Lanes(d), queries.size() - first);
    answer_batch(d, data, queries.subspan(first, count), answers + first);
  }
}

void answer_one(const GaussianData& data, const GaussianQuery& query, GaussianAnswer* answer) {
  answer_batch(hn::CappedTag<double, 1>(), data, {&query, 1}, answer);
}

}  // namespace gpcycle::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gpcycle::simd {

HWY_EXPORT(answer_many);
HWY_EXPORT(answer_one);

void answer_in_lanes(const GaussianData& data, std::span<const GaussianQuery> queries,
                     std::span<GaussianAnswer> answers) {
  HWY_DYNAMIC_DISPATCH(answer_many)(data, queries, answers.data());
}

GaussianAnswer answer_precisely(const GaussianData& data, const GaussianQuery& query) {
  GaussianAnswer answer{};
  HWY_DYNAMIC_DISPATCH(answer_one)(data, query, &answer);
  return answer;
}

}  // namespace gpcycle::simd
#endif
