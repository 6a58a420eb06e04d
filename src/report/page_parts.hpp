#pragma once

#include <map>

#include "report/json.hpp"
#include "report/overview.hpp"

// What the pages of a run and of a comparison are both made of.
namespace gpcycle {

/// Takes a page's text, a piece at a time.
using PageWriter = std::function<void(std::string_view)>;

/// The last part of a path.
inline std::string file_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

/// Each text in an li element, and each figure in a figure element.
std::string items(const std::vector<std::string>& texts);
std::string figures(std::span<const Figure> list);

/// Writes a template with each {{field}} filled in.
void fill(const PageWriter& write, std::string_view text,
          const std::map<std::string_view, std::string>& fields);

std::string base64(std::string_view bytes);

template <typename Number>
void append(std::string& bytes, double value) {
  const auto number = static_cast<Number>(value);
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

/// The best genes, as many as a page has room to name.
std::vector<std::size_t> listed_genes(const Catalogue& catalogue,
                                      std::span<const std::size_t> order);

/// Their `ids`, `annotation` and `reasons` for not being fitted, as page/data.js reads them.
json::Members text_columns(const Catalogue& catalogue, const std::vector<std::size_t>& genes,
                           const std::function<Status(std::size_t)>& status_of);

}  // namespace gpcycle
