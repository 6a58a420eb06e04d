#include "model/evidence/evidence.hpp"

#include <algorithm>
#include <set>

namespace gpcycle {

Evidence::Evidence(const Model& model, const Design& design, Range period)
    : Evidence(design, Mixture(model, design, period)) {}

Evidence Evidence::restricted_to(std::span<const std::size_t> samples) const {
  std::vector<double> times;
  std::set<Index> slots;
  for (const std::size_t sample : samples) {
    times.push_back(design_.times[design_.slots[sample]]);
    slots.insert(design_.slots[sample]);
  }
  const std::vector<Index> kept(slots.begin(), slots.end());
  Mixture mixture = mixture_;
  for (auto& background : mixture.backgrounds)
    background.base.smooth = background.base.smooth(kept, kept).eval();
  for (auto& waveform : mixture.waveforms)
    waveform.features = waveform.features(Eigen::indexing::all, kept).eval();
  return {Design(times), std::move(mixture)};
}

Evidence::Evidence(const Design& design, Mixture mixture)
    : design_(design),
      mixture_(std::move(mixture)),
      scorer_(design, CovarianceScorer::Mean::unknown, mixture_.levels,
              mixture_.waveforms.front().features.rows()) {
  for (const auto& background : mixture_.backgrounds) {
    scorer_.start_base(background.base);
    for (const auto& waveform : mixture_.waveforms) scorer_.add_family(waveform.features);
    scorer_.add_family(Matrix::Zero(1, std::ssize(design.times)));
  }
  scorer_.finish();

  const std::size_t levels = mixture_.levels.size();
  log_priors_.assign(levels * scorer_.width(), -1e30F);
  for (std::size_t level = 0; level < levels; ++level) {
    for (std::size_t b = 0; b < mixture_.backgrounds.size(); ++b) {
      for (std::size_t w = 0; w < mixture_.waveforms.size(); ++w) {
        const double prior = mixture_.backgrounds[b].prior * mixture_.waveforms[w].prior;
        log_priors_[index({level, b, w})] =
            static_cast<float>(std::log(prior / static_cast<double>(levels)));
      }
    }
  }
}

std::size_t Evidence::index(const Member& member) const {
  return member.level * scorer_.width() + member.background * (mixture_.waveforms.size() + 1) +
         member.waveform;
}

Evidence::Member Evidence::member(std::size_t index) const {
  const std::size_t family = index % scorer_.width();
  const std::size_t stride = mixture_.waveforms.size() + 1;
  return {index / scorer_.width(), family / stride, family % stride};
}

void Evidence::assess(const Series& series, Assessment& out) const {
  // Replicates closer than any background allows would favour the strongest rhythm, merely
  // because it leaves the least for noise. Their scatter is raised to 1% of the variance.
  Series floored = series;
  double squares = series.within_squares;
  for (std::size_t t = 0; t < series.means.size(); ++t) {
    squares += series.counts[t] * series.means[t] * series.means[t];
  }
  floored.within_squares =
      std::max(series.within_squares,
               0.01 * squares * (series.samples - series.observed_times()) / series.samples);
  scorer_.score(floored, out.scored);

  out.weights.resize(log_priors_.size());
  const float shift =
      simd::posterior_weights(out.scored.scores, log_priors_.data(), out.weights.data());
  out.total_weight = simd::total(out.weights);
  out.log_rhythm = shift + std::log(out.total_weight);

  out.log_backgrounds.resize(mixture_.backgrounds.size());
  for (std::size_t b = 0; b < mixture_.backgrounds.size(); ++b) {
    out.log_backgrounds[b] = -0.5 * out.scored.scores[index({0, b, mixture_.waveforms.size()})];
  }
  const double largest = std::ranges::max(out.log_backgrounds);
  double sum = 0;
  double shared = 0;
  for (std::size_t b = 0; b < mixture_.backgrounds.size(); ++b) {
    const double weight =
        mixture_.backgrounds[b].prior * std::exp(out.log_backgrounds[b] - largest);
    sum += weight;
    shared += mixture_.backgrounds[b].shared_noise ? weight : 0;
  }
  out.shared_noise = shared / sum;
  out.log_no_rhythm = largest + std::log(sum);
}

}  // namespace gpcycle
