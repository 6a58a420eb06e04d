#include "io/samples/name_parts.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {
namespace {

constexpr auto npos = std::string::npos;

// A word of a name: a stem, a number, or a stem and then a number.
struct Word {
  std::string text;  // as written
  std::string gap;   // what stands before it
  bool after = false;
  std::string stem;  // in lower case
  long number = -1;
  bool explained = false;

  [[nodiscard]] std::string key() const {
    const std::string lower = lowercase(text);
    const bool alleles = lower.size() == 2 && lower[0] == lower[1];  // Aa and aa differ
    return explained ? "" : alleles ? text : lower;
  }
};
using Name = std::vector<Word>;

bool is_replicate_word(std::string_view word) {
  return is_one_of(word, {"rep",   "replicate", "replica", "biorep", "techrep", "br",
                          "tr",    "repeat",    "sample",  "plant",  "lib",     "library",
                          "gsm",   "srr",       "err",     "exp",    "run",     "lane",
                          "batch", "well",      "dish",    "plate",  "sub"}) ||
         is_subject_word(word);
}

bool is_replicate_letter(std::string_view word) {
  return is_one_of(word, {"r", "s", "m", "n", "b", "l", "d"});
}

// Words whose numbers tell conditions or clock genes apart, even if they count from 1.
bool numbers_conditions(std::string_view word) {
  return is_one_of(word,
                   {"cond", "condition", "group", "grp",    "treatment", "trt",    "treat",  "diet",
                    "geno", "genotype",  "line",  "strain", "clone",     "mutant", "allele", "dose",
                    "drug", "stage",     "age",   "week",   "wk",        "month",  "sh",     "si",
                    "sg",   "per",       "cry",   "bmal",   "dec",       "prr",    "elf",    "rve",
                    "lnk",  "sirt",      "phot",  "p",      "e",         "day",    "cycle"});
}

// Signs count as letters, or "Cre+" and "Cre", or "+/-" and "-/-", would be one condition.
bool is_word_part(const std::string& text, std::size_t at) {
  const char c = text[at];
  const char before = at > 0 ? text[at - 1] : ' ';
  const char next = text[at + 1];
  const bool minus =
      c == '-' && (next == '/' || before == '/' || (is_letter(before) && next == '_'));
  const std::size_t unit = text.find_first_not_of("0123456789", at + 1);
  const bool point =
      c == '.' && is_digit(before) && is_digit(next) && unit != npos && is_letter(text[unit]);
  return is_letter(c) || is_digit(c) || c == '+' || c == '\'' || minus || point ||
         static_cast<unsigned char>(c) >= 0x80;
}

Word make_word(std::string text, std::string gap, bool after) {
  Word word{std::move(text), std::move(gap), after};
  const std::string lower = lowercase(word.text);
  const std::size_t split = lower.find_last_not_of("0123456789") + 1;
  const bool numbered = split < lower.size() && lower.size() - split < 18;
  word.stem = numbered ? lower.substr(0, split) : lower;
  if (numbered) word.number = std::stol(lower.substr(split));
  if (const std::size_t end = lower.find_first_not_of("0123456789");
      end != npos && end > 0 && end < 4 && is_one_of(lower.substr(end), {"d", "day"})) {
    word.stem = "day";
    word.number = std::stol(lower);
  }
  // rep1a is a replicate still, and so is repA.
  const std::size_t digit = lower.find_first_of("0123456789");
  const bool lettered = lower.size() > 1 && lower.back() >= 'a' && lower.back() <= 'h';
  const std::string head = lower.substr(0, std::min(digit, lower.size() - 1));
  if (lettered && (is_replicate_word(head) || (head == "r" && digit != npos)) &&
      lower.find_first_not_of("0123456789", head.size()) == lower.size() - 1 &&
      (digit != npos || head.starts_with("rep") || word.text.back() != lower.back())) {
    word.stem = head;
    word.number = lower.back() - 'a' + 1;
  }
  return word;
}

// Where the second word starts in D1R2 or Per2rep1.
std::size_t inner_start(const std::string& text) {
  const std::size_t first = text.find_first_not_of("0123456789", text.find_first_of("0123456789"));
  if (first == npos) return npos;
  const Word tail = make_word(text.substr(first), "", false);
  const bool marked = is_replicate_word(tail.stem) || tail.stem == "r" || tail.stem == "day";
  const std::string head = make_word(text.substr(0, first), "", false).stem;
  const bool photoperiod = head == "l" && tail.stem == "d";
  const bool after_mark = numbers_samples(head) && !photoperiod;
  return tail.number >= 0 && (marked || after_mark) ? first : npos;
}

void add_words(const std::string& text, bool after, Name& name) {
  const std::size_t first = name.size();
  for (std::size_t at = 0, last_end = 0; at < text.size();) {
    std::size_t end = at;
    while (end < text.size() && is_word_part(text, end)) ++end;
    if (end == at) {
      ++at;
      continue;
    }
    end = at + std::min(end - at, inner_start(text.substr(at, end - at)));
    Word word = make_word(text.substr(at, end - at), text.substr(last_end, at - last_end), after);
    last_end = at = end;
    Word* before = name.size() > first ? &name.back() : nullptr;
    const bool lone = word.stem.empty() || (word.text.size() == 1 && is_letter(word.text[0]));
    if (before != nullptr && before->number < 0 && lone &&
        (is_replicate_word(before->stem) || (before->stem == "day" && word.stem.empty()))) {
      before->text += word.gap + word.text;  // "rep 2" is one word
      before->number = word.stem.empty() ? word.number : word.stem[0] - 'a' + 1;
    } else {
      name.push_back(std::move(word));
    }
  }
}

Name words_in(const TimeLabel& label) {
  Name name;
  add_words(label.before, false, name);
  add_words(label.after, true, name);
  return name;
}

bool is_day(const Word& word) {
  return is_one_of(word.stem, {"d", "day"}) && word.number >= 0 && word.number < 1000;
}

// Whether the numbers run on from 1 with few left out. `highest_start` allows a later start.
bool count_off(const std::set<long>& numbers, long highest_start) {
  const long span = *numbers.rbegin() - *numbers.begin() + 1;
  if (*numbers.begin() <= 1) return 2 * span <= 3 * std::ssize(numbers) + 1;
  return *numbers.begin() <= highest_start && span == std::ssize(numbers);
}

// The word of each name, or null, that has one shape and one place among those of that shape.
using Slot = std::vector<Word*>;

std::set<long> numbers_in(const Slot& slot) {
  std::set<long> numbers;
  for (const Word* word : slot) {
    if (word != nullptr) numbers.insert(word->number);
  }
  return numbers;
}

// A replicate's number for a word without a stem of its own: 2, b, ii or 2a. Otherwise -1.
long ordinal(const Word& word, bool roman) {
  if (word.stem.empty()) return word.number;
  const std::string lower = lowercase(word.text);
  constexpr std::array numerals{"i", "ii", "iii", "iv", "v", "vi"};
  const auto* numeral = std::ranges::find(numerals, lower);
  if (roman && numeral != numerals.end()) return numeral - numerals.begin() + 1;
  if (lower.size() == 1 && is_letter(lower[0])) return lower[0] - 'a' + 1;
  const bool lettered =
      lower.size() == 2 && is_digit(lower[0]) && lower[1] >= 'a' && lower[1] <= 'f';
  return lettered ? lower[0] - '0' : -1;
}

class Splitter {
 public:
  Splitter(const std::vector<TimeLabel>& labels, const Levels& times)
      : times_(times), replicates_(labels.size()) {
    for (const TimeLabel& label : labels) {
      names_.push_back(words_in(label));
      within_a_day_ = within_a_day_ && label.value <= 24;
    }
  }

