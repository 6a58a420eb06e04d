#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "study/gene.hpp"
#include "study/settings.hpp"

namespace gpcycle {

/// Another method's verdict on each gene.
struct Reference {
  std::string name;      ///< "COSOPT", "ARSER" or a file's name
  bool computed = true;  ///< by this run, as opposed to supplied
  std::string rule;      ///< what makes a gene periodic, in words
  std::vector<char> labels;
  std::vector<BaselineResult> results;  ///< where they are known

  [[nodiscard]] std::size_t count() const;
};

/// Labels the genes whose p-value is among the `top` smallest or, without that, below 0.05.
/// With `adjust`, that level applies to their q-values. `statistic` names the p-value in the rule.
void label_by_p_value(Reference& reference, const std::string& statistic,
                      std::optional<std::size_t> top, bool adjust);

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

double score_of(const GeneResult& gene, RankBy rank_by);

Calls call_genes(std::span<const GeneResult> genes, const Calibration& calibration,
                 const Reference& reference, const CallSettings& settings);

}  // namespace gpcycle
