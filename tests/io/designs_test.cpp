// Random designs, written in every layout and spelling, are read exactly or refused.

#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

#include "base/errors.hpp"
#include "base/random.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {
namespace {

using Rows = std::vector<Cells>;
constexpr int genes = 3;

struct Sample {
  int id, time, condition, replicate;
};

enum class Clock { running, beside_days, restarting, dated };
enum class Lie { names, stacked, titled_rows, times_in_rows, long_form, geo, sheet, count };

class Experiment {
 public:
  explicit Experiment(std::uint64_t seed) : random_(seed, Stream::simulation) {
    const int step = pick({2, 3, 4, 4, 6});
    const int start = clock_ == Clock::running ? pick({0, 0, 2, 18, 26}) : pick({0, 0, 2, 6, 12});
    const int times = pick({1, 1, 2, 2, 3}) * 24 / step + pick({0, 0, 1});
    for (int condition = 0; condition < conditions; ++condition) {
      for (int replicate = 0; replicate < replicates_; ++replicate) {
        for (int t = 0; t < times; ++t) {
          samples.push_back(
              {static_cast<int>(samples.size()), start + t * step, condition, replicate});
        }
      }
    }
    arrange();
  }

  [[nodiscard]] static double value(int gene, int id) { return 1000.25 * (gene + 1) + id; }

  std::string table() {
    Rows rows = lie == Lie::times_in_rows || lie == Lie::long_form ? down() : across();
    if (lie != Lie::geo) return text(rows, pick({',', '\t', ';'}));
    rows.push_back({"!series_matrix_table_end"});
    return text(rows, '\t');
  }

  std::string sheet() {
    Rows rows{titles()};
    rows[0].insert(rows[0].begin(), "sample");
    for (const Sample& sample : samples) {
      rows.push_back(cells(sample));
      rows.back().insert(rows.back().begin(), library(sample));
    }
    std::reverse(rows.begin() + 1, rows.end());
    return text(rows, ',');
  }

