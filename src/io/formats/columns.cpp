#include "io/formats/columns.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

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

void append_number(std::string& out, double value, Column::Precision precision) {
  if (!std::isfinite(value)) {
    out += "NA";
    return;
  }
  std::array<char, 32> digits{};
  const auto shortest = [&](auto number) {
    out.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), number));
  };
  // The shortest text of a float has seven or eight digits, and is much the fastest to find.
  const bool fits_float = value == 0 || (std::abs(value) > 1e-30 && std::abs(value) < 1e30);
  if (precision == Column::Precision::whole) {
    shortest(static_cast<std::int64_t>(value));
  } else if (precision == Column::Precision::full) {
    shortest(value);
  } else if (fits_float) {
    shortest(static_cast<float>(value));
  } else {
    out += fmt::format("{:.8g}", value);
  }
}

}  // namespace

char delimiter_for(const fs::path& path) { return path.extension() == ".csv" ? ',' : '\t'; }

void write_delimited(PendingFile& file, const std::vector<Column>& columns,
                     std::span<const std::size_t> rows, char delimiter) {
  std::string out;
  for (const Column& column : columns) {
    append_text(out, column.name, delimiter);
    out += delimiter;
  }
  out.back() = '\n';
  // Rows in rank order lie all over memory. Fetching a column of a block at a time lets the
  // processor wait for many of them at once.
  const std::size_t block = std::clamp<std::size_t>(10'000 / columns.size(), 1, 256);
  std::vector<double> numbers(block * columns.size());
  std::vector<std::string_view> texts(numbers.size());
  for (; !rows.empty(); rows = rows.subspan(std::min(block, rows.size()))) {
    const auto some = rows.first(std::min(block, rows.size()));
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (columns[c].text) {
        std::ranges::transform(some, &texts[c * block], std::cref(columns[c].text));
      } else {
        std::ranges::transform(some, &numbers[c * block], std::cref(columns[c].number));
      }
    }
    for (std::size_t i = 0; i < some.size(); ++i) {
      for (std::size_t c = 0, at = i; c < columns.size(); ++c, at += block) {
        if (columns[c].text) {
          append_text(out, texts[at].empty() ? "NA" : texts[at], delimiter);
        } else {
          append_number(out, numbers[at], columns[c].precision);
        }
        out += delimiter;
      }
      out.back() = '\n';
    }
    if (out.size() < 500'000) continue;
    file.write(out);
    out.clear();
  }
  file.write(out);
}

void write_table(const fs::path& path, const std::vector<Column>& columns, std::size_t rows) {
  PendingFile file(path);
  write_delimited(file, columns, first_rows(rows), delimiter_for(path));
  file.publish();
}

void write_datasets(const hdf5::Group& group, const std::vector<Column>& columns,
                    std::span<const std::size_t> rows) {
  std::vector<double> numbers(rows.size());
  for (const Column& column : columns) {
    std::string name = column.name == "." ? "_" : column.name;
    std::ranges::replace(name, '/', '_');  // a slash would name a group
    while (group.has(name)) name += '_';
    if (column.text) {
      std::vector<std::string> texts;
      texts.reserve(rows.size());
      for (const std::size_t row : rows) texts.emplace_back(column.text(row));
      group.add(name, texts);
      continue;
    }
    std::ranges::transform(rows, numbers.begin(), std::cref(column.number));
    if (column.precision != Column::Precision::whole) {
      group.add(name, numbers);
      continue;
    }
    std::vector<std::int64_t> wholes(rows.size());
    std::ranges::transform(numbers, wholes.begin(), [](double value) {
      return std::isnan(value) ? -1 : static_cast<std::int64_t>(value);
    });
    group.add(name, wholes);
  }
}

}  // namespace gpcycle
