namespace gpcycle::simd::HWY_NAMESPACE {
using Tag = hn::CappedTag<float, family_tile>;
using Vec = hn::Vec<Tag>;
constexpr Tag tag;
constexpr size_t lanes = hn::MaxLanes(Tag());

// out[row · out_stride] = Σₖ rows(row, k) · shared(k), with one family in each lane.
// `rows` is count × length × family_tile.
// Four dot products at once, because one alone waits on its own additions.
template <typename Shared>
HWY_INLINE void dot_rows(const float* rows, size_t count, size_t length, Shared shared,
                         float* HWY_RESTRICT out, size_t out_stride) {
  const size_t stride = length * family_tile;
  size_t row = 0;
  for (; row + 4 <= count; row += 4) {
    Vec sums[4] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
    const float* from = rows + row * stride;
    for (size_t k = 0; k < length; ++k, from += family_tile) {
      const Vec factor = shared(k);
#pragma GCC unroll 4
      for (size_t i = 0; i < 4; ++i) {
        sums[i] = hn::MulAdd(hn::Load(tag, from + i * stride), factor, sums[i]);
      }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) hn::Store(sums[i], tag, out + (row + i) * out_stride);
  }
  for (; row < count; ++row) {
    Vec sum = hn::Zero(tag);
    for (size_t k = 0; k < length; ++k) {
      sum = hn::MulAdd(hn::Load(tag, rows + row * stride + k * family_tile), shared(k), sum);
    }
    hn::Store(sum, tag, out + row * out_stride);
  }
}

// Rounding can leave a form that is zero in theory slightly negative.
HWY_INLINE Vec positive(Vec value) { return hn::Max(value, hn::Set(tag, 1e-9F)); }

// Shortfalls add E D Eᵀ to a covariance C = P⁻¹, where E holds their unit vectors and D⁻¹ is
// diag(precision · noise_precision). With S = D⁻¹ + EᵀPE, Woodbury's identity gives
//   yᵀ(C + E D Eᵀ)⁻¹y = yᵀPy − yᵀPE S⁻¹ EᵀPy  and  |C + E D Eᵀ| = |C| |D| |S|.
// `packed` (triangle(shortfalls + 1) × lanes) holds [E y]ᵀ P [E y]. Eliminating the shortfalls
// leaves that quadratic form last. Returns log|S|; the noise's share of |D| is in noise_power.
HWY_INLINE Vec eliminate_shortfalls(std::span<const Shortfall> shortfalls, Vec noise_precision,
                                    float* packed) {
  const size_t count = shortfalls.size();
  const auto at = [packed](size_t i, size_t j) { return packed + (triangle(i) + j) * lanes; };
  Vec log_determinant = hn::Zero(tag);
  for (size_t k = 0; k < count; ++k) {
    const Vec pivot = positive(hn::MulAdd(hn::Set(tag, shortfalls[k].precision), noise_precision,
                                          hn::Load(tag, at(k, k))));
    log_determinant = hn::Add(log_determinant, hn::Log(tag, pivot));
    const Vec inverse = hn::Div(hn::Set(tag, 1), pivot);
    for (size_t i = k + 1; i <= count; ++i) {
      const Vec factor = hn::Mul(hn::Load(tag, at(i, k)), inverse);
      for (size_t j = k + 1; j <= i; ++j) {
        hn::Store(hn::NegMulAdd(factor, hn::Load(tag, at(j, k)), hn::Load(tag, at(i, j))), tag,
                  at(i, j));
      }
    }
  }
  return log_determinant;
}

// Fills, for each level, the packed triangle of bilinear forms among the shortfalls' unit vectors
// and the series, for the families from `first` on. As P = Σₖ weight(level, k) · rowₖ rowₖᵀ,
//   uᵀPv = Σₖ weight(level, k) · (rowₖ · u) · (rowₖ · v),
// and for a unit vector the dot product is just an entry of the row.
// `projection` (rank × lanes) gets rowₖ · y, and as much again for each direction; `packed` is
// levels × triangle(gaps + 1) × lanes.
HWY_INLINE void bilinear_forms(const SpectralFamilies& families, const SpectralSeries& series,
                               size_t first, float* projection, float* packed) {
  const size_t tile = first / family_tile;
  const size_t offset = first % family_tile;
  const size_t rank = families.rank;
  const size_t gaps = series.shortfalls.size();
  const float* rows = &families.rows[tile * rank * families.times * family_tile + offset];
  const float* weights = &families.weights[tile * families.levels * rank * family_tile + offset];
  const size_t directions = series.directions.size() / families.times;
  for (size_t i = 0; i <= directions; ++i) {
    const float* values =
        i == 0 ? series.values.data() : &series.directions[(i - 1) * families.times];
    dot_rows(
        rows, rank, families.times, [values](size_t time) { return hn::Set(tag, values[time]); },
        projection + i * rank * lanes, lanes);
  }

  struct Strided {
    const float* start;
    size_t stride;
  };
  const auto vector = [&](size_t i) {
    if (i == gaps) return Strided{projection, lanes};
    if (directions > 0) return Strided{projection + (i + 1) * rank * lanes, lanes};
    return Strided{rows + series.shortfalls[i].time * family_tile, families.times * family_tile};
  };
  for (size_t i = 0; i <= gaps; ++i) {
    for (size_t j = 0; j <= i; ++j) {
      const auto product = [left = vector(i), right = vector(j)](size_t k) {
        return hn::Mul(hn::Load(tag, left.start + k * left.stride),
                       hn::Load(tag, right.start + k * right.stride));
      };
      dot_rows(weights, families.levels, rank, product, packed + (triangle(i) + j) * lanes,
               triangle(gaps + 1) * lanes);
    }
  }
}

// With C scaled by σ², −2 log likelihood is degrees · log σ² + log|C| + Q/σ². Maximising over σ²,
// or integrating it out, leaves degrees · log Q + log|C| and a constant. Replicates add their
// squares about the times' means to Q, and their noise to |C|.
// `forms` and `scores` are levels × count.
inline void score_all(const SpectralFamilies& families, const SpectralSeries& series, float* forms,
                      float* scores) {
  const size_t pairs = triangle(series.shortfalls.size() + 1);
  const size_t projected = families.rank * (1 + series.directions.size() / families.times);
  auto* const projection = scratch<float>(lanes * (projected + families.levels * pairs));
  float* const packed_levels = projection + lanes * projected;
  const hn::RebindToSigned<Tag> indices;
  for (size_t first = 0; first < families.count; first += lanes) {
    bilinear_forms(families, series, first, projection, packed_levels);
    const Vec noise_precision = hn::Load(tag, &families.noise_precision[first]);
    const Vec noise_term = series.noise_power == 0 ? hn::Zero(tag)
                                                   : hn::Mul(hn::Set(tag, -series.noise_power),
                                                             hn::Log(tag, noise_precision));
    for (size_t level = 0; level < families.levels; ++level) {
      float* packed = packed_levels + level * pairs * lanes;
      for (size_t pair = 0; pair < pairs && !series.base_forms.empty(); ++pair) {
        const auto start = hn::Mul(hn::Load(indices, &families.base[first]),
                                   hn::Set(indices, static_cast<int32_t>(pairs)));
        const Vec base = hn::GatherIndex(tag, series.base_forms.data() + pair, start);
        hn::Store(hn::Add(base, hn::Load(tag, packed + pair * lanes)), tag, packed + pair * lanes);
      }
      const size_t at = level * families.count + first;
      const Vec log_determinant =
          hn::Add(hn::Add(hn::Load(tag, &families.log_determinant[at]), noise_term),
                  eliminate_shortfalls(series.shortfalls, noise_precision, packed));
      const Vec form = positive(hn::MulAdd(hn::Set(tag, series.within_squares), noise_precision,
                                           hn::Load(tag, packed + (pairs - 1) * lanes)));
      hn::StoreU(form, tag, forms + at);
      hn::StoreU(hn::MulAdd(hn::Set(tag, series.degrees), hn::Log(tag, form), log_determinant), tag,
                 scores + at);
    }
  }
}

// Σ exp(x) = exp(shift) · Σ exp(x − shift), and with the largest x as the shift nothing overflows.
// Here x = log_prior − score/2, and the three arrays have one length.
inline float weigh(std::span<const float> scores, const float* log_prior, float* weights) {
  Vec largest = hn::Set(tag, std::numeric_limits<float>::lowest());
  for (size_t i = 0; i < scores.size(); i += lanes) {
    const Vec exponent =
        hn::MulAdd(hn::Set(tag, -0.5F), hn::LoadU(tag, &scores[i]), hn::LoadU(tag, log_prior + i));
    hn::StoreU(exponent, tag, weights + i);
    largest = hn::Max(largest, exponent);
  }
  largest = hn::MaxOfLanes(tag, largest);
  const Vec negligible = hn::Set(tag, -60);  // stops short of denormal numbers, which are slow
  for (size_t i = 0; i < scores.size(); i += lanes) {
    const Vec exponent = hn::Max(hn::Sub(hn::LoadU(tag, weights + i), largest), negligible);
    hn::StoreU(hn::Exp(tag, exponent), tag, weights + i);
  }
  return hn::GetLane(largest);
}

inline float add_up(std::span<const float> values) {
  Vec sum = hn::Zero(tag);
  for (size_t i = 0; i < values.size(); i += lanes) sum = hn::Add(sum, hn::LoadU(tag, &values[i]));
  return hn::GetLane(hn::SumOfLanes(tag, sum));
}

}  // namespace gpcycle::simd::HWY_NAMESPACE