  NameParts split(bool assume) {
    take_days();
    take_subjects();
    take_marked_replicates();
    take_shared_words();
    if (assume) take_counted_words();
    take_serial_words();
    take_shared_words();
    parts_.replicate = varying(replicates_);
    parts_.rest = varying(rest());
    return std::move(parts_);
  }

 private:
  static Cells varying(Cells cells) {
    return level_count(levels_of(cells)) > 1 ? std::move(cells) : Cells();
  }

  // The first word of each name that passes the test, if each has one.
  template <typename Test>
  Slot in_every_name(Test test) {
    Slot slot;
    for (Name& name : names_) {
      const auto found = std::ranges::find_if(
          name, [&](const Word& word) { return !word.explained && test(word); });
      if (found == name.end()) return {};
      slot.push_back(&*found);
    }
    return slot;
  }

  void take_days() {
    // Beside times that run on for days, D2 is a dish.
    Slot slot = in_every_name(
        [&](const Word& word) { return is_day(word) && (within_a_day_ || word.stem == "day"); });
    // DD1, DD2 and DD3 count the days in darkness; LD8 and LD16 do not.
    for (const char* regime : {"dd", "ll", "ld"}) {
      const Slot days =
          in_every_name([&](const Word& word) { return word.stem == regime && word.number >= 0; });
      if (slot.empty() && !days.empty() && within_a_day_ && count_off(numbers_in(days), 5))
        slot = days;
    }
    for (Word* word : slot) {
      parts_.day.push_back(std::to_string(word->number));
      word->explained = true;
    }
    parts_.day = varying(std::move(parts_.day));
  }

