// Numbers that are no times are never read as times, whatever stands beside them.

#include "data/time_evidence.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/random.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {
namespace {

// A good table, and then what laboratories add to one.
class ClutteredTable {
 public:
  enum Clutter { identifiers, statistics, letters, kinds };

  ClutteredTable(std::uint64_t seed, Clutter clutter) : random_(seed, Stream::simulation) {
    const int step = one_of({2, 3, 4, 6});
    const int first = one_of({0, 0, 2, 24});
    const int replicates = clutter == letters ? one_of({3, 4, 5, 8}) : one_of({1, 2, 3});
    const std::string spelling = one_of({"{}", "ZT{}", "CT{:02}", "X{}", "T{}", "liver_{}"});
    const std::string unit = clutter == letters ? "" : one_of({"", "", "h"});
    const char letter = one_of({'a', 'A'});
    for (int time = first, end = first + one_of({24, 48}); time < end; time += step) {
      for (int r = 0; r < replicates; ++r) {
        const std::string tag = clutter == letters ? std::string(1, static_cast<char>(letter + r))
                                                   : fmt::format("_{}", r + 1);
        columns.push_back(
            {fmt::format(fmt::runtime(spelling), time) + unit + (replicates > 1 ? tag : ""),
             static_cast<double>(time)});
      }
    }
    if (clutter == identifiers) add_identifiers();
    for (int count = clutter == statistics ? one_of({1, 2, 5}) : 0; count > 0; --count) {
      const std::string title =
          one_of({"meta2d_pvalue", "meta2d_AMP", "meta3d_Phase", "JTK_adjphase", "log2FC", "p.adj",
                  "pvalue_24h", "cosinor2d", "fit3d_R2", "Oct4 peaks", "H3K4m signal", "rank",
                  "95%CI", "25%", "amp_12h", "LS_period", "baseMean", "5'UTR length", "top10"});
      columns.insert(random_.below(2) == 0 ? columns.begin() : columns.end(), {title, NAN});
    }
  }

  // Each value tells its column.
  [[nodiscard]] std::string text() const {
    Cells rows{"gene", "g0", "g1"};
    for (std::size_t c = 0; c < columns.size(); ++c) {
      rows[0] += "\t" + columns[c].title;
      for (const int gene : {1, 2}) rows[gene] += fmt::format("\t{}.{}", c, gene);
    }
    return fmt::format("{}\n", fmt::join(rows, "\n"));
  }

  struct Titled {
    std::string title;
    double time;  // NaN for a column that is no sample
  };
  std::vector<Titled> columns;
  bool tells_its_times = true;

 private:
  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[random_.below(choices.size())];
  }

  // Animals' numbers, of which some were not used, beside the names or in their place.
  void add_identifiers() {
    // A few low numbers may by chance be a schedule, which no rule could tell from one.
    const int first = columns.size() < 16 ? 4711 : one_of({1, 1, 101, 4711});
    std::vector<int> numbers = indices<int>(columns.size() * one_of({3, 4, 20}) / 2, first);
    for (std::size_t i = numbers.size(); i > 1; --i)
      std::swap(numbers[i - 1], numbers[random_.below(i)]);
    numbers.resize(columns.size());
    if (random_.below(2) == 0) std::ranges::sort(numbers);
    tells_its_times = random_.below(2) == 0;
    const std::string spelling =
        tells_its_times
            ? one_of({"{1}_m{0}", "S{0}_{1}", "{0}_{1}", "{1} ({0})"})
            : one_of({"{0}", "{0:02}", "X{0}", "T{0}", "H{0}", "{0}M", "{0}_liver", "rat_{0}"});
    for (std::size_t c = 0; c < columns.size(); ++c)
      columns[c].title = fmt::format(fmt::runtime(spelling), numbers[c], columns[c].title);
  }

  Random random_;
};

// Whether it was read at all.
bool expect_right_or_refused(const ClutteredTable& written) {
  std::unique_ptr<Table> table;
  try {
    table = interpret_table(parse_grid(written.text(), "table"), {});
  } catch (const std::invalid_argument& refusal) {
    EXPECT_THAT(refusal.what(), testing::ContainsRegex("--(times|columns|repeats)"));
    return false;
  }
  const SampleTable& samples = table->catalogue.samples;
  EXPECT_THAT(samples.time_unit, testing::AnyOf("", "h"));
  EXPECT_EQ(samples.size(), std::ranges::count_if(written.columns, [](const auto& column) {
              return !std::isnan(column.time);
            }));
  std::vector<double> true_times(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i)
    true_times[i] = written.columns[static_cast<std::size_t>(table->values[i])].time;
  EXPECT_EQ(samples.times, true_times);
  return true;
}

TEST(TimeEvidence, ClutteredTablesAreReadRightlyOrRefused) {
  for (int clutter = 0; clutter < ClutteredTable::kinds; ++clutter) {
    int readable = 0;
    int read = 0;
    for (std::uint64_t seed = 0; seed < 500 && !HasFailure(); ++seed) {
      const ClutteredTable written(seed, static_cast<ClutteredTable::Clutter>(clutter));
      SCOPED_TRACE(fmt::format("seed {}: {}", seed, written.text().substr(0, 400)));
      readable += written.tells_its_times ? 1 : 0;
      read += expect_right_or_refused(written) ? 1 : 0;
    }
    // Refusing is no way to pass.
    EXPECT_GT(read, 0.7 * readable) << "clutter " << clutter;
  }
}

TEST(TimeEvidence, LettersThatMayBeInitialsNeedASchedule) {
  const auto doubt = [](const std::string& spelling, const std::vector<int>& numbers) {
    Cells names;
    for (const int number : numbers) names.push_back(fmt::format(fmt::runtime(spelling), number));
    return weigh_times(TimeSpelling(names).labels(), {}).doubt;
  };
  for (const char* spelling : {"{}H", "A{}H", "HR{}", "DD{}"}) {
    EXPECT_NE(doubt(spelling, {4711, 4712, 4719, 4730, 4754, 4755}), "") << spelling;
    EXPECT_EQ(doubt(spelling, {48, 52, 56, 60, 64, 68}), "") << spelling;
  }
}

TEST(TimeEvidence, ABareNumberIsATimeOnlyIfItKeepsToTheStepsOfTheOthers) {
  for (const double number : {2, 4, 9, 12, 14, 19, 20, 24, 25}) {
    TimeLabels labels{TimeLabel{.value = number}};
    for (const double hour : {8, 12, 16, 20}) labels.emplace_back(TimeLabel{hour, "", "zt"});
    drop_stray_labels(labels);
    EXPECT_EQ(labels.front().has_value(), std::fmod(number, 4) == 0) << number;
  }
}

TEST(TimeEvidence, AShortCountIsAScheduleForAShortPeriod) {
  const TimeLabels months =
      TimeSpelling({"1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12"}).labels();
  EXPECT_THAT(weigh_times(months, {}).doubt, testing::HasSubstr("step by 1"));
  EXPECT_EQ(weigh_times(months, {.period = 12}).doubt, "");
  const TimeEvidence declared = weigh_times(months, {.declared = true});
  EXPECT_EQ(declared.doubt, "");
  EXPECT_THAT(declared.note, testing::HasSubstr("from 1 to 12"));
}

}  // namespace
}  // namespace gpcycle
