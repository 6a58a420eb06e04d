#include <zip.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/cells/dates.hpp"
#include "io/cells/grid.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

using pugi::xml_node;
constexpr std::size_t sheet_columns = 16384;

// Some writers put a namespace prefix on every element.
bool named(const char* qualified, std::string_view local) {
  const std::string_view name = qualified;
  return name.substr(name.find(':') + 1) == local;
}

xml_node child(xml_node parent, std::string_view name) {
  return parent.find_child([&](xml_node node) { return named(node.name(), name); });
}

std::string rich_text(xml_node item) {
  std::string text = child(item, "t").text().get();
  for (const xml_node run : item.children()) {
    if (named(run.name(), "r")) text += child(run, "t").text().get();
  }
  return text;
}

// One XML file of the archive; empty if there is none.
struct XmlPart {
  std::string bytes;
  pugi::xml_document document;
  [[nodiscard]] xml_node root() const { return document.document_element(); }
};

class Archive {
 public:
  Archive(const std::string& bytes, std::string name) : name_(std::move(name)) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (zip_) return;
    zip_source_free(source);
    damaged();
  }

  void load(const std::string& path, XmlPart& part) const {
    zip_stat_t entry;
    if (zip_stat(zip_.get(), path.c_str(), ZIP_FL_NOCASE, &entry) != 0) return;
    if (entry.size > limits::sheet_bytes) {
      refuse("{}: a sheet is past the limit of {} bytes, once decompressed. Save it as CSV", name_,
             limits::sheet_bytes);
    }
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(zip_.get(), entry.index, 0), zip_fclose);
    part.bytes.resize(entry.size + 1);
    // Reading on to the end is what checks the CRC.
    if (!file ||
        zip_fread(file.get(), part.bytes.data(), entry.size + 1) !=
            static_cast<zip_int64_t>(entry.size) ||
        zip_fread(file.get(), &part.bytes.back(), 1) != 0) {
      damaged();
    }
    const auto result = part.document.load_buffer_inplace(
        part.bytes.data(), entry.size, pugi::parse_default | pugi::parse_embed_pcdata);
    if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!result) damaged();
  }

  [[noreturn]] void damaged() const {
    refuse("{}: the workbook is truncated or damaged. Save or copy it again", name_);
  }

 private:
  std::string name_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
};

// What a number format makes of a count of days.
enum class Display { number, clock, date };

Display display_of(int id, const std::string& code) {
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return Display::clock;
  if (id >= 14 && id <= 22) return Display::date;
  std::string letters;
  for (std::size_t i = 0; i < code.size(); ++i) {
    const bool literal = code[i] == '"' || (code[i] == '[' && code[i + 1] != 'h');
    if (literal)
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    else if (code[i] == '\\')
      ++i;
    else
      letters += code[i];
  }
  if (letters.find_first_of("dy") != std::string::npos) return Display::date;
  return letters.find('h') != std::string::npos ? Display::clock : Display::number;
}

class Workbook {
 public:
  Workbook(const std::string& bytes, const std::string& name) : name_(name), archive_(bytes, name) {
    XmlPart book;
    XmlPart relations;
    archive_.load("xl/workbook.xml", book);
    archive_.load("xl/_rels/workbook.xml.rels", relations);
    if (book.root().empty()) {
      refuse("{}: a zip archive, but not an .xlsx workbook. Unzip it, or save it as .xlsx", name);
    }
    epoch_1904_ = child(book.root(), "workbookPr").attribute("date1904").as_bool();
    for (const xml_node sheet : child(book.root(), "sheets").children()) {
      const auto id =
          sheet.find_attribute([](auto attribute) { return named(attribute.name(), "id"); });
      const std::string target =
          relations.root().find_child_by_attribute("Id", id.value()).attribute("Target").value();
      titles.emplace_back(sheet.attribute("name").value());
      hidden.push_back(std::string_view(sheet.attribute("state").as_string("visible")) !=
                       "visible");
      paths_.push_back(target.starts_with('/') ? target.substr(1) : "xl/" + target);
    }
    read_strings_and_styles();
  }

  [[nodiscard]] Grid sheet(std::size_t index) const {
    XmlPart part;
    archive_.load(paths_[index], part);
    Grid grid(name_);
    std::size_t line = 0;
    for (const xml_node row : child(part.root(), "sheetData").children()) {
      line = row.attribute("r").as_uint(static_cast<unsigned>(line + 1));
      std::size_t written = 0;
      std::size_t next = 0;
      for (const xml_node cell : row.children()) {
        const std::size_t column = column_of(cell, next);
        if (column < next || column >= sheet_columns) archive_.damaged();
        next = column + 1;
        const std::string text = text_of(cell);
        if (text.empty()) continue;
        for (; written < column; ++written) grid.add_cell("", line);
        grid.add_cell(text, line);
        ++written;
      }
      grid.end_row(line);
    }
    return grid;
  }

