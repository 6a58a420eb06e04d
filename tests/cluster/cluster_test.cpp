// The same tests run alone and at several rank counts.

#include <gmock/gmock.h>

#include <set>
#include <thread>

#include "cluster/master.hpp"
#include "cluster/process.hpp"

namespace gpcycle {
namespace {

Messenger* shared_messenger = nullptr;
int own_rank = 0;  // for the computing threads, which must not call MPI
Messenger& messenger() { return *shared_messenger; }

// Deals the numbers below `total`, and counts how often each comes back.
class Numbers : public Dealer {
 public:
  explicit Numbers(std::size_t total, std::size_t stop_after = SIZE_MAX)
      : returns(total), stop_after_(stop_after) {}

  std::optional<Task> next(int /*workers*/) override {
    if (dealt_ == returns.size()) return std::nullopt;
    return Task{.first = dealt_++, .bytes = std::string(dealt_ % 7 == 0 ? 300'000 : 10, 'x')};
  }
  void accept(const Task& result) override {
    ++returns.at(result.first);
    ranks.insert(result.bytes.back());
    ++accepted;
  }
  bool tick() override { return accepted >= stop_after_; }

  std::vector<int> returns;
  std::set<int> ranks;
  std::size_t accepted = 0;

 private:
  std::size_t dealt_ = 0, stop_after_;
};

std::string echo(const Task& task) {
  std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return task.bytes + static_cast<char>(own_rank);
}

// Rank 0 runs `lead`, and the others serve it.
void together(const ExecutorFactory& factory, const std::function<void(Master&)>& lead) {
  if (messenger().rank() != 0) return serve(messenger(), factory);
  Master master(messenger());
  master.announce("job", 2);
  lead(master);
}

Executor echoing(const std::string& /*job*/) { return echo; }

TEST(Cluster, EveryTaskComesBackOnceAndEveryRankWorks) {
  together(echoing, [](Master& master) {
    Numbers numbers(300);
    master.deal(echo, numbers);
    EXPECT_THAT(numbers.returns, testing::Each(1));
    EXPECT_EQ(numbers.ranks.size(), master.ranks());
  });
}

TEST(Cluster, MoreRanksThanTasks) {
  together(echoing, [](Master& master) {
    Numbers numbers(1);
    master.deal(echo, numbers);
    EXPECT_EQ(numbers.accepted, 1);
  });
}

TEST(Cluster, StopsEarlyWhenAsked) {
  together(echoing, [](Master& master) {
    Numbers numbers(100'000, 20);
    master.deal(echo, numbers);
    EXPECT_THAT(numbers.accepted, testing::AllOf(testing::Ge(20), testing::Lt(200)));
  });
}

TEST(Cluster, LaterTasksGoToTheOtherRanks) {
  together(echoing, [](Master& master) {
    Numbers genes(10);
    master.deal(echo, genes);
    Numbers rows(100);
    master.delegate(echo, rows);
    EXPECT_THAT(rows.returns, testing::Each(1));
    EXPECT_EQ(rows.ranks.contains(0), master.ranks() == 1);
  });
}

TEST(Cluster, OnceTheOthersHaveLeftLaterTasksStayWithTheMaster) {
  together(echoing, [](Master& master) {
    Numbers genes(1000, 1);
    master.deal(echo, genes);
    Numbers rows(20);
    master.delegate(echo, rows);
    EXPECT_THAT(rows.returns, testing::Each(1));
    EXPECT_THAT(rows.ranks, testing::ElementsAre(0));
  });
}

TEST(Cluster, AnErrorOnAnyRankReachesTheMaster) {
  for (int failing = 0; failing < messenger().size(); ++failing) {
    Executor executor = [failing](const Task& task) {
      if (own_rank == failing) throw std::runtime_error("it broke");
      return echo(task);
    };
    together([&](const std::string&) { return executor; },
             [&](Master& master) {
               Numbers numbers(100'000);
               EXPECT_THAT(
                   [&] { master.deal(executor, numbers); },
                   testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("it broke")));
             });
  }
}

TEST(Cluster, AWorkerThatCannotStartRefusesTheJob) {
  if (messenger().size() == 1) GTEST_SKIP() << "needs a second rank";
  together([](const std::string&) -> Executor { throw std::invalid_argument("no such set"); },
           [](Master& master) {
             Numbers numbers(100'000);
             EXPECT_THROW(master.deal(echo, numbers), std::invalid_argument);
           });
}

}  // namespace
}  // namespace gpcycle

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  gpcycle::Messenger messenger(gpcycle::Launch::of_this_process().several);
  gpcycle::shared_messenger = &messenger;
  gpcycle::own_rank = messenger.rank();
  return RUN_ALL_TESTS();
}
