#include "io/cells/dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "base/errors.hpp"
#include "io/cells/clock.hpp"

namespace gpcycle {
namespace {

namespace chrono = std::chrono;
constexpr std::array orders{DateOrder::day_first, DateOrder::month_first, DateOrder::year_first};

// From 1, among names that may be cut to three letters or more; 0 if it is none of them.
int place_among(const std::string& word, std::initializer_list<std::string_view> names) {
  const auto* found = std::ranges::find_if(
      names, [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

// The parts of a date as they were written.
struct Fields {
  std::vector<std::string> numbers;
  int month = 0;  // if it was a word
  bool month_leads = false;
  std::string marks;
};

std::optional<Fields> fields_of(const std::string& text) {
  Fields fields;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    const auto kind = is_digit(text[at]) ? is_digit : is_letter;
    while (kind(text[end])) ++end;
    const std::string run = text.substr(at, end - at);
    const int month =
        place_among(run, {"january", "february", "march", "april", "may", "june", "july", "august",
                          "september", "october", "november", "december"});
    if (run.empty()) {
      fields.marks += text[end++];
    } else if (is_digit(run[0]) && run.size() <= 4 && run.size() != 3) {
      fields.numbers.push_back(run);
    } else if (month > 0 && fields.month == 0) {
      fields.month = month;
      fields.month_leads = fields.numbers.empty();
    } else if (place_among(run, {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday",
                                 "sunday"}) > 0) {
      while (text[end] == ',' || text[end] == ' ') ++end;
    } else if (!is_one_of(run, {"st", "nd", "rd", "th"})) {
      return std::nullopt;
    }
  }
  if (fields.marks.find_first_not_of("-/., ") != npos) return std::nullopt;
  return fields;
}

std::optional<double> days_of(const std::string& year, int month, int day) {
  if (year.size() < 2) return std::nullopt;
  const int written = std::stoi(year);
  const int century = year.size() == 4 ? 0 : written < 50 ? 2000 : 1900;
  const chrono::year_month_day date{chrono::year(century + written),
                                    chrono::month(std::min(month, 13)),
                                    chrono::day(std::min(day, 32))};
  if (!date.ok()) return std::nullopt;
  return static_cast<double>(chrono::sys_days(date).time_since_epoch().count());
}

std::optional<double> day_of(const Fields& fields, DateOrder order) {
  constexpr int mid_month = 15;
  const auto& numbers = fields.numbers;
  const auto value = [&](std::size_t i) { return std::stoi(numbers[i]); };
  const auto is_year = [&](std::size_t i) { return numbers[i].size() == 4; };
  if (fields.month > 0 && numbers.size() == 2) {
    return is_year(0) ? days_of(numbers[0], fields.month, value(1))
                      : days_of(numbers[1], fields.month, value(0));
  }
  if (fields.month > 0) {
    const bool month_and_year =
        numbers.size() == 1 && (is_year(0) || (fields.month_leads && fields.marks == "-"));
    return month_and_year ? days_of(numbers[0], fields.month, mid_month) : std::nullopt;
  }
  if (numbers.size() == 2 && is_one_of(fields.marks, {"-", "/"}) && is_year(0) != is_year(1)) {
    const std::size_t year = is_year(0) ? 0 : 1;
    // 0800-1 and 1400-2 are times of day with a replicate.
    if (value(year) < (numbers[1 - year].size() == 1 ? 1700 : 1000)) return std::nullopt;
    return days_of(numbers[year], value(1 - year), mid_month);
  }
  if (numbers.size() != 3 || !is_one_of(fields.marks, {"--", "//", ".."})) return std::nullopt;
  if (is_year(0) || order == DateOrder::year_first) return days_of(numbers[0], value(1), value(2));
  return order == DateOrder::month_first ? days_of(numbers[2], value(0), value(1))
                                         : days_of(numbers[2], value(1), value(0));
}

// The widest gap over the usual one.
double unevenness(const std::vector<std::optional<double>>& dates) {
  std::vector<double> days;
  for (const auto& date : dates) {
    if (date) days.push_back(*date);
  }
  std::ranges::sort(days);
  std::vector<double> gaps;
  for (std::size_t i = 1; i < days.size(); ++i) {
    if (days[i] > days[i - 1]) gaps.push_back(days[i] - days[i - 1]);
  }
  std::ranges::sort(gaps);
  return gaps.empty() ? 1 : gaps.back() / gaps[(gaps.size() - 1) / 2];
}

// Dots go with the day first, and only dashes with a short year first.
bool is_customary(DateOrder order, std::string_view example) {
  const char mark = example[std::min(example.find_first_of("-/."), example.size() - 1)];
  return order == DateOrder::day_first || mark == '-' ||
         (order == DateOrder::month_first && mark != '.');
}

}  // namespace

std::optional<double> parse_date(std::string_view text, DateOrder order) {
  if (text.size() < 6 || text.size() > 60) return std::nullopt;
  std::string date = lowercase(text);
  std::string clock;
  if (std::size_t start = date.find(':'); start != npos) {
    while (start > 0 && is_digit(date[start - 1])) --start;
    clock = date.substr(start);
    date.erase(start);
    if (date.ends_with('t')) date.pop_back();
    date.erase(date.find_last_not_of(" ,_") + 1);
  }
  const auto fields = fields_of(date);
  const auto day = fields ? day_of(*fields, order) : std::nullopt;
  if (!day || clock.empty()) return day;
  const auto hours = time_of_day(clock);
  return hours ? std::optional(*day + *hours / 24) : std::nullopt;
}

bool looks_like_date(std::string_view text) {
  return std::ranges::any_of(orders,
                             [&](DateOrder order) { return parse_date(text, order).has_value(); });
}

Dates read_dates(const std::vector<std::string>& texts, DateOrder order, const std::string& place) {
  const auto read = [&](DateOrder tried) {
    Dates dates;
    for (const std::string& text : texts) dates.days.push_back(parse_date(text, tried));
    return dates;
  };
  const auto example = std::ranges::find_if(texts, looks_like_date);
  if (order != DateOrder::unknown || example == texts.end()) return read(order);

  struct Trial {
    std::ptrdiff_t unread;
    bool unusual;
    double unevenness;
    Dates dates;
  };
  std::vector<Trial> trials;
  for (const DateOrder tried : orders) {
    Dates dates = read(tried);
    if (std::ranges::any_of(trials, [&](const Trial& t) { return t.dates.days == dates.days; })) {
      continue;
    }
    trials.push_back({std::ranges::count(dates.days, std::optional<double>()),
                      !is_customary(tried, *example), unevenness(dates.days), std::move(dates)});
  }
  std::ranges::sort(trials, {}, [](const Trial& trial) {
    return std::tuple(trial.unread, trial.unusual, trial.unevenness);
  });
  Trial& best = trials.front();
  if (trials.size() == 1 || trials[1].unread > best.unread || trials[1].unusual != best.unusual) {
    return std::move(best.dates);
  }
  const std::size_t differing =
      std::ranges::mismatch(best.dates.days, trials[1].dates.days).in1 - best.dates.days.begin();
  const auto day = [&](const Trial& trial) {
    return iso_date(std::floor(trial.dates.days[differing].value_or(0)));
  };
  if (trials[1].unevenness < 3 * best.unevenness) {
    refuse("{}: the date {} could be {} or {}. Say which with --dates dmy, mdy or ymd", place,
           shown(texts[differing]), day(best), day(trials[1]));
  }
  best.dates.note = fmt::format(
      "The date {} was read as {}, which spaces the dates evenly; --dates overrides that.",
      shown(texts[differing]), day(best));
  return std::move(best.dates);
}

}  // namespace gpcycle
