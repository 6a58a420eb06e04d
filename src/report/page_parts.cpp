#include "report/page_parts.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_listed = 60'000;
constexpr std::size_t most_text_bytes = 5'000'000;

// The last few, since --annotation adds its columns after the table's own.
std::span<const TextColumn> shown_annotation(const Catalogue& catalogue) {
  return std::span(catalogue.annotation)
      .last(std::min<std::size_t>(catalogue.annotation.size(), 4));
}

std::string_view brief(std::string_view text) { return text == "NA" ? "" : first_bytes(text, 120); }

}  // namespace

std::string items(const std::vector<std::string>& texts) {
  std::string markup;
  for (const std::string& text : texts) markup += fmt::format("<li>{}</li>", escaped(text));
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
void fill(const PageWriter& write, std::string_view text,
          const std::map<std::string_view, std::string>& fields) {
  for (std::size_t open = 0; (open = text.find("{{")) != std::string_view::npos;) {
    const std::size_t close = text.find("}}", open);
    write(text.substr(0, open));
    write(fields.at(text.substr(open + 2, close - open - 2)));
    text.remove_prefix(close + 2);
  }
  write(text);
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t in = 0, out = 0; in < bytes.size(); in += 3, out += 4) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - in);
    unsigned group = 0;
    for (std::size_t i = 0; i < count; ++i)
      group |= unsigned{static_cast<unsigned char>(bytes[in + i])} << (16 - 8 * i);
    for (std::size_t i = 0; i <= count; ++i) text[out + i] = digits[(group >> (18 - 6 * i)) & 63U];
  }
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

json::Members text_columns(const Catalogue& catalogue, const std::vector<std::size_t>& genes,
                           const std::function<Status(std::size_t)>& status_of) {
  const auto annotation = [&](const TextColumn& column) {
    return json::object(
        {{"name", json::of(column.name)}, {"cells", json::array(genes, [&](std::size_t gene) {
                                             return json::of(brief(column.cells[gene]));
                                           })}});
  };
  std::map<std::string_view, std::vector<std::size_t>> unfitted;
  for (std::size_t row = 0; row < genes.size(); ++row) {
    const Status status = status_of(genes[row]);
    if (status != Status::ok) unfitted[name_of(status)].push_back(row);
  }
  json::Members reasons;
  for (const auto& [reason, rows] : unfitted) reasons.emplace_back(reason, json::array(rows));
  return {
      {"ids", json::array(genes, [&](std::size_t gene) { return json::of(catalogue.ids[gene]); })},
      {"annotation", json::array(shown_annotation(catalogue), annotation)},
      {"reasons", json::object(reasons)}};
}

}  // namespace gpcycle