  void take_subjects() {
    const Slot slot = in_every_name([](const Word& word) {
      return word.number >= 0 &&
             (is_subject_word(word.stem) || is_one_of(word.stem, {"sub", "p", "s"}));
    });
    const auto differs = [&](const Word* word) { return word->stem != slot.front()->stem; };
    const auto numbers = numbers_in(slot);
    if (numbers.size() < 2 || 2 * numbers.size() > slot.size() ||
        std::ranges::any_of(slot, differs))
      return;
    // P7 and P21 are ages or passages, unless they count from 1.
    if (slot.front()->stem == "p" && (numbers.size() < 3 || !count_off(numbers, 1))) return;
    for (Word* word : slot) {
      parts_.subject.push_back(word->stem + std::to_string(word->number));
      word->explained = true;
    }
  }

  // A word or a letter marks replicates unless others take its place: M1 and F1 are sexes, mouse1
  // and rat1 species. A letter must also count them off, as those of B73 and B104 do not.
  void take_marked_replicates() {
    struct Marked {
      Cells tags;
      std::set<long> numbers;
    };
    std::map<std::string, Marked> stems;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      for (const Word& word : names_[i]) {
        if (word.explained || word.number < 0) continue;
        if (word.stem.size() != 1 && !is_replicate_word(word.stem)) continue;
        Marked& marked = stems[word.stem];
        marked.tags.resize(names_.size());
        marked.tags[i] += word.text;
        marked.numbers.insert(word.number);
      }
    }
    const auto in_some = [](const Marked& marked) {
      return std::ranges::count(marked.tags, "") > 0;
    };
    const auto rivals = [&](auto is_of_the_kind) {
      return std::ranges::count_if(stems, [&](const auto& each) {
               return is_of_the_kind(each.first) && in_some(each.second);
             }) > 1;
    };
    const bool rival_letters = rivals([](const std::string& stem) { return stem.size() == 1; });
    const bool rival_subjects = rivals(is_subject_word);
    for (const auto& [stem, marked] : stems) {
      const bool counts = count_off(marked.numbers, 12) || marked.numbers.size() >= 4 ||
                          mostly_at_one_time(levels_of(marked.tags));
      const bool rivalled =
          in_some(marked) &&
          (stem.size() == 1 ? rival_letters : rival_subjects && is_subject_word(stem));
      if (rivalled || (stem.size() == 1 && !(is_replicate_letter(stem) && counts))) continue;
      for (Name& name : names_) {
        for (Word& word : name)
          word.explained = word.explained || (word.stem == stem && word.number >= 0);
      }
      says_replicate_ = says_replicate_ || stem.starts_with("rep");
      add_replicates(marked.tags);
    }
  }

  // Tags that each belong to one time, such as serial numbers, are left out of the table.
  void add_replicates(const Cells& tags) {
    const Levels levels = levels_of(tags);
    if (level_count(levels) < 2 || mostly_at_one_time(levels)) return;
    for (std::size_t i = 0; i < tags.size(); ++i) {
      replicates_[i] += (replicates_[i].empty() || tags[i].empty() ? "" : "_") + tags[i];
    }
  }