  std::vector<std::string> titles;
  std::vector<bool> hidden;

 private:
  void read_strings_and_styles() {
    XmlPart strings;
    archive_.load("xl/sharedStrings.xml", strings);
    for (const xml_node item : strings.root().children()) strings_.push_back(rich_text(item));
    XmlPart styles;
    archive_.load("xl/styles.xml", styles);
    std::map<int, std::string> codes;
    for (const xml_node format : child(styles.root(), "numFmts").children()) {
      codes[format.attribute("numFmtId").as_int()] =
          lowercase(format.attribute("formatCode").value());
    }
    for (const xml_node style : child(styles.root(), "cellXfs").children()) {
      const int id = style.attribute("numFmtId").as_int();
      displays_.push_back(display_of(id, codes[id]));
    }
  }

  static std::size_t column_of(xml_node cell, std::size_t otherwise) {
    std::size_t number = 0;
    for (const char* c = cell.attribute("r").value();
         *c >= 'A' && *c <= 'Z' && number <= sheet_columns; ++c) {
      number = number * 26 + (*c - 'A' + 1);
    }
    return number > 0 ? number - 1 : otherwise;
  }

  [[nodiscard]] std::string text_of(xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text value = child(cell, "v").text();
    if (type == "inlineStr") return rich_text(child(cell, "is"));
    if (value.empty() && !child(cell, "f").empty() && type != "str") {
      refuse("{}, cell {}: a formula that was never calculated. Open the workbook and save it",
             name_, cell.attribute("r").value());
    }
    if (value.empty()) return "";
    if (type == "b") return value.as_bool() ? "TRUE" : "FALSE";
    if (type == "s") {
      if (value.as_uint() >= strings_.size()) archive_.damaged();
      return strings_[value.as_uint()];
    }
    const std::size_t style = cell.attribute("s").as_uint();
    const Display display =
        type == "n" && style < displays_.size() ? displays_[style] : Display::number;
    const double days = display == Display::number ? -1 : value.as_double();
    if (!(days >= 0 && days < 1e6)) return value.get();
    if (display == Display::date) return iso_date(days - (epoch_1904_ ? 24107 : 25569));
    const long seconds = std::lround(days * 86400);
    return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  }

  std::string name_;
  Archive archive_;
  std::vector<std::string> paths_, strings_;
  std::vector<Display> displays_;
  bool epoch_1904_ = false;
};

// A sheet of notes has few columns or rows, and is no rival to the table.
bool holds_table(const Grid& grid) {
  std::size_t wide_rows = 0;
  for (std::size_t row = 0; row < grid.rows() && wide_rows < 2; ++row) {
    wide_rows += grid.filled(row) >= 3 ? 1 : 0;
  }
  return wide_rows == 2;
}

}  // namespace

Grid read_workbook(const std::string& bytes, const std::string& name, const std::string& sheet) {
  const Workbook book(bytes, name);
  if (!sheet.empty()) {
    auto index =
        static_cast<std::size_t>(std::ranges::find(book.titles, sheet) - book.titles.begin());
    for (std::size_t i = 0; i < book.titles.size() && index == book.titles.size(); ++i) {
      if (sheet == std::to_string(i + 1)) index = i;
    }
    if (index < book.titles.size()) return book.sheet(index);
    refuse("{}: there is no sheet {}. Give --sheet one of {}", name, shown(sheet),
           listed(book.titles));
  }
  Grid chosen(name);
  std::vector<std::string> rivals;
  std::size_t used = 0;
  for (std::size_t i = 0; i < book.titles.size(); ++i) {
    if (book.hidden[i]) continue;
    Grid grid = book.sheet(i);
    if (grid.rows() == 0) continue;
    ++used;
    if (holds_table(chosen) && !holds_table(grid)) continue;
    if (holds_table(grid) && !holds_table(chosen)) rivals.clear();
    rivals.push_back(book.titles[i]);
    chosen = std::move(grid);
  }
  if (rivals.size() > 1) {
    refuse("{}: several sheets hold a table: {}. Choose one with --sheet", name, listed(rivals));
  }
  if (used > 1) {
    chosen.notes.push_back(fmt::format("Sheet {} of {} was read, as the only one with a table.",
                                       shown(rivals.front()), name));
  }
  return chosen;
}

}  // namespace gpcycle
