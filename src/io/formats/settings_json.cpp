#include "io/formats/settings_json.hpp"

#include <nlohmann/json.hpp>

namespace gpcycle {
namespace {

Json pair_of(Range range) { return {range.low, range.high}; }
Range range_of(const Json& pair) { return {pair.at(0), pair.at(1)}; }

double nu_of(Smoothness smoothness) { return order(smoothness) - 0.5; }
Smoothness smoothness_of(double nu) { return static_cast<Smoothness>(std::lround(nu + 0.5)); }

Json json_of(const VariancePrior& prior) {
  return {
      {"means", prior.means}, {"log-variances", prior.log_variances}, {"degrees", prior.degrees}};
}

VariancePrior prior_of(const Json& json) {
  return {json.at("means"), json.at("log-variances"), json.at("degrees")};
}

GenomeContext context_from(const Json& json) {
  GenomeContext context{json.value("size-factors", std::vector<double>())};
  if (!json.contains("noise")) return context;
  const Json& noise = json.at("noise");
  context.noise = {prior_of(noise), noise.at("effects"), noise.at("rhythms"),
                   noise.at("trend-share")};
  return context;
}

}  // namespace

Json to_json(const AnalysisSettings& settings) {
  const auto& noise = settings.context.noise;
  return {{"period", pair_of(settings.bounds.period)},
          {"nu-periodic", nu_of(settings.model.periodic)},
          {"nu-aperiodic", nu_of(settings.model.aperiodic)},
          {"harmonics", settings.model.harmonics},
          {"domain", pair_of(settings.model.domain)},
          {"lengthscale-periodic", pair_of(settings.bounds.lengthscale_periodic)},
          {"lengthscale-aperiodic", pair_of(settings.bounds.lengthscale_aperiodic)},
          {"noise-variance", pair_of(settings.bounds.noise_variance)},
          {"starts", settings.fit.starts},
          {"no-fit", settings.no_fit},
          {"exact", !settings.fit.tabulate},
          {"full-search", !settings.fit.prune},
          {"draws", settings.draws},
          {"seed", settings.fit.seed},
          {"log2", settings.log2},
          {"log2-offset", settings.log2_offset},
          {"replicates", settings.replicates == Replicates::shared ? "shared" : "independent"},
          {"counts", settings.counts},
          {"zeros", settings.zeros == Zeros::missing ? "missing" : "value"},
          {"evidence", noise ? "genome" : "gene"},
          {"factors", noise ? noise->effects.size() : 0}};
}

Json to_full_json(const AnalysisSettings& settings) {
  Json json = to_json(settings);
  json["nuisance"] = settings.nuisance;
  json["size-factors"] = settings.context.size_factors;
  if (const auto& noise = settings.context.noise) {
    json["noise"] = json_of(noise->variance);
    json["noise"].update({{"effects", noise->effects},
                          {"trend-share", noise->trend_share},
                          {"rhythms", noise->rhythms}});
  }
  return json;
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
          json.at("replicates") == "shared" ? Replicates::shared : Replicates::independent,
      .counts = json.value("counts", false),
      .zeros = json.value("zeros", "value") == "missing" ? Zeros::missing : Zeros::value,
      .nuisance = json.value("nuisance", Terms()),
      .context = context_from(json),
      .no_fit = json.value("no-fit", false)};
}

Json to_json(const ComparisonSettings& settings) {
  const Json analysis = to_json(settings.analysis);
  Json json;
  for (const char* key : {"period", "log2", "log2-offset", "replicates", "counts", "zeros"})
    json[key] = analysis[key];
  json["evidence"] = settings.context.variance ? "genome" : "gene";
  json["factors"] = settings.context.effects.size();
  return json;
}

Json to_full_json(const ComparisonSettings& settings) {
  const ComparisonContext& context = settings.context;
  Json trends = Json::array();
  for (const VariancePrior& trend : context.trends) trends.push_back(json_of(trend));
  return {{"analysis", to_full_json(settings.analysis)},
          {"times", settings.times},
          {"conditions", settings.conditions},
          {"levels", settings.levels},
          {"trends", trends},
          {"variance", context.variance ? json_of(*context.variance) : Json()},
          {"effects", context.effects},
          {"likeness-shares", context.likeness_shares},
          {"period-shares", context.period_shares}};
}

ComparisonSettings comparison_settings_from(const Json& json) {
  ComparisonContext context{
      {}, {}, json.at("effects"), json.at("likeness-shares"), json.at("period-shares")};
  for (const Json& trend : json.at("trends")) context.trends.push_back(prior_of(trend));
  if (!json.at("variance").is_null()) context.variance = prior_of(json.at("variance"));
  return {analysis_settings_from(json.at("analysis")), json.at("times"), json.at("conditions"),
          json.at("levels"), std::move(context)};
}

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace gpcycle
