#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/samples/samples.hpp"
#include "study/gene_source.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {

struct TextColumn {
  std::string name;
  std::vector<std::string> cells;  ///< one for each gene
};

/// Everything about a time course but its values.
struct Catalogue {
  std::vector<std::string> ids;
  std::vector<TextColumn> annotation;
  SampleTable samples;  ///< by ascending time
  SampleListing listing;
  std::string ids_from;  ///< where the ids were found, in a few words

  std::string layout;                ///< how the input was laid out, in a few words
  std::vector<std::string> skipped;  ///< the columns that are not samples
  std::vector<std::string> notes;    ///< readings that the user should check
  std::string checksum;              ///< SHA-256 of the input file
};

/// A time course whose values can be read a slice of genes at a time.
class Dataset : public GeneSource {
 public:
  [[nodiscard]] std::size_t genes() const final { return catalogue.ids.size(); }
  [[nodiscard]] std::size_t samples() const final { return catalogue.samples.size(); }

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

/// The genes with this id or, failing that, with it as a word of their annotation.
std::vector<std::size_t> find_genes(const Catalogue& catalogue, const std::string& name);

/// Adds a note if ids repeat.
void note_repeated_ids(Catalogue& catalogue);

}  // namespace gpcycle
