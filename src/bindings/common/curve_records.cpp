#include "bindings/common/outcome.hpp"

#include "base/require.hpp"
#include "report/plots.hpp"
#include "study/dealing/task.hpp"
#include "study/detection/curves.hpp"

namespace gpcycle::bindings {
namespace {

constexpr const char* damaged =
    "the result has been altered, so its curves cannot be drawn. Run the analysis again";

void add_parts(std::string_view record, std::size_t points, DataFrame& frame) {
  constexpr std::size_t head = 2 * sizeof(double);
  require(record.size() == head + packed_curves_size(points), damaged);
  const auto scale = from_bytes<double>(record.substr(0, head));
  const GeneCurves curves = unpack_curves(record.substr(head));
  const auto add = [&](const std::string& name, double centre, auto standardised) {
    std::vector<double> numbers(points);
    for (std::size_t i = 0; i < points; ++i) numbers[i] = centre + scale[1] * standardised(i);
    frame.push_back({.name = name, .numbers = std::move(numbers)});
  };
  const auto add_band = [&](const std::string& part, double centre, const Band& band) {
    add(part + "_mean", centre, [&](std::size_t i) { return band.mean[i]; });
    add(part + "_low", centre, [&](std::size_t i) { return band.low(i); });
    add(part + "_high", centre, [&](std::size_t i) { return band.high(i); });
  };
  add_band("whole", scale[0], curves.parts.whole);
  add_band("periodic", 0, curves.parts.periodic);
  add_band("aperiodic", scale[0], curves.parts.aperiodic);
  add("rhythm", 0, [&](std::size_t i) { return curves.rhythm[i]; });
}

}  // namespace

std::string record_of(const Results& results, std::size_t gene) {
  return to_bytes(std::vector{results.genes[gene].mean, results.genes[gene].sd});
}

std::string record_of(const Comparison& results, std::size_t gene) {
  std::vector<double> numbers{results.genes[gene].period};
  for (std::size_t c = 0; c < results.conditions.size(); ++c) {
    const ConditionRhythm& rhythm = results.rhythm(gene, c);
    numbers.push_back(rhythm.mean.value);
    numbers.insert(numbers.end(), rhythm.harmonics.begin(), rhythm.harmonics.end());
  }
  return to_bytes(numbers);
}

DataFrame curves_of(std::string_view record, const std::vector<double>& grid,
                    const std::vector<std::string>& conditions) {
  DataFrame frame{{.name = "time", .numbers = grid}};
  if (conditions.empty()) {
    add_parts(record, grid.size(), frame);
    return frame;
  }
  ConditionRhythm rhythm;
  const std::size_t width = 1 + rhythm.harmonics.size();
  const auto numbers = from_bytes<double>(record);
  require(numbers.size() == 1 + conditions.size() * width, damaged);
  for (std::size_t c = 0; c < conditions.size(); ++c) {
    rhythm.mean.value = numbers[1 + c * width];
    std::copy_n(&numbers[2 + c * width], rhythm.harmonics.size(), rhythm.harmonics.begin());
    frame.push_back({.name = conditions[c], .numbers = curve_of(rhythm, numbers.front(), grid)});
  }
  return frame;
}

}  // namespace gpcycle::bindings
