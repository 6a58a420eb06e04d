#include "study/options.hpp"

#include "base/errors.hpp"

namespace gpcycle {
namespace {

void require_within(std::string_view name, std::optional<double> value, Range allowed) {
  if (!value || (*value >= allowed.low && *value <= allowed.high)) return;
  refuse("{} cannot be {}: give a number within the limits of {:.15g} and {:.15g}", name, *value,
         allowed.low, allowed.high);
}

void require_range(std::string_view name, std::optional<Range> range, Range allowed) {
  if (!range) return;
  require_within(name, range->low, allowed);
  require_within(name, range->high, allowed);
  if (range->low > range->high) {
    refuse("{} cannot be {}:{}: give the lower end first", name, range->low, range->high);
  }
}

}  // namespace

void Options::validate() const {
  constexpr Range lengths{limits::shortest_length, limits::longest_length};
  require_range("period", period, lengths);
  require_range("lengthscale", lengthscale, lengths);
  require_range("lengthscale_periodic", lengthscale_periodic, lengths);
  require_range("lengthscale_aperiodic", lengthscale_aperiodic, lengths);
  require_range("noise_variance", noise_variance, {1e-8, 10});
  require_range("domain", domain, {-1e12, 1e12});
  require_within("fdr", call.fdr, {0, 1});
  require_within("quantile", call.quantile, {0, 1});
  require_within("log2_offset", log2_offset, {0, 1e12});
  require_within("nu_periodic", order(nu_periodic) - 0.5, {0.5, 2.5});
  require_within("nu_aperiodic", order(nu_aperiodic) - 0.5, {0.5, 2.5});
  require_within("harmonics", harmonics, {1, limits::harmonics});
  require_within("starts", starts, {1, limits::starts});
  require_within("draws", draws, {2, limits::draws});
  require_within("factors", factors, {0, limits::factors});
  if (factors > 0 && evidence == EvidenceFrom::gene) {
    refuse("--factors are learnt from the genome, so leave them out with --evidence gene");
  }
  if (no_fit && call.rank_by != RankBy::evidence)
    refuse("the ratios need the fit, so leave out either --rank-by or --no-fit");
  if (counts && zeros == Zeros::missing) {
    refuse("a count of 0 is a measurement, so leave out either --counts or --zeros missing");
  }
  require_within("threads", threads, {1, limits::threads});
  if ((call.fdr ? 1 : 0) + (call.top ? 1 : 0) + (call.quantile ? 1 : 0) > 1) {
    refuse("give only one of fdr, top and quantile");
  }
  if (!is_one_of(time_unit, {"", "s", "min", "h", "d"})) {
    refuse("time_unit cannot be {}: give s, min, h or d", shown(time_unit));
  }
}

}  // namespace gpcycle
