namespace gpcycle::simd::HWY_NAMESPACE {  // NOLINT(modernize-concat-nested-namespaces)
inline namespace paths {
using Tag = hn::CappedTag<float, 16>;
using Vec = hn::Vec<Tag>;
constexpr Tag tag;
constexpr ptrdiff_t lanes = hn::MaxLanes(Tag());

// `mean` sums to zero, so over the rows mean ± path averages ±level, the path's own average, and
//   var(mean ± path) = Σ (mean ± path)² / rows − level².
// paths is rows × columns; `mean` has an entry for each row, `plus` and `minus` for each column.
inline void variances(const Block<const float>& paths, const float* mean, float* plus,
                      float* minus) {
  const Vec share = hn::Set(tag, 1 / static_cast<float>(paths.rows));
  for (ptrdiff_t column = 0; column < paths.columns; column += lanes) {
    Vec sum = hn::Zero(tag);
    Vec above = hn::Zero(tag);
    Vec below = hn::Zero(tag);
    for (ptrdiff_t i = 0; i < paths.rows; ++i) {
      const Vec path = hn::LoadU(tag, paths.row(i) + column);
      const Vec up = hn::Add(hn::Set(tag, mean[i]), path);
      const Vec down = hn::Sub(hn::Set(tag, mean[i]), path);
      sum = hn::Add(sum, path);
      above = hn::MulAdd(up, up, above);
      below = hn::MulAdd(down, down, below);
    }
    const Vec level = hn::Mul(sum, share);
    const Vec offset = hn::Mul(level, level);
    hn::StoreU(hn::Max(hn::MulSub(above, share, offset), hn::Zero(tag)), tag, plus + column);
    hn::StoreU(hn::Max(hn::MulSub(below, share, offset), hn::Zero(tag)), tag, minus + column);
  }
}

// The parabola through (−1, before), (0, peak) and (1, after) has its vertex at
//   (after − before) / (2 · bend), with bend = 2 · peak − before − after.
// paths is rows × columns, and its rows wrap round; each output has an entry for each column.
inline void extremes(const Block<const float>& paths, float* peak_rows, float* amplitudes) {
  for (ptrdiff_t column = 0; column < paths.columns; column += lanes) {
    Vec previous = hn::LoadU(tag, paths.row(paths.rows - 1) + column);
    Vec current = hn::LoadU(tag, paths.row(0) + column);
    Vec peak = current;
    Vec trough = current;
    Vec before = current;
    Vec after = current;
    Vec row = hn::Zero(tag);
    for (ptrdiff_t i = 0; i < paths.rows; ++i) {
      const Vec next = hn::LoadU(tag, paths.row(i + 1 < paths.rows ? i + 1 : 0) + column);
      const auto higher = hn::Ge(current, peak);
      before = hn::IfThenElse(higher, previous, before);
      after = hn::IfThenElse(higher, next, after);
      row = hn::IfThenElse(higher, hn::Set(tag, static_cast<float>(i)), row);
      peak = hn::Max(peak, current);
      trough = hn::Min(trough, current);
      previous = current;
      current = next;
    }
    const Vec bend =
        hn::Max(hn::Add(hn::Sub(peak, before), hn::Sub(peak, after)), hn::Set(tag, 1e-20F));
    const Vec half = hn::Set(tag, 0.5F);
    hn::StoreU(hn::MulAdd(half, hn::Div(hn::Sub(after, before), bend), row), tag,
               peak_rows + column);
    hn::StoreU(hn::Mul(half, hn::Sub(peak, trough)), tag, amplitudes + column);
  }
}

}  // namespace paths
}  // namespace gpcycle::simd::HWY_NAMESPACE
