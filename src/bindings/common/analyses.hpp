#pragma once

#include "base/cancellation.hpp"
#include "bindings/common/choices.hpp"
#include "bindings/common/outcome.hpp"
#include "study/driver/driver.hpp"

namespace gpcycle::bindings {

/// Also hears the notes, which the program prints before it deals any gene.
class Listener : public Progress {
 public:
  virtual void note(const std::string& text) = 0;
};

/// What an analysis works with, besides its data.
struct Circumstances {
  const Choices& choices;
  std::string input;                  ///< the data's name
  std::vector<std::string> warnings;  ///< known already
  Listener& listener;
};

// Each does what its subcommand does, in memory.
Outcome analyse_table(Table& table, Question question, const Circumstances& given);
Outcome decompose_series(const TimeSeries& series, const Circumstances& given);

}  // namespace gpcycle::bindings
