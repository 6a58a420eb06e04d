#pragma once

#include <array>
#include <cstdint>

#include <string_view>
#include <vector>

#include "model/fitter.hpp"

// The paper's comparison of methods on six functions of period 1.
namespace gpcycle::benchmark {

constexpr std::array<std::string_view, 6> functions{"cos",      "sumcos", "square",
                                                    "triangle", "diag",   "noise"};
constexpr std::array<std::string_view, 5> methods{"COSOPT", "ARSER", "GP 1/2", "GP 3/2", "GP 5/2"};

/// The function without noise.
double truth(std::size_t function, double time);

std::vector<double> training_times();
std::vector<double> test_times();

/// One repeat's noisy values at the training times.
std::vector<double> observations(std::size_t function, std::size_t repeat, std::uint64_t seed);

struct Settings {
  std::uint64_t seed = 1;
  /// If not 0, a Gaussian process is fitted from this many random starts, which often miss the
  /// highest likelihood, instead of from screened ones.
  int random_starts = 0;
};

/// Fits by any of the methods. Threads may share it.
class Predictor {
 public:
  explicit Predictor(const Settings& settings);
  /// A method's fit to a repeat's values, at the test times.
  std::vector<double> operator()(std::size_t method, std::size_t function,
                                 std::size_t repeat) const;

 private:
  Settings settings_;
  std::vector<Fitter> fitters_;  ///< for each smoothness
};

double rmse(std::size_t function, const std::vector<double>& predictions);

/// How one method did on one function.
struct Cell {
  std::vector<double> errors;     ///< the RMSE of each repeat
  std::vector<double> first_fit;  ///< the first repeat's predictions

  [[nodiscard]] double mean() const;
  [[nodiscard]] double sd() const;
};
using Outcome = std::array<std::array<Cell, methods.size()>, functions.size()>;

}  // namespace gpcycle::benchmark
