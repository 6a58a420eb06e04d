namespace gpcycle::simd::HWY_NAMESPACE {

template <int Order>
void run_filter(const Block<const double>& steps, const Block<const double>& in,
                const Block<double>& out) {
  using Tag = hn::CappedTag<double, column_group>;
  constexpr Tag tag;
  constexpr ptrdiff_t lanes = hn::MaxLanes(Tag());
  constexpr int entries = Order * Order + Order + 1;
  auto* const states = scratch<double>(Order * in.columns);
  std::fill_n(states, Order * in.columns, 0);
  for (ptrdiff_t i = 0; i < in.rows; ++i) {
    hn::Vec<Tag> step[entries];
    for (int e = 0; e < entries; ++e) step[e] = hn::Set(tag, steps.row(i)[e]);
    const double* const from = in.row(i);
    double* const to = out.row(i);
    for (ptrdiff_t column = 0, end = in.columns; column < end; column += lanes) {
      double* const state = states + Order * column;
      hn::Vec<Tag> next[Order];
      for (int a = 0; a < Order; ++a) {
        next[a] = hn::Mul(step[a * Order], hn::Load(tag, state));
        for (int b = 1; b < Order; ++b)
          next[a] = hn::MulAdd(step[a * Order + b], hn::Load(tag, state + b * lanes), next[a]);
      }
      const auto innovation = hn::Sub(hn::LoadU(tag, from + column), next[0]);
      hn::StoreU(hn::Mul(innovation, step[entries - 1]), tag, to + column);
      for (int a = 0; a < Order; ++a)
        hn::Store(hn::MulAdd(step[Order * Order + a], innovation, next[a]), tag, state + a * lanes);
    }
  }
}

inline void filter_columns(int order, const Block<const double>& steps,
                           const Block<const double>& in, const Block<double>& out) {
  (order == 1 ? run_filter<1> : order == 2 ? run_filter<2> : run_filter<3>)(steps, in, out);
}

}  // namespace gpcycle::simd::HWY_NAMESPACE
