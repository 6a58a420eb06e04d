#pragma once

#include <future>
#include <mutex>

#include "bindings/common/analyses.hpp"
#include "study/dealing/pace.hpp"

namespace gpcycle::bindings {

struct Message {
  std::string kind;  ///< "note", "warning" or "progress"
  std::string text;
};

/// An analysis on threads of its own. The language's thread only waits on it, in short spells, and
/// so stays free to show messages and to be interrupted.
class Call final : private Listener {
 public:
  /// Starts it, and keeps nothing of the request's values but a copy. Throws std::invalid_argument
  /// for bad input.
  explicit Call(const Request& request);
  ~Call() override { stop(); }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// Whether it has ended, after up to a twentieth of a second.
  bool wait();
  /// Those since the last time.
  std::vector<Message> messages();
  /// Once, after it has ended. Throws what the analysis threw.
  Outcome outcome();
  /// Returns when no thread is left at work.
  void stop();

 private:
  void start(const Request& request);
  void update(std::size_t done, std::size_t total) override;
  void warn(const std::string& text) override { post("warning", choices_.spelt(text)); }
  void note(const std::string& text) override { post("note", choices_.spelt(text)); }
  void post(std::string kind, std::string text);

  Choices choices_;
  Cancellation cancellation_;
  Stopwatch clock_;
  std::optional<Pace> pace_;
  std::future<Outcome> work_;

  std::mutex mutex_;  ///< guards the two below
  std::vector<Message> messages_;
  bool showed_progress_ = false;
};

}  // namespace gpcycle::bindings
