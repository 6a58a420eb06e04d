#include <Eigen/Cholesky>
#include <map>
#include <numbers>

#include "model/core/algebra.hpp"
#include "simd/dense.hpp"
#include "support/reference.hpp"

namespace gpcycle {
namespace {

using Simd = test::OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(Sets, Simd, test::instruction_sets());

TEST_P(Simd, PinningTakesEffect) {
  EXPECT_EQ(simd::active_instruction_set(), GetParam());
  EXPECT_THROW(simd::use_instruction_set("mmx"), std::invalid_argument);
}

// A round is a multiply and an add on each lane of twelve vectors, so it shows their width.
long lanes_in_use() { return std::lround(simd::saturate_arithmetic(64) / (64 * 2 * 12)); }

TEST_P(Simd, ThePinnedCodeRunsBeforeAndAfterAskingWhichItIs) {
  const std::map<std::string, int> widths{{"avx512", 16}, {"avx2", 8}, {"sse4", 4}};
  const long lanes = lanes_in_use();
  if (widths.contains(GetParam())) {
    EXPECT_EQ(lanes, widths.at(GetParam()));
  }
  simd::active_instruction_set();
  simd::available_instruction_sets();
  EXPECT_EQ(lanes_in_use(), lanes);
}

TEST_P(Simd, ProductsOfEveryShapeMatchEigen) {
  for (const Index depth : {0, 1, 13, 300}) {
    for (const Index rows : {1, 4, 7, 261}) {
      for (const Index columns : {1, 2, 3, 13, 49, 101}) {
        const Matrix left = Matrix::Random(depth, rows);
        const Matrix right = Matrix::Random(depth, columns);
        const Matrix expected = left.transpose() * right;
        Matrix out = cross(left, right);
        EXPECT_LT((out - expected).norm(), 1e-10);
        simd::transposed_product(view(out), simd::Update::add, view(left), view(right));
        EXPECT_LT((out - 2 * expected).norm(), 1e-10);

        const FloatMatrix narrow_left = left.cast<float>();
        const FloatMatrix narrow_right = right.cast<float>();
        FloatMatrix narrow = out.cast<float>();
        simd::transposed_product(view(narrow), simd::Update::subtract, view(narrow_left),
                                 view(narrow_right));
        EXPECT_LT((narrow.cast<double>() - expected).norm(), 1e-3);
      }
    }
  }
}

TEST_P(Simd, EliminationMatchesCholesky) {
  for (const Index n : {1, 2, 3, 4, 5, 13, 40, 131}) {
    const Matrix root = Matrix::Random(n + 5, n);
    const Matrix covariance = root.transpose() * root;
    const Matrix right = Matrix::Random(n, 7);
    Matrix system(n, n + 7);
    system << covariance, right;
    ASSERT_TRUE(simd::eliminate(view(system)));
    const Eigen::LLT<Matrix> factor(covariance);
    EXPECT_TRUE(system.leftCols(n).isApprox(Matrix(factor.matrixU()), 1e-9));
    EXPECT_TRUE(system.rightCols(7).isApprox(factor.matrixL().solve(right), 1e-9));
  }
  Matrix indefinite{{1, 2}, {2, 1}};
  EXPECT_FALSE(simd::eliminate(view(indefinite)));
}

TEST_P(Simd, MirroredVariancesMatchTheirDefinition) {
  const FloatMatrix paths = FloatMatrix::Random(21, 32);
  Eigen::VectorXf mean = Eigen::VectorXf::Random(21);
  mean.array() -= mean.mean();
  std::array<float, 32> plus{};
  std::array<float, 32> minus{};
  simd::mirrored_variances(view(paths), mean.data(), plus.data(), minus.data());
  const auto variance = [](const Eigen::VectorXf& v) {
    return (v.array() - v.mean()).square().mean();
  };
  for (Index i = 0; i < paths.cols(); ++i) {
    EXPECT_NEAR(plus[i], variance(mean + paths.col(i)), 1e-5);
    EXPECT_NEAR(minus[i], variance(mean - paths.col(i)), 1e-5);
  }
}

TEST_P(Simd, FindsThePeakOfACycleBetweenRowsAndAcrossItsEnd) {
  const auto peak_of = [](Index column) { return 3.16 * static_cast<double>(column); };
  const FloatMatrix cycles = FloatMatrix::NullaryExpr(48, 16, [&](Index row, Index column) {
    return static_cast<float>(
        5 + 2 * std::cos((static_cast<double>(row) - peak_of(column)) * std::numbers::pi / 24));
  });
  std::array<float, 16> peaks{};
  std::array<float, 16> amplitudes{};
  simd::cycle_extremes(view(cycles), peaks.data(), amplitudes.data());
  for (Index i = 0; i < cycles.cols(); ++i) {
    EXPECT_NEAR(peaks[i], peak_of(i), 0.01);
    EXPECT_NEAR(amplitudes[i], 2, 0.005);
  }
}

}  // namespace
}  // namespace gpcycle
