#include "io/samples/time_source.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/sort.hpp"
#include "base/units.hpp"
#include "data/titles.hpp"
#include "io/cells/numbers.hpp"
#include "io/samples/name_words.hpp"
#include "io/samples/time_column.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {
namespace {

using Origin = SampleColumn::Origin;

// What speaks for a column as the time, from the strongest to the weakest.
enum class Claim {
  chosen,
  geo_titles,
  titled,
  titled_dates,
  titled_clock,
  names,
  titled_count,  // "timepoint" 1, 2, 3
  cells,
  counted_names,
  days,
  any_numbers
};

struct Contender {
  std::size_t column;
  Claim claim;
  TimeColumn read;
  int tier;  // a sheet comes before the table, and a column with too few times after both
  TimeEvidence evidence{};
};

bool is_marked(const TimeLabel& label) { return !label.unit.empty(); }

std::optional<Claim> claim_of(const Roster& roster, const SampleColumn& column,
                              const TimeColumn& read) {
  const auto times = read.known_times();
  const bool counted = read.unit.empty() && counts_from_one(times);
  const bool whole_days = read.dated() && std::ranges::all_of(times, [](double hours) {
                            return std::fmod(hours, 24) == 0;
                          });
  if (column.origin == Origin::names) {
    if (column.title == "file") return read.unit == "d" ? Claim::days : Claim::cells;
    if (roster.kind == Roster::Kind::geo && read.all(is_marked)) return Claim::geo_titles;
    return counted ? Claim::counted_names : Claim::names;
  }
  if (names_day(column.title) && (whole_days || !read.dated())) return Claim::days;
  if (names_time(column.title)) {
    if (read.dated()) return whole_days ? Claim::days : Claim::titled_dates;
    const bool clock = read.all([](const TimeLabel& label) { return label.clock; });
    if (clock && std::ranges::max(times) <= 24) return Claim::titled_clock;
    return counted ? Claim::titled_count : Claim::titled;
  }
  if (names_replicate(column.title) || names_counter(column.title) || names_factor(column.title) ||
      names_subject(column.title)) {
    return std::nullopt;
  }
  if (read.all(is_marked)) return Claim::cells;
  if (names_bookkeeping(column.title)) return std::nullopt;
  if (like_times(times) && !counted) return Claim::cells;
  return column.origin == Origin::stated ? std::optional(Claim::any_numbers) : std::nullopt;
}

// The date of a scan or an extraction says nothing of when the sample was taken.
bool is_unrelated_date(const SampleColumn& column) {
  const auto words = title_words(column.title);
  return std::ranges::count(words, "date") > 0 && std::ranges::count(words, "time") == 0 &&
         !names_day(column.title);
}

TimeEvidence evidence_for(const Roster& roster, const SampleColumn& column, const TimeColumn& read,
                          bool declared, const SampleOptions& options) {
  const bool titled = names_time(column.title) || names_day(column.title);
  const bool foreign = column.origin == Origin::stated && !titled &&
                       column.title != fmt::format("column{}", column.position);
  TimeEvidence evidence =
      weigh_times(read.labels, {titled || (declared && !foreign), column.index,
                                !roster.left_out.empty(), options.shortest_period, foreign});
  // A unit in the title leaves no doubt of what is counted.
  if (!read.unit.empty() && evidence.doubt.empty()) evidence.note.clear();
  return evidence;
}

// Those in doubt come last.
std::vector<Contender> contenders(const Roster& roster, const SampleOptions& options,
                                  DateOrder dates) {
  const bool lone = std::ranges::count(roster.columns, Origin::stated, &SampleColumn::origin) == 1;
  std::vector<Contender> all;
  for (std::size_t c = 0; c < roster.columns.size(); ++c) {
    const SampleColumn& column = roster.columns[c];
    if (column.role != Role::unknown || is_unrelated_date(column)) continue;
    // An order of day and month is asked for only if these dates turn out to be needed.
    const bool may_wait = dates == DateOrder::unknown && column.origin != Origin::names &&
                          std::ranges::any_of(column.cells, looks_like_date);
    TimeColumn read;
    try {
      read = read_time_column(roster, column, dates);
    } catch (const std::invalid_argument&) {
      if (!may_wait) throw;
      read = read_time_column(roster, column, DateOrder::day_first);
    }
    const auto times = read.known_times();
    const bool titled = names_time(column.title);
    if (column.origin == Origin::stated && column.title == "time") {
      all.push_back({c, Claim::chosen, std::move(read), 0});
      continue;
    }
    // Among thousands of gene names a few look like times, as CT45 does.
    const std::size_t share = column.origin == Origin::names || titled ? 10 : 2;
    if (times.empty() || share * times.size() < roster.size()) continue;
    const auto claim = claim_of(roster, column, read);
    if (!claim || (distinct(times) < 2 && !titled && column.origin != Origin::names)) continue;
    const bool weak = *claim >= Claim::days;
    const bool sheet_says_so = column.origin == Origin::stated &&
                               (*claim < Claim::names || (lone && *claim == Claim::cells));
    const bool few = distinct(times) < limits::fewest_times;
    const int tier =
        (sheet_says_so ? 0 : 1) + (few ? 2 : 0) + (weak ? 4 : 0) + (distinct(times) < 2 ? 8 : 0);
    // A sheet's only column has no other purpose, unless its title says so.
    TimeEvidence evidence =
        evidence_for(roster, column, read, lone && column.origin == Origin::stated, options);
    const int doubt = evidence.doubt.empty() ? 0 : 16;
    all.push_back({c, *claim, std::move(read), tier + doubt, std::move(evidence)});
  }
  sort_by(all, [](const Contender& c) { return std::pair(c.tier, c.claim); });
  return all;
}

// How far ahead of the time the other column is, in hours, beyond its lead at the first sample.
std::vector<double> leads(const TimeColumn& time, const TimeColumn& other) {
  std::vector<double> hours;
  std::optional<double> first;
  for (std::size_t i = 0; i < time.times.size(); ++i) {
    const double lead =
        (other.times[i] * seconds_in(other.unit) - time.times[i] * seconds_in(time.unit)) / 3600;
    if (!first && !std::isnan(lead)) first = lead;
    hours.push_back(lead - first.value_or(0));
  }
  return hours;
}

// Planned and actual times differ by some minutes.
bool agree_on_the_clock(const std::vector<double>& leads) {
  return std::ranges::none_of(leads,
                              [](double lead) { return std::abs(std::remainder(lead, 24)) > 1; });
}

bool agree(const TimeColumn& time, const TimeColumn& other) {
  std::set<std::pair<double, double>> pairs;
  for (std::size_t i = 0; i < time.times.size(); ++i) {
    if (!std::isnan(time.times[i] + other.times[i])) pairs.emplace(time.times[i], other.times[i]);
  }
  const bool same_order = std::ranges::adjacent_find(pairs, [](const auto& a, const auto& b) {
                            return b.second <= a.second || b.first == a.first;
                          }) == pairs.end();
  return same_order || agree_on_the_clock(leads(time, other));
}

void require_agreement(const Roster& roster, const std::vector<Contender>& all) {
  const Contender& best = all.front();
  const SampleColumn& chosen = roster.columns[best.column];
  const bool plain_title = lowercase(chosen.title) == "time" && roster.kind != Roster::Kind::geo;
  if (best.claim == Claim::chosen || (plain_title && best.claim == Claim::titled)) return;
  for (std::size_t r = 1; r < all.size(); ++r) {
    const Contender& rival = all[r];
    const bool rivals = rival.claim == best.claim ||
                        (best.claim == Claim::geo_titles && rival.claim == Claim::titled);
    if (rival.tier != best.tier || !rivals || agree(best.read, rival.read)) continue;
    refuse("{}: {} and {} could each be the time, and they disagree. Choose one with --time-column",
           roster.place, shown(chosen.title), shown(roster.columns[rival.column].title));
  }
}

// A second column that runs on for days tells them apart where the time does not.
void take_days_from_rival(Roster& roster, const std::vector<Contender>& all, TimeSource& source) {
  const TimeColumn& time = all.front().read;
  for (std::size_t r = 1; r < all.size() && source.days_from.empty(); ++r) {
    const Contender& rival = all[r];
    const auto times = rival.read.known_times();
    const auto ahead = leads(time, rival.read);
    if (rival.claim > Claim::names || rival.tier > all.front().tier ||
        times.size() < time.known_times().size() || !agree_on_the_clock(ahead)) {
      continue;
    }
    const auto [low, high] = std::ranges::minmax(times);
    const bool runs_on = (high - low) * seconds_in(rival.read.unit) >= 86400 || rival.read.dated();
    if (!runs_on || std::ranges::none_of(ahead, [](double lead) { return std::abs(lead) > 12; })) {
      continue;
    }
    for (std::size_t i = 0; i < roster.size(); ++i) {
      roster.samples[i].day = std::isnan(ahead[i]) ? 0 : std::round(ahead[i] / 24);
    }
    source.days_from = roster.columns[rival.column].described();
    source.calendar_days = rival.read.dated();
  }
}

// Only a header has titles that are no samples, and only before or after them.
void require_times(const Roster& roster, const SampleColumn& column) {
  const auto timed = [](const SampleCandidate& sample) { return !std::isnan(sample.time); };
  const auto first = std::ranges::find_if(roster.samples, timed) - roster.samples.begin();
  const auto end =
      roster.samples.rend() - std::find_if(roster.samples.rbegin(), roster.samples.rend(), timed);
  if (first >= end && column.origin != Origin::stated) {
    refuse("{}: {} holds no times. Give --time-column one that does", roster.place,
           shown(column.title));
  }
  std::map<std::string, Cells> alike;
  for (std::ptrdiff_t i = 0; i < std::ssize(roster.samples); ++i) {
    const SampleCandidate& sample = roster.samples[i];
    if (timed(sample) || !sample.numeric) continue;
    if (column.origin == Origin::stated || roster.kind != Roster::Kind::header) {
      if (column.cells[i].empty()) {
        refuse("{}: sample {} has no time. Fill it in, or leave the sample out", roster.place,
               shown(sample.name));
      }
      refuse("{}: {} is not a time{}. Write a number, as in 4, 4h or ZT4, or leave the sample out",
             roster.place, shown(column.cells[i]),
             column.cells[i] == sample.name ? "" : ", for sample " + shown(sample.name));
    }
    // At either end, a title that is like its neighbour's, or is a lost value, is a sample's too.
    const std::string& neighbour = roster.samples[std::clamp(i, first, end - 1)].name;
    const bool lost = i + 1 == first ? is_missing(column.cells[i]) : is_missing(sample.name);
    if ((i > first && i < end) || lost || shape_of(sample.name) == shape_of(neighbour)) {
      refuse(
          "{}: {} stands among the samples but has no time. Correct its name, give --times, or "
          "leave it out with --columns",
          roster.place, shown(sample.name));
    }
    if (std::ranges::any_of(sample.name, is_digit))
      alike[shape_of(sample.name)].push_back(sample.name);
  }
  for (const auto& [shape, names] : alike) {
    if (names.size() < limits::fewest_times) continue;
    refuse(
        "{}: {} look like samples but have no time. Correct their names, give --times, or leave "
        "them out with --columns",
        roster.place, listed(names));
  }
}

// Refuses unless a column that is in no doubt has enough times, and keeps only such columns.
void settle_doubts(const Roster& roster, std::vector<Contender>& all) {
  const auto doubted =
      std::ranges::find_if(all, [](const Contender& each) { return !each.evidence.doubt.empty(); });
  if (doubted == all.end()) return;
  if (doubted != all.begin() && distinct(all.front().read.known_times()) >= limits::fewest_times) {
    all.erase(doubted, all.end());
    return;
  }
  const SampleColumn& column = roster.columns[doubted->column];
  Cells cells;
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (doubted->read.labels[i]) cells.push_back(column.cells[i]);
  }
  refuse(
      "{}: {} ({}) {}. Give the times with --times 0,4,8,... or in a --samples sheet. If these "
      "numbers are the times, or another column's are, say so as in --time-column {}",
      roster.place,
      column.origin == Origin::names ? "the names" : "the cells of " + shown(column.title),
      listed(cells), doubted->evidence.doubt, shown(column.title));
}

