#include "cluster/master.hpp"
#include "cluster/process.hpp"
#include "study/dealing/pool.hpp"

namespace gpcycle {
namespace {

using namespace std::chrono_literals;

class Worker {
 public:
  Worker(Messenger& messenger, const ExecutorFactory& make_executor)
      : messenger_(messenger), make_executor_(make_executor) {}

  void run() {
    while (!dismissed_ || (pool_ && pool_->load() > 0)) {
      std::vector<Message> messages = messenger_.receive();
      for (const Message& message : messages) dismissed_ = dismissed_ || message.tag == Tag::stop;
      try {
        step(messages);
      } catch (const std::invalid_argument& error) {
        give_up(Tag::refused, error.what());
      } catch (const std::bad_alloc&) {
        give_up(Tag::failed, "out of memory. Allow more memory, or use fewer ranks on a node");
      } catch (const std::exception& error) {
        give_up(Tag::failed, error.what());
      }
    }
    messenger_.send(0, Tag::done);
  }

 private:
  void step(std::vector<Message>& messages) {
    for (Message& message : messages) {
      if (message.tag == Tag::job && !dismissed_) {
        pool_.emplace(static_cast<int>(message.task.count), make_executor_(message.task.bytes));
      } else if (message.tag == Tag::task && pool_) {
        pool_->submit(std::move(message.task));
      }
    }
    if (process_stop().requested() && !reported_signal_) {
      messenger_.send(0, Tag::interrupted);
      reported_signal_ = true;
    }
    if (!pool_) {
      std::this_thread::sleep_for(1ms);
      return;
    }
    if (dismissed_) pool_->wind_down();
    const auto patience = messenger_.transferring() ? 200us : pool_->load() > 1 ? 8ms : 1ms;
    for (const Task& result : pool_->collect(patience)) messenger_.send(0, Tag::task, result);
  }

  void give_up(Tag tag, const char* message) {
    pool_.reset();
    messenger_.send(0, tag, {.bytes = message});
  }

  Messenger& messenger_;
  const ExecutorFactory& make_executor_;
  std::optional<Pool> pool_;
  bool dismissed_ = false;
  bool reported_signal_ = false;
};

}  // namespace

void serve(Messenger& messenger, const ExecutorFactory& make_executor) {
  Worker(messenger, make_executor).run();
}

}  // namespace gpcycle
