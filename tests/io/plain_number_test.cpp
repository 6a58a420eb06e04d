#include "data/plain_number.hpp"

#include <gtest/gtest.h>

namespace gpcycle {
namespace {

TEST(PlainNumber, StrtodReadsWhatFromCharsReads) {
  for (const auto parse : {parse_plain, parse_with_strtod}) {
    EXPECT_EQ(parse("-1.5e3"), -1500);
    EXPECT_EQ(parse(".1"), 0.1);
    EXPECT_EQ(parse("7."), 7);
    EXPECT_EQ(parse("1E+2"), 100);
    EXPECT_EQ(parse("-Infinity"), -HUGE_VAL);
    EXPECT_EQ(parse("1e999"), HUGE_VAL);
    EXPECT_EQ(parse("1e-999"), 0);
    EXPECT_EQ(parse(std::string_view("123", 2)), 12);
    EXPECT_EQ(parse(std::string_view("1\0", 2)), std::nullopt);
    for (const char* text : {"", " 1", "\t1", "1 ", "++1", "+-1", "-", ".", "0x10", "-0X1p3", "1e",
                             "1,5", "nan", "infinite"}) {
      EXPECT_EQ(parse(text), std::nullopt) << text;
    }
  }
  EXPECT_EQ(parse_plain("+2"), 2);
}

}  // namespace
}  // namespace gpcycle
