#include "io/formats/row_block.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "base/text.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

// A packed block has the delimiter, a byte for each column's kind, and a NUL; then the columns.
constexpr char text_kind = 't';
constexpr char first_precision = '0';

// Rows in rank order lie all over memory. With this many at a time the processor waits for several
// at once, and they are still in its cache for the next column.
constexpr std::size_t rows_in_cache = 256;

void append_text(std::string& out, std::string_view text, char delimiter) {
  const std::string_view start = trimmed(text);
  // Signs alone are strands, as in "-" or "+;+", and can run nothing.
  const bool strands = start.find_first_not_of("+-;,./") == std::string_view::npos;
  const bool formula = !strands && !(start[0] == '-' && parse_number(start)) &&
                       std::string_view("=+-@").find(start[0]) != std::string_view::npos;
  const bool quoted =
      std::ranges::any_of(text, [&](char c) { return c == '"' || (c == ',' && c == delimiter); });
  if (quoted) out += '"';
  if (formula) out += '\'';
  for (const char c : text) {
    if (c == '"') out += c;
    out += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  if (quoted) out += '"';
}

constexpr std::size_t widest_number = 32;

char* put_number(char* out, double value, Column::Precision precision) {
  if (!std::isfinite(value)) return std::copy_n("NA", 2, out);
  const auto shortest = [out](auto number) {
    return fmt::format_to(out, FMT_COMPILE("{}"), number);
  };
  if (precision == Column::Precision::whole) return shortest(static_cast<std::int64_t>(value));
  if (precision == Column::Precision::full) return shortest(value);
  // The shortest text of a float has seven or eight digits, and is much the fastest to find.
  const bool fits_float = value == 0 || (std::abs(value) > 1e-30 && std::abs(value) < 1e30);
  return fits_float ? shortest(static_cast<float>(value)) : fmt::format_to(out, "{:.8g}", value);
}

// Removes it, with its NUL, from the front.
std::string_view take_text(std::string_view& bytes) {
  const std::string_view text = bytes.substr(0, bytes.find('\0'));
  bytes.remove_prefix(text.size() + 1);
  return text;
}

double take_number(std::string_view& bytes) {
  double number = 0;
  std::memcpy(&number, bytes.data(), sizeof number);
  bytes.remove_prefix(sizeof number);
  return number;
}

}  // namespace

RowBlock::RowBlock(const std::vector<Column>& columns, char delimiter)
    : columns_(columns), layout_(1, delimiter), numbers_(columns.size()), texts_(columns.size()) {
  for (const Column& column : columns) {
    layout_ += column.text
                   ? text_kind
                   : static_cast<char>(first_precision + static_cast<int>(column.precision));
  }
  layout_ += '\0';
}

void RowBlock::fetch(std::span<const std::size_t> rows) {
  rows_ = rows.size();
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    texts_[c].clear();
    numbers_[c].resize(columns_[c].text ? 0 : rows_);
  }
  std::array<std::string_view, rows_in_cache> cells;
  for (std::size_t first = 0; first < rows_; first += rows_in_cache) {
    const auto some = rows.subspan(first, std::min(rows_in_cache, rows_ - first));
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!columns_[c].text) {
        std::ranges::transform(some, &numbers_[c][first], std::cref(columns_[c].number));
        continue;
      }
      std::ranges::transform(some, cells.begin(), std::cref(columns_[c].text));
      for (const std::string_view cell : std::span(cells).first(some.size())) {
        std::string& all = texts_[c].append(cell);
        std::replace(all.end() - std::ssize(cell), all.end(), '\0', ' ');
        all += '\0';
      }
    }
  }
}

std::span<const double> RowBlock::numbers(std::size_t column) const { return numbers_[column]; }

std::vector<const char*> RowBlock::texts(std::size_t column) const {
  std::vector<const char*> cells(rows_);
  std::string_view rest = texts_[column];
  std::ranges::generate(cells, [&] { return take_text(rest).data(); });
  return cells;
}

std::string RowBlock::packed() const {
  std::size_t size = layout_.size();
  for (std::size_t c = 0; c < columns_.size(); ++c)
    size += texts_[c].size() + numbers(c).size_bytes();
  std::string bytes;
  bytes.reserve(size);
  bytes += layout_;
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    bytes += texts_[c];
    bytes.append(reinterpret_cast<const char*>(numbers(c).data()), numbers(c).size_bytes());
  }
  return bytes;
}

std::string header_line(const std::vector<Column>& columns, char delimiter) {
  std::string line;
  for (const Column& column : columns) {
    append_text(line, column.name, delimiter);
    line += delimiter;
  }
  line.back() = '\n';
  return line;
}

std::string lines_of(std::string_view packed, std::size_t rows) {
  std::string lines;
  lines.reserve(packed.size() * 5 / 4);
  const std::string_view layout = take_text(packed);
  const char delimiter = layout.front();
  const std::string_view kinds = layout.substr(1);
  std::vector<std::string_view> unread;  // of each column
  for (const char kind : kinds) {
    unread.push_back(packed);
    if (kind != text_kind) packed.remove_prefix(rows * sizeof(double));
    for (std::size_t row = 0; kind == text_kind && row < rows; ++row) take_text(packed);
  }
  std::vector<char> numbers(kinds.size() * (widest_number + 1));
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t c = 0; c < kinds.size();) {
      char* end = numbers.data();
      for (; c < kinds.size() && kinds[c] != text_kind; ++c) {
        end = put_number(end, take_number(unread[c]),
                         static_cast<Column::Precision>(kinds[c] - first_precision));
        *end++ = delimiter;
      }
      lines.append(numbers.data(), end - numbers.data());
      if (c == kinds.size()) break;
      const std::string_view text = take_text(unread[c++]);
      append_text(lines, text.empty() ? "NA" : text, delimiter);
      lines += delimiter;
    }
    lines.back() = '\n';
  }
  return lines;
}

}  // namespace gpcycle