// A sheet's column of titles, such as "Kidney, ZT0, rep 1", is read as names are.
bool holds_titles(const SampleColumn& column, const TimeColumn& read) {
  return column.origin == Origin::stated && !names_time(column.title) && read.all(is_marked) &&
         !read.all(
             [](const TimeLabel& label) { return label.before.empty() && label.after.empty(); });
}

// --time-column may still be needed to tell how the table lies, when a sheet has the times.
bool sheet_overrules_choice(const Roster& roster, const SampleOptions& options) {
  const SampleColumn* time = roster.find("time");
  if (!options.sheet || time == nullptr || time->origin != Origin::stated) return false;
  const SampleColumn* titled = roster.find(options.time_column);
  return titled == nullptr ? roster.kind == Roster::Kind::rows && looks_numeric(options.time_column)
                           : titled->origin != Origin::stated;
}

}  // namespace

std::size_t chosen_column(const Roster& roster, const std::string& choice,
                          std::string_view option) {
  const SampleColumn* column = roster.find(choice);
  Cells titles;
  for (const SampleColumn& each : roster.columns) {
    if (column == nullptr && each.position > 0 && std::to_string(each.position) == choice)
      column = &each;
    titles.push_back(each.title);
  }
  if (column != nullptr) return column - roster.columns.data();
  refuse("{}: {} {} names nothing that describes the samples. Give one of {}", roster.place, option,
         shown(choice), listed(titles));
}

