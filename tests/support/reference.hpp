#pragma once

#include <gtest/gtest.h>

#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "simd/isa.hpp"

namespace gpcycle::test {

using Row = std::map<std::string, double>;

/// The numbers of a tab-separated file in tests/data, by column. Text reads as 0.
inline std::vector<Row> read_rows(const std::string& name) {
  std::ifstream file(TEST_DATA + name);
  std::vector<std::string> titles;
  std::vector<Row> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream cells(line);
    const bool header = titles.empty();
    if (!header) rows.emplace_back();
    std::string cell;
    for (std::size_t i = 0; cells >> cell; ++i) {
      if (header) {
        titles.push_back(cell);
      } else {
        rows.back()[titles.at(i)] = std::strtod(cell.c_str(), nullptr);
      }
    }
  }
  EXPECT_FALSE(rows.empty()) << name;
  return rows;
}

/// Runs a test under each instruction set that this CPU has.
class OnEachInstructionSet : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { simd::use_instruction_set(GetParam()); }
  void TearDown() override { simd::use_instruction_set("auto"); }
};

inline auto instruction_sets() { return testing::ValuesIn(simd::available_instruction_sets()); }

}  // namespace gpcycle::test