 private:
  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random_.below(choices.size())];
  }

  // A clock that restarts leaves the days to the order, so only others may be shuffled. Nor may
  // one day alone, which could then pass for such a clock.
  void arrange() {
    const bool restarts = clock_ == Clock::restarting;
    const bool short_plain = clock_ == Clock::running && samples.back().time <= 24;
    const std::size_t order = random_.below(restarts ? 3 : 5);
    if (order == 1)
      std::ranges::stable_sort(samples, {}, [](auto s) { return std::pair(s.condition, s.time); });
    if (order == 2) std::ranges::stable_sort(samples, {}, &Sample::time);
    const auto spelling = [&](auto s) { return lie == Lie::names ? Cells{name(s)} : parts(s); };
    if (order == 3) std::ranges::stable_sort(samples, {}, spelling);
    for (std::size_t i = samples.size();
         order == 4 && i > 1 && !short_plain && samples.size() >= 12; --i) {
      std::swap(samples[i - 1], samples[random_.below(i)]);
    }
    // One sample in a while was lost.
    if (samples.size() > 12 && !restarts && random_.below(4) == 0) {
      samples.erase(samples.begin() + static_cast<std::ptrdiff_t>(random_.below(samples.size())));
    }
  }

  [[nodiscard]] std::string time(const Sample& sample) const {
    const int hour = sample.time % 24;
    if (clock_ == Clock::running) return fmt::format(fmt::runtime(time_format_), sample.time);
    if (clock_ == Clock::dated)
      return fmt::format(fmt::runtime(date_format_), 14 + sample.time / 24, hour);
    return fmt::format(fmt::runtime(clock_format_), hour, (hour + 11) % 12 + 1,
                       hour < 12 ? "am" : "pm");
  }
  [[nodiscard]] std::string condition(const Sample& sample) const {
    return labels_[sample.condition];
  }
  [[nodiscard]] std::string replicate(const Sample& sample) const {
    return fmt::format(fmt::runtime(subjects ? subject_format_ : replicate_format_),
                       sample.replicate + 1 + (subjects ? sample.condition * replicates_ : 0),
                       static_cast<char>('A' + sample.replicate));
  }
  [[nodiscard]] static std::string library(const Sample& sample) {
    return fmt::format("lib{:c}{:c}{:c}", 'a' + sample.id % 13, 'k' + sample.id / 13 % 13,
                       'm' + sample.id / 169);
  }

  [[nodiscard]] Cells parts(const Sample& sample) const {
    Cells all;
    if (conditions > 1 && condition_first_) all.push_back(condition(sample));
    if (clock_ == Clock::beside_days)
      all.push_back(fmt::format(fmt::runtime(day_format_), sample.time / 24 + 1));
    all.push_back(time(sample));
    if (conditions > 1 && !condition_first_) all.push_back(condition(sample));
    if (replicates_ > 1) all.push_back(replicate(sample));
    return all;
  }
  [[nodiscard]] std::string name(const Sample& sample) const {
    const std::string serial = serial_ ? fmt::format("{}S{}", joiner_, sample.id + 1) : "";
    return fmt::format("{}{}{}", prefix_, fmt::join(parts(sample), joiner_), serial);
  }

  [[nodiscard]] Cells titles() const {
    Cells all{time_title_};
    if (clock_ == Clock::beside_days) all.insert(all.begin(), "Day");
    if (conditions > 1) all.emplace_back(condition_title_);
    if (replicates_ > 1) all.emplace_back(subjects ? "subject" : "replicate");
    if (lie == Lie::sheet || lie == Lie::geo) all.emplace_back(unrelated_title_);
    return all;
  }
  [[nodiscard]] Cells cells(const Sample& sample) const {
    Cells all{time(sample)};
    if (clock_ == Clock::beside_days) all.insert(all.begin(), std::to_string(sample.time / 24 + 1));
    if (conditions > 1) all.push_back(condition(sample));
    if (replicates_ > 1) all.push_back(replicate(sample));
    if (lie == Lie::sheet || lie == Lie::geo) all.push_back(std::to_string(300 + sample.id));
    return all;
  }

  Rows header() {
    const auto row = [&](std::string title, const auto& cell_of) {
      Cells own{std::move(title)};
      for (const Sample& sample : samples) own.push_back(cell_of(sample));
      return own;
    };
    if (lie == Lie::names) return {row("gene", [&](auto s) { return name(s); })};
    Rows rows;
    if (lie == Lie::stacked) {
      const std::size_t count = parts(samples[0]).size();
      for (std::size_t p = 0; p < count; ++p) {
        rows.push_back(row(p + 1 == count ? "gene" : "", [&](auto s) { return parts(s)[p]; }));
      }
      return rows;
    }
    rows.push_back(row(lie == Lie::geo ? "!Sample_title" : "id", library));
    for (std::size_t t = 0; t < titles().size() && lie != Lie::sheet; ++t) {
      const std::string tag = lie == Lie::geo ? titles()[t] + ": " : "";
      rows.push_back(row(lie == Lie::geo ? "!Sample_characteristics_ch1" : titles()[t],
                         [&](auto s) { return tag + cells(s)[t]; }));
    }
    if (lie != Lie::geo) return rows;
    rows.push_back({"!series_matrix_table_begin"});
    rows.push_back(row("ID_REF", [](auto s) { return fmt::format("GSM{}", 7000 + s.id); }));
    return rows;
  }

  Rows across() {
    Rows rows = header();
    for (int gene = 0; gene < genes; ++gene) {
      rows.push_back({fmt::format("g{}", gene)});
      for (const Sample& sample : samples)
        rows.back().push_back(fmt::format("{}", value(gene, sample.id)));
    }
    return rows;
  }

  Rows down() {
    const bool wide = lie == Lie::times_in_rows;
    Rows rows{titles()};
    for (const char* title : wide ? std::vector{"g0", "g1", "g2"} : std::vector{"gene", "value"}) {
      rows[0].emplace_back(title);
    }
    for (int gene = 0; gene < genes; ++gene) {
      for (std::size_t i = 0; i < samples.size(); ++i) {
        if (!wide || gene == 0) rows.push_back(cells(samples[i]));
        Cells& own = wide ? rows[i + 1] : rows.back();
        if (!wide) own.push_back(fmt::format("g{}", gene));
        own.push_back(fmt::format("{}", value(gene, samples[i].id)));
      }
    }
    return rows;
  }

  static std::string text(const Rows& rows, char delimiter) {
    std::string out;
    for (const Cells& row : rows)
      out += fmt::format("{}\n", fmt::join(row, std::string(1, delimiter)));
    return out;
  }

  Random random_;

 public:
  std::vector<Sample> samples;
  Lie lie = static_cast<Lie>(random_.below(static_cast<std::size_t>(Lie::count)));
  int conditions = pick({1, 1, 2, 3});
  bool subjects = random_.below(4) == 0;

 private:
  int replicates_ = subjects ? pick({3, 4}) : pick({1, 2, 3});
  // A sheet's times are taken at their word, and a date is a name by itself.
  Clock clock_ = pick({Clock::running, Clock::running, Clock::beside_days,
                       lie == Lie::sheet ? Clock::running : Clock::restarting,
                       lie <= Lie::stacked ? Clock::beside_days : Clock::dated});
  std::string time_format_ = pick({"ZT{}", "CT{:02}", "{}h", "{} hr", "zt_{}", "{}", "T{}"});
  std::string clock_format_ =
      pick({"ZT{0}", "CT {0}", "{0:02}:00", "{0:02}00", "{1}{2}", "{1}:00 {2}"});
  std::string date_format_ =
      pick({"2024-03-{} {:02}:00", "{}/03/2024 {}:00", "3/{}/24 {}:00:00", "{}-Mar-24 {}:00"});
  std::string day_format_ = pick({"D{}", "day{}", "Day {}"});
  std::string replicate_format_ = pick({"rep{0}", "R{0}", "{0}", "{1}", "rep {0}", "rep{1}"});
  std::string subject_format_ = pick({"subject{0}", "mouse{0}", "donor {0}"});
  std::string joiner_ = pick({"_", "_", " ", "-"});
  std::string prefix_ = pick({"", "", "liver_"});
  const char* time_title_ = pick({"time", "Time", "timepoint", "ZT", "sampling time"});
  const char* condition_title_ =
      pick({"condition", "genotype", "Treatment", "photoperiod", "cohort"});
  Cells labels_ = pick<Cells>({{"WT", "KO", "het"},
                               {"ctrl", "Bmal1 KO", "Per2 KO"},
                               {"Col-0", "cca1", "toc1"},
                               {"25C", "17C", "30C"},
                               {"young", "old", "middle"},
                               {"Cre+", "Cre", "flox"},
                               {"Per1", "Per2", "Per3"},
                               {"F", "M", "X"},
                               {"0uM", "10uM", "50uM"}});
  const char* unrelated_title_ = pick({"RIN", "weight", "tube", "yield"});
  bool condition_first_ = random_.below(3) > 0;
  bool serial_ = random_.below(5) == 0;
};

