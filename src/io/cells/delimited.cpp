#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "io/cells/grid.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

// Splits text into cells, as RFC 4180 has it and as R and spreadsheets bend it.
class Splitter {
 public:
  Splitter(std::string_view text, char delimiter, Grid& grid)
      : text_(text), delimiter_(delimiter), grid_(grid) {}

  /// With `forgiving`, a quote that does not close on its own line is an ordinary character.
  void split(std::size_t first_line, bool forgiving) {
    for (line_ = first_line; at_ < text_.size(); ++line_, ++at_) {
      const std::size_t start = line_;
      const bool one_line = forgiving || starts_comment(text_.substr(at_, 16));
      skip_padding();
      while (true) {
        grid_.add_cell(next_cell(one_line), start);
        if (at_line_end()) break;
        ++at_;
        skip_padding();
        if (delimiter_ == ' ' && at_line_end()) break;
      }
      grid_.end_row(start);
    }
  }

 private:
  [[nodiscard]] bool at_line_end() const { return at_ >= text_.size() || text_[at_] == '\n'; }

  [[nodiscard]] bool ends_cell(std::size_t at) const {
    if (at >= text_.size()) return true;
    return text_[at] == delimiter_ || text_[at] == '\n' || (delimiter_ == ' ' && text_[at] == '\t');
  }

  void skip_padding() {
    while (at_ < text_.size() &&
           (text_[at_] == ' ' || (text_[at_] == '\t' && delimiter_ != '\t'))) {
      ++at_;
    }
  }

  std::string_view next_cell(bool one_line) {
    const std::size_t start = at_;
    if (text_.substr(at_).starts_with('"') && read_quoted(one_line)) return unquoted_;
    while (!ends_cell(at_)) ++at_;
    return text_.substr(start, at_ - start);
  }

  // False if the quote turns out not to enclose the whole cell.
  bool read_quoted(bool one_line) {
    unquoted_.clear();
    std::size_t lines = 0;
    std::size_t i = at_ + 1;
    for (; i < text_.size() && unquoted_.size() <= limits::cell_bytes; ++i) {
      const char c = text_[i];
      const bool before_quote = i + 1 < text_.size() && text_[i + 1] == '"';
      if (c == '\n' && one_line) return false;
      lines += c == '\n' ? 1 : 0;
      if (before_quote && (c == '"' || (c == '\\' && !ends_cell(i + 2)))) {
        unquoted_ += text_[++i];
      } else if (c == '"') {
        break;
      } else {
        unquoted_ += c;
      }
    }
    const bool closed = i < text_.size() && text_[i] == '"';
    for (++i; !ends_cell(i) && text_[i] == ' ';) ++i;
    if (closed && ends_cell(i)) {
      at_ = i;
      line_ += lines;
      return true;
    }
    if (one_line || (closed && lines == 0)) return false;
    refuse(
        "{}, line {}: a quote opens here and does not close within the limit of {} bytes for "
        "a cell. Close or remove it",
        grid_.name, line_, limits::cell_bytes);
  }

  std::string_view text_;
  char delimiter_;
  Grid& grid_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::string unquoted_;
};

// Checks the limits before any cell is stored, and returns the first lines that are not comments.
std::string survey(std::string_view text, const std::string& name) {
  std::string sample;
  std::size_t rows = 0;
  for (std::size_t start = 0, number = 1; start < text.size(); ++number) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text.substr(start, end - start);
    start = end + 1;
    if (line.size() > limits::line_bytes) {
      refuse("{}, line {}: past the limit of {} bytes for a line. Put the genes in rows", name,
             number, limits::line_bytes);
    }
    if (line.empty() || starts_comment(line)) continue;
    if (++rows > limits::genes + 1) {
      refuse("{}, line {}: past the limit of {} genes or rows. Split the table", name, number,
             limits::genes);
    }
    if (rows <= 100 && (rows <= 4 || sample.size() < limits::cell_bytes)) {
      sample.append(line).push_back('\n');
    }
  }
  return sample;
}

// How well a delimiter splits the sample.
struct Trial {
  char delimiter;
  bool splits = false;  // most rows come apart
  std::size_t numbers = 0;
  std::size_t agreeing_rows = 0;
  bool all_agree = false;
  std::size_t rivals = 0;  // cells that are no numbers and hold another delimiter
};

Trial try_delimiter(std::string_view sample, char delimiter) {
  Trial trial{delimiter};
  Grid grid("");
  try {
    Splitter(sample, delimiter, grid).split(1, true);
  } catch (const std::invalid_argument&) {
    return trial;  // an overlong cell: a long line that this delimiter does not split
  }
  std::map<std::size_t, std::size_t> widths;
  std::size_t split_rows = 0;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    if (grid.width(row) < 2) continue;
    ++split_rows;
    trial.agreeing_rows = std::max(trial.agreeing_rows, ++widths[grid.width(row)]);
    for (std::size_t column = 0; column < std::min<std::size_t>(grid.width(row), 200); ++column) {
      const std::string_view cell = grid.cell(row, column);
      const bool number = looks_numeric(cell);
      trial.numbers += number ? 1 : 0;
      trial.rivals += !number && cell.find_first_of(",;|") != npos ? 1 : 0;
    }
  }
  trial.all_agree = trial.agreeing_rows == grid.rows();
  trial.splits = split_rows > 0 && 2 * split_rows >= grid.rows();
  return trial;
}

char find_delimiter(std::string_view sample) {
  Trial best = try_delimiter(sample, '\t');
  if (best.splits) return '\t';
  for (const char delimiter : {';', ',', '|'}) {
    if (sample.find(delimiter) == npos) continue;
    const Trial trial = try_delimiter(sample, delimiter);
    if (trial.splits && (!best.splits || std::pair(trial.numbers, trial.agreeing_rows) >
                                             std::pair(best.numbers, best.agreeing_rows))) {
      best = trial;
    }
  }
  // Spaces also stand inside descriptions, so they must split more evenly, or find far more
  // numbers.
  const Trial spaces = try_delimiter(sample, ' ');
  if (best.all_agree && spaces.rivals >= spaces.numbers) return best.delimiter;
  const bool better =
      spaces.agreeing_rows > best.agreeing_rows
          ? 2 * spaces.numbers > best.numbers
          : spaces.numbers > 2 * best.numbers && spaces.agreeing_rows + 1 >= best.agreeing_rows;
  return spaces.splits && (!best.splits || better) ? ' ' : best.delimiter;
}

}  // namespace

Grid split_delimited(std::string_view text, const std::string& name) {
  Grid grid(name);
  std::size_t first_line = 1;
  if (text.starts_with("sep=") && text.find('\n') == 5) {  // Excel's hint
    grid.delimiter = text[4];
    text.remove_prefix(6);
    first_line = 2;
  }
  const std::string sample = survey(text, name);
  if (grid.delimiter == 0) grid.delimiter = find_delimiter(sample);
  grid.reserve(text.size());
  Splitter(text, grid.delimiter, grid).split(first_line, false);
  return grid;
}

}  // namespace gpcycle
