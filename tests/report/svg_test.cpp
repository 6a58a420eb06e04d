#include "report/svg.hpp"

#include <gmock/gmock.h>

#include <array>
#include <cmath>

namespace gpcycle {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Svg, MarkupStaysText) {
  Svg svg(100, 100, "</title><script>");
  svg.text(0, 0, "<b a=\"1\">&\x01");
  EXPECT_THAT(svg.finish(), Not(HasSubstr("<script>")));
  EXPECT_THAT(svg.finish(), HasSubstr("&#60;b a=&#34;1&#34;&#62;&#38; </text>"));
}

TEST(Svg, PointsLandWhereTheAxesSayAndGapsAreLeftOut) {
  Svg svg(400, 300, "");
  Panel(svg, {100, 50, 200, 100}, {{0, 48}, "Time (h)"}, {{-1, 1}, ""})
      .points(std::array{12.0, 24.0}, std::array{0.5, double{NAN}}, colour::ink);
  EXPECT_THAT(svg.finish(), HasSubstr(R"(<circle cx="150.0" cy="75.0")"));
  EXPECT_THAT(svg.finish(), HasSubstr(">36</text>"));
  EXPECT_THAT(svg.finish(), Not(HasSubstr("nan")));
}

TEST(Svg, ExtentIsNeverEmpty) {
  EXPECT_EQ(extent({std::array{1.0, 3.0}}, 0.5), (Range{0, 4}));
  EXPECT_GT(extent({std::array{5e-200, 5e-200}}).width(), 0);
  EXPECT_GT(extent({}).width(), 0);
}

}  // namespace
}  // namespace gpcycle
