#include "report/page_parts.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <nlohmann/json.hpp>

#include "io/system/bytes.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_listed = 60'000;
constexpr std::size_t most_text_bytes = 5'000'000;

// The last few, since --annotation adds its columns after the table's own.
std::span<const TextColumn> shown_annotation(const Catalogue& catalogue) {
  return std::span(catalogue.annotation)
      .last(std::min<std::size_t>(catalogue.annotation.size(), 4));
}

std::string brief(const std::string& text) { return text == "NA" ? "" : text.substr(0, 120); }

}  // namespace

std::string items(const std::vector<std::string>& texts) {
  std::string markup;
  for (const std::string& text : texts)
    markup += fmt::format("<li>{}</li>", escaped(as_utf8(text)));
  return markup;
}

std::string figures(std::span<const Figure> list) {
  std::string markup;
  for (const Figure& figure : list) {
    markup += fmt::format("<figure><h3>{}</h3>{}<figcaption>{}</figcaption></figure>",
                          escaped(figure.title), figure.svg, escaped(figure.caption));
  }
  return markup;
}

// One pass over the template, so that what is filled in is never searched for fields itself.
void fill(PendingFile& file, std::string_view text,
          const std::map<std::string_view, std::string>& fields) {
  for (std::size_t open = 0; (open = text.find("{{")) != std::string_view::npos;) {
    const std::size_t close = text.find("}}", open);
    file.write(text.substr(0, open));
    file.write(fields.at(text.substr(open + 2, close - open - 2)));
    text.remove_prefix(close + 2);
  }
  file.write(text);
}

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '\0');
  EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()),
                  reinterpret_cast<const unsigned char*>(bytes.data()),
                  static_cast<int>(bytes.size()));
  return text;
}

std::vector<std::size_t> listed_genes(const Catalogue& catalogue,
                                      std::span<const std::size_t> order) {
  std::vector<std::size_t> genes;
  std::size_t bytes = 0;
  for (const std::size_t gene : order) {
    if (genes.size() == most_listed || bytes > most_text_bytes) break;
    genes.push_back(gene);
    bytes += catalogue.ids[gene].size();
    for (const TextColumn& column : shown_annotation(catalogue))
      bytes += brief(column.cells[gene]).size();
  }
  return genes;
}

Json text_columns(const Catalogue& catalogue, const std::vector<std::size_t>& genes,
                  const std::function<Status(std::size_t)>& status_of) {
  const auto cells = [&](auto text) {
    Json list = Json::array();
    for (const std::size_t gene : genes) list.push_back(text(gene));
    return list;
  };
  Json json{{"ids", cells([&](std::size_t gene) { return catalogue.ids[gene]; })},
            {"annotation", Json::array()},
            {"reasons", Json::object()}};
  for (const TextColumn& column : shown_annotation(catalogue)) {
    json["annotation"].push_back({{"name", column.name}, {"cells", cells([&](std::size_t gene) {
                                                            return brief(column.cells[gene]);
                                                          })}});
  }
  Json& reasons = json["reasons"];
  for (std::size_t row = 0; row < genes.size(); ++row) {
    const Status status = status_of(genes[row]);
    if (status != Status::ok) reasons[std::string(name_of(status))].push_back(row);
  }
  return json;
}

std::string for_a_script(std::string_view json) {
  std::string safe;
  for (const char c : json) c == '<' ? safe += "\\u003c" : safe += c;
  return safe;
}

}  // namespace gpcycle
