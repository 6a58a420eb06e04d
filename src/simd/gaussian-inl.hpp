namespace gpcycle::simd::HWY_NAMESPACE {

// Each part of a query keeps three matrices: its kernel and the kernel's two derivatives.
constexpr size_t matrices_per_query = 6;

template <typename Tag>
HWY_INLINE hn::Vec<Tag> load_table(Tag tag, const float* from) {
  if constexpr (std::is_same_v<hn::TFromD<Tag>, float>) {
    return hn::Load(tag, from);
  } else {
    return hn::PromoteTo(tag, hn::Load(hn::Rebind<float, Tag>(), from));
  }
}

// Σᵢ weights[i] · nodeᵢ.
template <typename Tag, typename Vec = hn::Vec<Tag>>
HWY_INLINE Vec blend(Tag tag, const hn::TFromD<Tag> (&weights)[4], Vec node0, Vec node1, Vec node2,
                     Vec node3) {
  const Vec first =
      hn::MulAdd(hn::Set(tag, weights[0]), node0, hn::Mul(hn::Set(tag, weights[1]), node1));
  return hn::MulAdd(hn::Set(tag, weights[2]), node2,
                    hn::MulAdd(hn::Set(tag, weights[3]), node3, first));
}

// A tensor-product spline: kernel = Σᵢⱼ along[i] · across[j] · node(i, j) over the patch's 4 × 4
// rows, i by length scale and j by frequency. A derivative takes the slopes of one set of weights.
// Writes the kernel, then its derivatives by length scale and by frequency, `size` entries each.
// A part without variance adds nothing to the last two gradients, so they are skipped.
template <bool WithSlopes, typename Real>
void interpolate(const Patch& patch, size_t size, Real* HWY_RESTRICT out) {
  const hn::ScalableTag<Real> tag;
  Real along[4], along_slope[4], across[4], across_slope[4];
  std::ranges::copy(patch.lengthscale.value, along);
  std::ranges::copy(patch.lengthscale.slope, along_slope);
  std::ranges::copy(patch.frequency.value, across);
  std::ranges::copy(patch.frequency.slope, across_slope);
  const size_t stride = patch.frequency_stride;
  for (size_t at = 0; at < size; at += hn::Lanes(tag)) {
    hn::Vec<decltype(tag)> value[4], slope[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) {
      const float* node = patch.corner + i * size + at;
      const auto node0 = load_table(tag, node);
      const auto node1 = load_table(tag, node + stride);
      const auto node2 = load_table(tag, node + 2 * stride);
      const auto node3 = load_table(tag, node + 3 * stride);
      value[i] = blend(tag, across, node0, node1, node2, node3);
      slope[i] = blend(tag, across_slope, node0, node1, node2, node3);
    }
    hn::Store(blend(tag, along, value[0], value[1], value[2], value[3]), tag, out + at);
    if constexpr (WithSlopes) {
      hn::Store(blend(tag, along_slope, value[0], value[1], value[2], value[3]), tag,
                out + size + at);
      hn::Store(blend(tag, along, slope[0], slope[1], slope[2], slope[3]), tag,
                out + 2 * size + at);
    }
  }
}

// covariance (`size` entries) = Σ variance · kernel over the two parts, without the noise.
// `matrices` (2 × 3 × size) keeps each part's kernel and derivatives for contract().
template <typename Real>
void assemble(const GaussianQuery& query, size_t size, Real* matrices, Real* covariance) {
  for (size_t part = 0; part < 2; ++part) {
    const Patch& patch = query.parts[part];
    Real* out = matrices + 3 * part * size;
    patch.variance > 0 ? interpolate<true>(patch, size, out) : interpolate<false>(patch, size, out);
  }
  const hn::ScalableTag<Real> tag;
  const auto periodic = hn::Set(tag, static_cast<Real>(query.parts[0].variance));
  const auto aperiodic = hn::Set(tag, static_cast<Real>(query.parts[1].variance));
  for (size_t at = 0; at < size; at += hn::Lanes(tag)) {
    const auto first = hn::Mul(periodic, hn::Load(tag, matrices + at));
    hn::Store(hn::MulAdd(aperiodic, hn::Load(tag, matrices + 3 * size + at), first), tag,
              covariance + at);
  }
}

// Σ left ∘ right, over `size` aligned entries that fill whole vectors.
template <typename Real>
HWY_INLINE double dot(const Real* left, const Real* right, size_t size) {
  const hn::ScalableTag<Real> tag;
  auto sum = hn::Zero(tag);
  for (size_t at = 0; at < size; at += hn::Lanes(tag)) {
    sum = hn::MulAdd(hn::Load(tag, left + at), hn::Load(tag, right + at), sum);
  }
  return hn::GetLane(hn::SumOfLanes(tag, sum));
}

// d(value) = Σ weights ∘ dK over the triangle (`size` entries), where dK is a part's kernel for its
// variance, and variance · the kernel's derivative otherwise. Both parts move with the frequency.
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

// row −= factor · column, over `count` entries that each hold one value per lane of Tag.
template <typename Tag, typename Real = hn::TFromD<Tag>>
HWY_INLINE void subtract_multiple(Tag tag, Real* HWY_RESTRICT row, hn::Vec<Tag> factor,
                                  const Real* HWY_RESTRICT column, size_t count) {
  constexpr size_t lanes = hn::MaxLanes(Tag());
  size_t at = 0;
  if constexpr (lanes == 1) {  // a lone matrix is vectorised along its rows instead
    const hn::ScalableTag<Real> wide;
    const auto spread = hn::Set(wide, hn::GetLane(factor));
    for (; at + hn::Lanes(wide) <= count; at += hn::Lanes(wide)) {
      const auto updated =
          hn::NegMulAdd(spread, hn::LoadU(wide, column + at), hn::LoadU(wide, row + at));
      hn::StoreU(updated, wide, row + at);
    }
  }
#pragma GCC unroll 2
  for (; at < count * lanes; at += lanes) {
    hn::Store(hn::NegMulAdd(factor, hn::Load(tag, column + at), hn::Load(tag, row + at)), tag,
              row + at);
  }
}

// The sweep operator turns the triangle of [K y; yᵀ 0] into that of [−K⁻¹ α; αᵀ −yᵀα], with
// α = K⁻¹y, and returns log|K|. Times without a value are left unswept, which ignores them.
// Sweeping k, with pivot p = M(k, k), sets M(i, j) −= M(i, k) · M(j, k) / p, then M(i, k) /= p and
// M(k, k) = −1/p. The pivots multiply to |K|.
// `matrix` is triangle(times + 1) × lanes, and `column` is room for (times + 1) × lanes.
template <typename Tag, typename Real = hn::TFromD<Tag>>
hn::Vec<Tag> sweep(Tag tag, const GaussianData& data, Real* matrix, Real* column) {
  constexpr size_t lanes = hn::MaxLanes(Tag());
  const size_t times = data.values.size();
  auto log_determinant = hn::Zero(tag);
  for (size_t k = 0; k < times; ++k) {
    if (data.dilution[k] == 0) continue;
    const auto entry = [&](size_t i) {
      return matrix + lanes * (i <= k ? triangle(k) + i : triangle(i) + k);
    };
    for (size_t i = 0; i <= times; ++i) hn::Store(hn::Load(tag, entry(i)), tag, column + i * lanes);
    const auto pivot = hn::Load(tag, column + k * lanes);
    const auto inverse = hn::Div(hn::Set(tag, 1), pivot);
    log_determinant =
        hn::IfThenElse(hn::Gt(pivot, hn::Zero(tag)), hn::Add(log_determinant, hn::Log(tag, pivot)),
                       hn::Set(tag, std::numeric_limits<Real>::infinity()));
    for (size_t i = 0; i <= times; ++i) {
      const auto factor = hn::Mul(hn::Load(tag, column + i * lanes), inverse);
      if (i != k) subtract_multiple(tag, matrix + triangle(i) * lanes, factor, column, i + 1);
      hn::Store(factor, tag, entry(i));
    }
    hn::Store(hn::Neg(inverse), tag, entry(k));
  }
  return log_determinant;
}

// d log|K| = tr(K⁻¹ dK) and d(yᵀK⁻¹y) = −αᵀ dK α, so d(value) = Σ W ∘ dK with W = K⁻¹ − ααᵀ.
// Replaces the swept triangle by W, with its off-diagonal doubled to stand for both halves, and
// returns the derivative by the noise, Σ W(i, i) · dilution(i).
template <typename Tag, typename Real = hn::TFromD<Tag>>
hn::Vec<Tag> form_weights(Tag tag, const GaussianData& data, Real* matrix) {
  constexpr size_t lanes = hn::MaxLanes(Tag());
  const size_t times = data.values.size();
  const Real* alpha = matrix + triangle(times) * lanes;
  auto by_noise = hn::Zero(tag);
  for (size_t i = 0; i < times; ++i) {
    for (size_t j = 0; j <= i; ++j, matrix += lanes) {
      const bool observed = data.dilution[i] != 0 && data.dilution[j] != 0;
      const auto multiple = hn::Set(tag, static_cast<Real>(!observed ? 0 : i == j ? -1 : -2));
      const auto negated = hn::MulAdd(hn::Load(tag, alpha + i * lanes),
                                      hn::Load(tag, alpha + j * lanes), hn::Load(tag, matrix));
      hn::Store(hn::Mul(multiple, negated), tag, matrix);
    }
    by_noise = hn::MulAdd(hn::Set(tag, static_cast<Real>(data.dilution[i])),
                          hn::Load(tag, matrix - lanes), by_noise);
  }
  return by_noise;
}

// Answers up to one query per lane of Tag. Their bordered triangles are interleaved, entry × lane,
// so that one sweep serves all; the value is log|K| less the swept corner, −yᵀK⁻¹y.
template <typename Tag, typename Real = hn::TFromD<Tag>>
void answer_batch(Tag tag, const GaussianData& data, std::span<const GaussianQuery> queries,
                  GaussianAnswer* answers) {
  constexpr size_t lanes = hn::MaxLanes(Tag());
  const size_t times = data.values.size();
  const size_t entries = triangle(times);
  const size_t size = padded(entries);
  const size_t bordered = padded(triangle(times + 1));
  Real* const single =
      scratch<Real>(size + lanes * (matrices_per_query * size + bordered + times + 1));
  Real* const kept = single + size;
  Real* const matrix = kept + lanes * matrices_per_query * size;

  // Idle lanes hold the identity, which keeps their arithmetic finite.
  std::fill_n(matrix, lanes * bordered, Real{0});
  HWY_ALIGN Real noise[lanes];
  std::fill_n(noise, lanes, Real{1});
  for (size_t lane = 0; lane < queries.size(); ++lane) {
    assemble(queries[lane], size, kept + lane * matrices_per_query * size, single);
#pragma GCC unroll 8
    for (size_t at = 0; at < entries; ++at) matrix[at * lanes + lane] = single[at];
    noise[lane] = static_cast<Real>(queries[lane].noise);
  }
  for (size_t i = 0; i < times; ++i) {
    Real* diagonal = matrix + (triangle(i) + i) * lanes;
    const auto dilution = hn::Set(tag, static_cast<Real>(data.dilution[i]));
    hn::Store(hn::MulAdd(hn::Load(tag, noise), dilution, hn::Load(tag, diagonal)), tag, diagonal);
    hn::Store(hn::Set(tag, static_cast<Real>(data.values[i])), tag, matrix + (entries + i) * lanes);
  }

  HWY_ALIGN Real value[lanes], by_noise[lanes];
  const auto log_determinant = sweep(tag, data, matrix, matrix + bordered * lanes);
  hn::Store(hn::Sub(log_determinant, hn::Load(tag, matrix + (entries + times) * lanes)), tag,
            value);
  hn::Store(form_weights(tag, data, matrix), tag, by_noise);

  for (size_t lane = 0; lane < queries.size(); ++lane) {
    GaussianAnswer& answer = answers[lane] = {};
    answer.value = std::isfinite(value[lane]) ? value[lane] : HUGE_VAL;
    answer.by_noise = by_noise[lane];
#pragma GCC unroll 8
    for (size_t at = 0; at < entries; ++at) single[at] = matrix[at * lanes + lane];
    contract(queries[lane], size, kept + lane * matrices_per_query * size, single, answer);
  }
}

inline void answer_many(const GaussianData& data, std::span<const GaussianQuery> queries,
                        GaussianAnswer* answers) {
  const hn::CappedTag<float, 8> tag;  // a gene seldom has more searches running than this
  for (size_t first = 0; first < queries.size(); first += hn::Lanes(tag)) {
    const size_t count = std::min(hn::Lanes(tag), queries.size() - first);
    answer_batch(tag, data, queries.subspan(first, count), answers + first);
  }
}

inline void answer_one(const GaussianData& data, const GaussianQuery& query,
                       GaussianAnswer* answer) {
  answer_batch(hn::CappedTag<double, 1>(), data, {&query, 1}, answer);
}

}  // namespace gpcycle::simd::HWY_NAMESPACE
