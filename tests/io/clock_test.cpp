#include "io/cells/clock.hpp"

#include <gmock/gmock.h>

#include <utility>

namespace gpcycle {
namespace {

TEST(TimeOfDay, IsReadInEverySpelling) {
  const std::initializer_list<std::pair<const char*, double>> times{
      {"7:30", 7.5},           {"24:00", 24},
      {"07:00:22.5", 7.00625}, {"12:15am", 0.25},
      {"12:15 pm", 12.25},     {"7:30 p.m.", 19.5},
      {"19:30z", 19.5},        {"19:30+01", 18.5},
      {"9:00 -0330", 12.5},    {"9:00 gmt+05:45", 3.25},
      {"1:00 am utc", 1}};
  for (const auto& [text, hours] : times)
    EXPECT_NEAR(time_of_day(text).value_or(-1), hours, 1e-12) << text;
}

TEST(TimeOfDay, IsNotMadeOfOtherText) {
  for (const char* text :
       {"", "7", "730", ":30", "7:3", "107:30", "25:00", "13:00 pm", "7:60", "7:30:61",
        "7:30:", "7:30:00.", "7:30 a", "7:30 cet", "7:30+1", "7:30+01:"})
    EXPECT_EQ(time_of_day(text), std::nullopt) << text;
}

}  // namespace
}  // namespace gpcycle