Timed holds_times(const Roster& roster, const SampleOptions& options) {
  if (std::ranges::count_if(roster.names(), looks_like_date) >= limits::fewest_times)
    return Timed::plainly;
  // Dates in any order hold times.
  for (const Contender& each : contenders(roster, options, DateOrder::day_first)) {
    if (each.claim < Claim::days && each.read.known_times().size() >= 2)
      return each.evidence.doubt.empty() ? Timed::plainly : Timed::doubtfully;
  }
  return Timed::no;
}

TimeSource find_times(Roster& roster, const SampleOptions& options) {
  std::vector<Contender> all;
  if (options.time_column.empty() || sheet_overrules_choice(roster, options)) {
    all = contenders(roster, options, options.dates);
    settle_doubts(roster, all);
  } else {
    all.push_back({chosen_column(roster, options.time_column, "--time-column"), Claim::chosen});
  }
  if (all.empty()) {
    refuse(
        "{}: sample names such as {} hold no times. Give them with --times 0,4,8,... or in a "
        "--samples sheet; or, if these are no samples, give --layout and --time-column",
        roster.place, shown(roster.samples.back().name));
  }
  require_agreement(roster, all);
  TimeSource source{all.front().column};
  SampleColumn& column = roster.columns[source.column];
  TimeColumn& read = all.front().read = read_time_column(roster, column, options.dates);
  if (all.front().claim >= Claim::cells && column.origin != Origin::names) {
    roster.notes.push_back(fmt::format("The times were taken from {}; --time-column names another.",
                                       shown(column.title)));
  }
  if (const std::string& note = all.front().evidence.note; !note.empty())
    roster.notes.push_back(note);
  if (holds_titles(column, read)) {
    column.origin = Origin::names;
    read = read_time_column(roster, column, options.dates);
  }
  source.stated = column.origin == Origin::stated;
  source.dated = read.dated();
  if (!source.dated && all.front().claim != Claim::chosen)
    take_days_from_rival(roster, all, source);
  const auto overruled_names = [&](const Contender& rival) {
    return rival.claim == Claim::names && rival.read.all(is_marked) && !agree(read, rival.read);
  };
  if (const auto names = std::find_if(all.begin() + 1, all.end(), overruled_names);
      options.times.empty() && names != all.end()) {
    if (source.stated && !names_time_of_sampling(column.title)) {
      refuse(
          "{}: the samples' names hold other times than {} does. Choose with --time-column {} or "
          "--time-column {}",
          roster.place, shown(column.title), shown(roster.columns[names->column].title),
          shown(column.title));
    }
    roster.notes.push_back(fmt::format(
        "The names hold other times than {} does, and were overruled.", shown(column.title)));
  }
  roster.notes.insert(roster.notes.end(), read.notes.begin(), read.notes.end());
  roster.unit = read.unit;
  column.role = Role::time;
  for (SampleColumn& other : roster.columns) {
    const bool overruled = options.sheet && source.stated && other.origin == Origin::table &&
                           other.role == Role::unknown &&
                           (names_time(other.title) || names_day(other.title));
    if (overruled) other.role = Role::time;
  }
  for (std::size_t i = 0; i < roster.size(); ++i) {
    roster.samples[i].label = read.labels[i].value_or(TimeLabel());
    const bool in_doubt = source.stated && !roster.samples[i].label.after.empty();
    roster.samples[i].time = in_doubt ? NAN : read.times[i];
  }
  require_times(roster, column);
  roster.keep([&](std::size_t i) { return !std::isnan(roster.samples[i].time); });
  return source;
}

}  // namespace gpcycle
