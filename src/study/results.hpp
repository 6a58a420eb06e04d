#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "study/gene.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {

/// Another method's verdict on each gene.
struct Reference {
  std::string name;      ///< "COSOPT", "ARSER" or a file's name
  bool computed = true;  ///< by this run, as opposed to supplied
  std::string rule;      ///< what makes a gene periodic, in words
  std::vector<char> labels;
  std::vector<BaselineResult> results;  ///< where they are known

  [[nodiscard]] std::size_t count() const { return std::ranges::count(labels, 1); }
};

struct Confusion {
  std::size_t both = 0, gp_only = 0, reference_only = 0, neither = 0;

  [[nodiscard]] double agreement() const;
};

/// What can be said of genes only by looking at all of them. Vectors are in input order.
struct Calls {
  std::vector<double> p_values, q_values;
  /// The genes by rank, with ties in input order and the unfitted last.
  std::vector<std::size_t> order;
  std::vector<char> selected;
  std::size_t fitted = 0;
  std::size_t selected_count = 0;
  std::size_t significant = 0;  ///< at q < 0.05
  std::string rule;             ///< what selects a gene, in words
  bool by_rank = false;  ///< the top of the ranking is selected, as opposed to the small q-values
  double cutoff = no_value;   ///< the lowest score among those selected
  double expected_false = 0;  ///< among those selected
  Confusion confusion;
  /// 1 − Σ(period − reference period)² / Σ(period − its mean)², over the genes that both select.
  double period_r2 = no_value;
};

/// An analysis of a genome. Genes are in input order, and samples in time order.
struct Results {
  SampleTable samples;
  std::string time_unit;  ///< of every time, period and phase; empty if it is not known
  Range period;           ///< that was searched
  std::vector<GeneResult> genes;
  Calls calls;
  Reference reference;
  std::vector<std::string> notes;     ///< readings that the user should check
  std::vector<std::string> warnings;  ///< doubts about the results
};

}  // namespace gpcycle
