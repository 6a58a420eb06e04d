// Any bytes must either be read as a sound table or be refused with a message.

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "io/tables/table.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gpcycle;
  if (size == 0) return 0;
  // The last byte also picks the options, so that ordinary files serve as seeds.
  const std::uint8_t choice = data[size - 1] - '\n';
  TableOptions options;
  options.layout = static_cast<Layout>(choice % 4);
  options.samples.repeats = static_cast<Repeats>(choice / 4 % 3);
  if (choice / 12 % 4 == 1) options.samples.columns = {"*T*"};
  if (choice / 12 % 4 == 2) options.samples.times = {"0", "4h", "ZT8", "12"};
  try {
    const auto table = interpret_table(parse_grid({data, data + size}, "fuzz"), options);
    const auto& times = table->catalogue.samples.times;
    const bool sound = table->genes() > 0 &&
                       table->values.size() == table->genes() * table->samples() &&
                       std::ranges::is_sorted(times) &&
                       std::ranges::all_of(times, [](double t) { return std::isfinite(t); });
    if (!sound) std::abort();
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