// Whether the column sorts the samples into the same groups as the truth does.
bool same_groups(const SampleTable& table, const char* title, const Levels& truth) {
  const SampleTable::Column* column = table.find(title);
  const Levels read = column == nullptr ? Levels(truth.size()) : levels_of(column->cells);
  return determines(read, truth) && determines(truth, read);
}

void expect_exact(const Table& table, const Experiment& experiment) {
  const SampleTable& read = table.catalogue.samples;
  ASSERT_THAT(table.catalogue.ids, testing::ElementsAre("g0", "g1", "g2"));
  ASSERT_EQ(read.size(), experiment.samples.size());
  std::vector<double> times, conditions, subjects;
  for (std::size_t i = 0; i < read.size(); ++i) {
    const auto sample = std::ranges::find(experiment.samples, table.values[i],
                                          [](auto s) { return Experiment::value(0, s.id); });
    ASSERT_NE(sample, experiment.samples.end());
    ASSERT_EQ(table.values[2 * read.size() + i], Experiment::value(2, sample->id));
    times.push_back(sample->time);
    conditions.push_back(sample->condition);
    subjects.push_back(experiment.subjects ? 10 * sample->condition + sample->replicate : 0);
  }
  ASSERT_EQ(read.times, times);
  ASSERT_TRUE(same_groups(read, "condition", levels_of(conditions)));
  ASSERT_TRUE(same_groups(read, "subject", levels_of(subjects)));
}

TEST(Designs, AreReadExactlyOrRefused) {
  const auto path =
      std::filesystem::temp_directory_path() / fmt::format("gpcycle-sheet-{}.csv", getpid());
  std::map<Lie, std::pair<int, int>> read_of_tried;
  for (std::uint64_t seed = 0; seed < 1500 && !HasFailure(); ++seed) {
    Experiment experiment(seed);
    const std::string text = experiment.table();
    TableOptions options{.samples = {.conditions = Conditions::kept}};
    if (experiment.lie == Lie::sheet) {
      std::ofstream(path) << experiment.sheet();
      options.samples.sheet_path = path;
    }
    SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, text.substr(0, 600)));
    const Grid grid = parse_grid(text, "table");
    auto& [read, tried] = read_of_tried[experiment.lie];
    ++tried;
    try {
      expect_exact(*interpret_table(grid, options), experiment);
    } catch (const std::invalid_argument& refusal) {
      EXPECT_THAT(refusal.what(), testing::HasSubstr("--repeats days"));
      continue;
    }
    ++read;
    options.samples.conditions = Conditions::refused;
    if (experiment.conditions > 1) {
      EXPECT_THROW(interpret_table(grid, options), UnreadSamples);
    }
  }
  std::filesystem::remove(path);
  // Refusing is no way to pass.
  for (const auto& [lie, counts] : read_of_tried) {
    EXPECT_GT(counts.first, 0.85 * counts.second) << "layout " << static_cast<int>(lie);
  }
}

}  // namespace
}  // namespace gpcycle
