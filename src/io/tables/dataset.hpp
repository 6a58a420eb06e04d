#pragma once

#include <span>
#include <string>
#include <vector>

namespace gpcycle {

struct TextColumn {
  std::string name;
  std::vector<std::string> cells;  ///< one for each gene
};

/// Everything about a time course but its values.
struct Catalogue {
  std::vector<std::string> ids;
  std::vector<TextColumn> annotation;
  std::vector<std::string> sample_names;
  std::vector<double> times;  ///< of the samples, ascending
  std::string time_unit;      ///< "h", "min", "s" or "d"; empty if the input gave none

  std::string layout;                ///< how the input was laid out, in a few words
  std::vector<std::string> skipped;  ///< the columns that are not samples
  std::vector<std::string> notes;    ///< readings that the user should check
  std::string checksum;              ///< SHA-256 of the input file
};

/// A time course whose values can be read a slice of genes at a time.
class Dataset {
 public:
  Dataset() = default;
  Dataset(const Dataset&) = delete;
  Dataset& operator=(const Dataset&) = delete;
  virtual ~Dataset() = default;

  /// Fills `values` with whole genes from `first` on. NaN is a missing value.
  virtual void read(std::size_t first, std::span<double> values) const = 0;

  [[nodiscard]] std::size_t genes() const { return catalogue.ids.size(); }
  [[nodiscard]] std::size_t samples() const { return catalogue.times.size(); }
  [[nodiscard]] std::vector<double> gene(std::size_t index) const;

  /// Calls visit(first gene, values) for each slice of a few megabytes.
  template <typename Visit>
  void for_each_slice(Visit visit) const {
    const std::size_t step = slice_genes();
    std::vector<double> values;
    for (std::size_t first = 0; first < genes(); first += step) {
      values.resize(std::min(step, genes() - first) * samples());
      read(first, values);
      visit(first, std::span<const double>(values));
    }
  }
  [[nodiscard]] std::size_t slice_genes() const { return 1 + 250'000 / samples(); }

  Catalogue catalogue;
};

/// A time course held in memory.
class Table final : public Dataset {
 public:
  void read(std::size_t first, std::span<double> out) const override;

  std::vector<double> values;  ///< genes × samples
};

/// One line on how the input was read: genes, times, replicates, missing cells, columns skipped.
std::string describe(const Catalogue& catalogue, std::size_t missing_cells);

/// Adds a note if ids repeat.
void note_repeated_ids(Catalogue& catalogue);

}  // namespace gpcycle
