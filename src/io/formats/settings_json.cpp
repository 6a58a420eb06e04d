#include "io/formats/settings_json.hpp"

#include <nlohmann/json.hpp>

namespace gpcycle {
namespace {

Json pair_of(Range range) { return {range.low, range.high}; }
Range range_of(const Json& pair) { return {pair.at(0), pair.at(1)}; }

double nu_of(Smoothness smoothness) { return order(smoothness) - 0.5; }
Smoothness smoothness_of(double nu) { return static_cast<Smoothness>(std::lround(nu + 0.5)); }

}  // namespace

Json to_json(const AnalysisSettings& settings) {
  return {{"period", pair_of(settings.bounds.period)},
          {"nu-periodic", nu_of(settings.model.periodic)},
          {"nu-aperiodic", nu_of(settings.model.aperiodic)},
          {"harmonics", settings.model.harmonics},
          {"domain", pair_of(settings.model.domain)},
          {"lengthscale-periodic", pair_of(settings.bounds.lengthscale_periodic)},
          {"lengthscale-aperiodic", pair_of(settings.bounds.lengthscale_aperiodic)},
          {"noise-variance", pair_of(settings.bounds.noise_variance)},
          {"starts", settings.fit.starts},
          {"exact", !settings.fit.tabulate},
          {"full-search", !settings.fit.prune},
          {"draws", settings.draws},
          {"seed", settings.fit.seed},
          {"log2", settings.log2},
          {"log2-offset", settings.log2_offset},
          {"replicates", settings.replicates == Replicates::shared ? "shared" : "independent"}};
}

AnalysisSettings analysis_settings_from(const Json& json) {
  return {
      .model = {smoothness_of(json.at("nu-periodic")), smoothness_of(json.at("nu-aperiodic")),
                json.at("harmonics"), range_of(json.at("domain"))},
      .bounds = {range_of(json.at("period")), range_of(json.at("lengthscale-periodic")),
                 range_of(json.at("lengthscale-aperiodic")), range_of(json.at("noise-variance"))},
      .fit = {json.at("starts"), json.at("seed"), !json.at("exact").get<bool>(),
              !json.at("full-search").get<bool>()},
      .draws = json.at("draws"),
      .log2 = json.at("log2"),
      .log2_offset = json.at("log2-offset"),
      .replicates =
          json.at("replicates") == "shared" ? Replicates::shared : Replicates::independent};
}

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace gpcycle