  [[nodiscard]] bool mostly_at_one_time(const Levels& levels) const {
    std::vector<std::set<std::size_t>> times(level_count(levels));
    for (std::size_t i = 0; i < levels.size(); ++i) times[levels[i]].insert(times_[i]);
    const auto single = [&](std::size_t level) { return times[level].size() == 1; };
    return 2 * std::ranges::count_if(levels, single) > std::ssize(levels);
  }

  void take_shared_words() {
    std::map<std::string, std::set<std::size_t>> holders;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      for (const Word& word : names_[i]) holders[word.key()].insert(i);
    }
    for (Name& name : names_) {
      // The 1 of "Col-1_ZT0_1" is in every name, but the second 1 is a replicate.
      std::map<std::string, int> seen;
      for (Word& word : name) {
        const std::string key = word.key();
        if (holders[key].size() == names_.size() && seen[key]++ == 0) word.explained = true;
      }
    }
  }

  // Slots are counted from the end of each side, since conditions differ in length at the start.
  template <typename Test>
  std::vector<Slot> slots(bool after, Test test) {
    std::vector<Slot> all;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      std::size_t place = 0;
      for (auto word = names_[i].rbegin(); word != names_[i].rend(); ++word) {
        if (word->explained || word->after != after || !test(*word)) continue;
        if (place == all.size()) all.emplace_back(names_.size(), nullptr);
        all[place++][i] = &*word;
      }
    }
    return all;
  }

  void take_counted_words() {
    const bool roman = std::ranges::any_of(names_, [](const Name& name) {
      return std::ranges::any_of(name, [](const Word& word) { return word.key() == "ii"; });
    });
    for (const bool after : {true, false}) {
      const auto number = [](const Word& word) { return word.stem.empty(); };
      const auto letter = [&](const Word& word) {
        return after && !number(word) && ordinal(word, roman) >= 0;
      };
      std::vector<Slot> lone = slots(after, number);
      const std::vector<Slot> letters = slots(after, letter);
      const bool ends_in_a_letter = !names_.front().empty() && letter(names_.front().back());
      lone.insert(ends_in_a_letter ? lone.begin() : lone.end(), letters.begin(), letters.end());
      for (const Slot& slot : lone) take_if_counted(slot, after, roman);
      const auto glued = [](const Word& word) { return word.number >= 0 && !word.stem.empty(); };
      for (const Slot& slot : slots(after, glued)) take_numbers_if_counted(slot);
    }
  }

  // Once something numbers the replicates, a second count across them may be of conditions.
  [[nodiscard]] bool is_second_count(const Levels& levels) const {
    const Levels known = levels_of(replicates_);
    return level_count(known) > 1 && !determines(crossed(known, times_), levels);
  }

  void take_if_counted(const Slot& slot, bool after, bool roman) {
    Cells tags(slot.size());
    std::set<long> numbers;
    std::set<std::size_t> widths;
    bool digits = true;
    bool replaced = false;  // by a word, as in ZT4_A, ZT4_B and ZT4_control
    for (std::size_t i = 0; i < slot.size(); ++i) {
      if (slot[i] == nullptr) {
        replaced = replaced || std::ranges::any_of(names_[i], [](const Word& word) {
                     return word.after && !word.explained;
                   });
        continue;
      }
      tags[i] = slot[i]->text;
      numbers.insert(ordinal(*slot[i], roman));
      widths.insert(tags[i].size());
      digits = digits && slot[i]->stem.empty();
    }
    const bool whole = std::ranges::count(slot, nullptr) == 0;
    const Levels levels = levels_of(tags);
    // Numbers of animals or dates are long and of one length; doses are round.
    const bool identifiers = digits && widths.size() == 1 && *widths.begin() >= 3 &&
                             std::ranges::any_of(numbers, [](long n) { return n % 50 != 0; });
    const long highest_start = digits && numbers.size() >= 3 ? 1000 : digits || !whole ? 3 : 1;
    const bool counted = (identifiers || count_off(numbers, highest_start)) &&
                         (whole || (after && (digits || !replaced))) &&
                         ((digits && after && !says_replicate_) || !is_second_count(levels));
    if (!counted && !(whole && mostly_at_one_time(levels))) return;
    for (Word* word : slot) {
      if (word != nullptr) word->explained = true;
    }
    add_replicates(tags);
  }

  // WT1, WT2, KO1 and KO2 are two conditions, each twice.
  void take_numbers_if_counted(const Slot& slot) {
    if (std::ranges::count(slot, nullptr) > 0) return;
    Cells tags;
    std::map<std::string, std::set<long>> by_stem;
    for (const Word* word : slot) {
      tags.push_back(std::to_string(word->number));
      by_stem[word->stem].insert(word->number);
    }
    const auto counts = [](const auto& each) {
      const auto& [stem, numbers] = each;
      return !numbers_conditions(stem) && std::ranges::none_of(stem, is_digit) &&
             count_off(numbers, stem.size() > 1 ? 12 : 1);
    };
    const auto several = [](const auto& each) { return each.second.size() > 1; };
    const Levels levels = levels_of(tags);
    if (!mostly_at_one_time(levels)) {
      if (!std::ranges::all_of(by_stem, counts) || std::ranges::none_of(by_stem, several) ||
          is_second_count(levels)) {
        return;
      }
      parts_.assumed = slot.back()->text;
    }
    for (Word* word : slot) {
      word->text.resize(word->stem.size());
      word->number = -1;
    }
    add_replicates(tags);
  }

  // Words that each belong to one time name samples, not conditions, if most samples have one.
  void take_serial_words() {
    std::map<std::string, std::set<std::size_t>> times;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      for (const Word& word : names_[i]) times[word.key()].insert(times_[i]);
    }
    const auto serial = [&](const Word& word) {
      return !word.explained && times[word.key()].size() == 1;
    };
    const auto holders = std::ranges::count_if(
        names_, [&](const Name& name) { return std::ranges::any_of(name, serial); });
    if (4 * holders <= 3 * std::ssize(names_)) return;
    for (Name& name : names_) {
      for (Word& word : name) word.explained = word.explained || serial(word);
    }
  }

  // Spelt as it first was, whatever the case and punctuation of later names.
  [[nodiscard]] Cells rest() const {
    std::map<std::string, std::string> spellings;
    Cells cells;
    for (const Name& name : names_) {
      std::string text;
      std::string key;
      for (std::size_t w = 0; w < name.size(); ++w) {
        if (name[w].explained) continue;
        const bool adjoins = w > 0 && !name[w - 1].explained && name[w - 1].after == name[w].after;
        text += (text.empty() ? "" : adjoins ? name[w].gap : "_") + name[w].text;
        key += name[w].key() + ' ';
      }
      cells.push_back(spellings.try_emplace(key, text).first->second);
    }
    return cells;
  }

  const Levels& times_;
  std::vector<Name> names_;
  bool within_a_day_ = true;
  bool says_replicate_ = false;
  Cells replicates_;
  NameParts parts_;
};

}  // namespace

NameParts split_names(const std::vector<TimeLabel>& labels, const Levels& times, bool assume) {
  return Splitter(labels, times).split(assume);
}

TimeLabel without_time(const std::string& name) {
  constexpr std::size_t longest = 500;
  std::size_t end = 0;
  while (end < name.size() && is_word_part(name, end)) ++end;
  const std::string first = lowercase(name.substr(0, end));
  if (is_replicate_word(first) || first == "day") end = 0;
  TimeLabel label;
  label.before = name.substr(0, std::min(end, longest));
  label.after = name.substr(end, longest);
  return label;
}

std::string shape_of(std::string_view name) {
  std::string shape;
  for (const char c : name) {
    if (!is_digit(c) || !shape.ends_with('0')) shape += is_digit(c) ? '0' : c;
  }
  return shape;
}

bool mentions_a_day(const TimeLabel& label) { return std::ranges::any_of(words_in(label), is_day); }

bool numbers_samples(std::string_view word) {
  return is_replicate_word(word) || is_replicate_letter(word) || word == "p" || word == "day";
}

}  // namespace gpcycle
