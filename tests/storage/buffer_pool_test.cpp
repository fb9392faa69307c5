#include "storage/buffer_pool.hpp"

#include <gmock/gmock.h>
#include <sys/mman.h>

#include <future>
#include <latch>
#include <list>
#include <map>
#include <set>
#include <thread>

#include "storage/paged_array.hpp"
#include "tests/storage/fixture.hpp"

namespace slpack::storage {
namespace {

using BufferPoolTest = PagesTest;

/// LRU in which all uses between two misses are equally recent.
class NaivePool {
 public:
  NaivePool(PageFile& file, std::size_t capacity) : file_(file), capacity_(capacity) {}

  /// Comes after the real access, and takes over the pool's choice among equals.
  void use(std::uint64_t page, bool writes) {
    if (!last_use_.contains(page)) {
      if (last_use_.size() == capacity_) evict();
      counters.reads += known_.insert(page).second ? 0 : 1;
      ++misses_;
    }
    last_use_[page] = misses_;
    if (writes) dirty_.insert(page);
  }

  PageCounters counters;
  std::multiset<std::uint64_t> pinned;

 private:
  void evict() {
    std::uint64_t oldest = misses_;
    std::vector<std::uint64_t> gone;
    for (const auto& [page, time] : last_use_) {
      if (!pinned.contains(page)) oldest = std::min(oldest, time);
      if (file_.resident().peek(page) == nullptr) gone.push_back(page);
    }
    ASSERT_EQ(gone.size(), 1);
    ASSERT_FALSE(pinned.contains(gone[0]));
    ASSERT_EQ(last_use_[gone[0]], oldest);
    last_use_.erase(gone[0]);
    counters.writes += dirty_.erase(gone[0]);
  }

  PageFile& file_;
  std::size_t capacity_;
  std::uint64_t misses_ = 0;
  std::map<std::uint64_t, std::uint64_t> last_use_;
  std::set<std::uint64_t> known_;
  std::set<std::uint64_t> dirty_;
};

/// A decoded page that counts its kind.
struct Decoded final : PoolObject {
  static constexpr std::size_t kBytes = 32 * kKiB;

  Decoded(std::uint64_t number, std::atomic<int>& count) : value(number), alive(count) { ++alive; }
  Decoded(const Decoded&) = delete;
  Decoded& operator=(const Decoded&) = delete;
  ~Decoded() override { --alive; }
  [[nodiscard]] std::size_t memory() const override { return kBytes; }

  static std::uint64_t value_of(const Pin& pin) {
    return dynamic_cast<Decoded&>(*pin.data<PoolObject>()).value;
  }

  std::uint64_t value;
  std::atomic<int>& alive;
};

TEST_F(BufferPoolTest, MatchesANaiveLruInContentsVictimsAndCounters) {
  for (const std::size_t frames : {4, 5, 8, 37}) {
    PageFile file(workspace, {frames * kPage, kPage, false});
    NaivePool model(file, frames);
    std::vector<std::uint64_t> values;
    std::list<std::pair<std::uint64_t, Pin>> pins;
    for (int step = 0; step < 6000 && !HasFailure(); ++step) {
      const std::uint64_t choice = random() % 100;
      if (values.empty() || choice < 2) {
        ASSERT_EQ(value_in(file.add().data()), 0);
        model.use(values.size(), true);
        values.push_back(0);
      } else if (choice < 7 && !pins.empty()) {
        const std::uint64_t page = pins.front().first;
        ASSERT_EQ(value_in(pins.front().second.data()), values[page]);
        pins.pop_front();
        model.pinned.erase(model.pinned.find(page));
        model.use(page, false);
      } else {
        const std::uint64_t page = random() % std::min(values.size(), step % 3 == 0 ? values.size() : frames);
        const Pin pin = file.fetch(page);
        ASSERT_EQ(value_in(pin.data()), values[page]);
        model.use(page, choice >= 70);
        if (choice >= 70) {
          pin.mark_dirty();
          put(pin.data(), values[page] = random());
        } else if (choice < 12 && pins.size() < 3) {
          pins.emplace_back(page, pin);
          model.pinned.insert(page);
        }
      }
      ASSERT_EQ(file.counters(), model.counters) << frames << " frames, step " << step;
    }
    EXPECT_GT(file.counters().reads, 300);
  }
}

TEST_F(BufferPoolTest, AFileThatStreamsDoesNotDisplaceOneThatIsReused) {
  PageFile reused(workspace, {});
  PageFile streaming(workspace, {});
  fill(reused, 100);
  for (std::uint64_t step = 0; step < 4000; ++step) {
    fill(streaming, step);
    visit(reused, step % 100);
    ASSERT_LE(pool.held_bytes(), budget.total());
  }
  EXPECT_GT(streaming.counters().writes, 2000);
  EXPECT_EQ(reused.counters().reads, 0);
}

TEST_F(BufferPoolTest, AFixedShareIsNeitherPassedNorTaken) {
  PageFile fixed(workspace, {20 * kPage});
  PageFile other(workspace, {});
  fill(fixed, 50);
  EXPECT_EQ(resident_pages(fixed), 20);
  fill(other, 2 * budget.total() / kPage);
  EXPECT_EQ(resident_pages(fixed), 20);
  const Reservation all(budget, budget.unreserved(), "all else");
  EXPECT_EQ(resident_pages(fixed), 0);
  visit_all(fixed);
}

TEST_F(BufferPoolTest, ThePinsOfAllThreadsLeaveMostOfAFixedShareFree) {
  MemoryBudget large(kGiB);
  BufferPool shared(large, 32);
  EXPECT_LE(64 * PageSet(shared, {kPage, 2 * kMiB}).pin_allowance(), kMiB);
}

TEST_F(BufferPoolTest, IsFullBeforeItEvicts) {
  for (const std::uint64_t total : {3 * kMiB, 5 * kMiB, 7 * kMiB + 300 * kKiB}) {
    MemoryBudget own(total);
    Workspace place{files, own, "scratch/"};
    {
      PageFile file(place, {});
      while (file.counters().writes == 0) file.add();
      EXPECT_LE(place.pool.held_bytes(), total + kPage);
      EXPECT_LT(place.pool.unused_bytes(), 2 * kPage);
    }
    EXPECT_GT(place.pool.unused_bytes(), total * 9 / 10);
  }
}

TEST_F(BufferPoolTest, PinsTakeItPastItsBoundOnlyWhileTheyLast) {
  PageFile file(workspace, {});
  std::vector<Pin> pins;
  for (std::uint64_t page = 0; page < budget.total() / kPage * 3 / 2; ++page)
    put(pins.emplace_back(file.add()).data(), page);
  EXPECT_EQ(file.counters().writes, 0);
  EXPECT_LT(pool.held_bytes(), pins.size() * kPage * 11 / 10);
  pins.clear();
  fill(file, file.page_count() + 1);
  EXPECT_LE(pool.held_bytes(), budget.total());
  visit_all(file);
}

TEST_F(BufferPoolTest, AReservationTakesTheOldestPagesAndTheSystemGetsTheirMemory) {
  if (FrameMemory::frame_size() != kPage) GTEST_SKIP() << "the pages lie on the heap";
  constexpr std::uint64_t kPages = 900;
  PageFile file(workspace, {});
  fill(file, kPages);
  std::vector<std::uint8_t*> frames(kPages);
  for (std::uint64_t page = 0; page < kPages; ++page) frames[page] = file.find(page).data();
  const auto resident_bytes = [&] {
    return kPage * std::ranges::count_if(frames, [](std::uint8_t* frame) {
             std::uint8_t state = 0;
             return mincore(frame, kPage, &state) == 0 && state % 2 == 1;
           });
  };
  file.add();
  for (std::uint64_t page = 0; page < kPages; page += 16) visit(file, page);
  ASSERT_EQ(resident_bytes(), kPages * kPage);
  {
    const Reservation most(budget, budget.total() - kMiB, "a table");
    EXPECT_LE(pool.held_bytes(), kMiB);
    EXPECT_LE(resident_bytes(), kMiB);
    for (std::uint64_t page = 0; page < kPages; page += 16) visit(file, page);
    EXPECT_EQ(file.counters().reads, 0);
  }
  for (std::uint64_t page = 0; page < kPages; ++page) visit(file, page);
  EXPECT_EQ(resident_pages(file), kPages + 1);
}

TEST_F(BufferPoolTest, HasWhatAReservationDoesNotTouchUntilItDoes) {
  Reservation most(budget, budget.total() - kMiB, "a table");
  most.touch_only(0);
  PageFile file(workspace, {});
  fill(file, 3 * kMiB / kPage);
  EXPECT_EQ(file.counters().writes, 0);
  for (const std::uint64_t touched : {2 * kMiB, 3 * kMiB}) {
    most.touch_only(touched);
    EXPECT_LE(pool.held_bytes(), budget.total() - touched);
    EXPECT_GT(pool.held_bytes(), (budget.total() - touched) / 2);
  }
  most.touch_only(kMiB);
  most = Reservation(budget);
  fill(file, 2 * budget.total() / kPage);
  EXPECT_LE(pool.held_bytes(), budget.total());
  visit_all(file);
}

TEST_F(BufferPoolTest, AReservationThatCannotEvictFailsAndLosesNothing) {
  PageFile file(workspace, {});
  fill(file, 500);
  files.fail(Access::kWrite, 2);
  EXPECT_THAT(test::error_of([&] { const Reservation all(budget, budget.total(), "all"); }), is_injected());
  EXPECT_EQ(budget.unreserved(), budget.total());
  visit_all(file);
}

TEST_F(BufferPoolTest, DecodedPagesShareItAndTheFirstOfTwoStays) {
  std::atomic<int> alive = 0;
  PageFile file(workspace, {});
  fill(file, 900);
  {
    PageSet decoded(pool, {});
    const Pin first = decoded.insert(7, std::make_unique<Decoded>(1, alive));
    EXPECT_EQ(Decoded::value_of(decoded.insert(7, std::make_unique<Decoded>(2, alive))), 1);
    EXPECT_EQ(alive, 1);
    for (std::uint64_t page = 8; page < 400; ++page) {
      ASSERT_EQ(Decoded::value_of(decoded.insert(page << 30, std::make_unique<Decoded>(page, alive))), page);
      ASSERT_LE(alive * Decoded::kBytes + resident_pages(file) * kPage, budget.total());
    }
    EXPECT_GT(alive * Decoded::kBytes, budget.total() * 3 / 4);
    EXPECT_FALSE(decoded.find(std::uint64_t{8} << 30));
    EXPECT_EQ(Decoded::value_of(decoded.find(7)), 1);
    EXPECT_THAT(test::error_of(
                    [&] { return decoded.insert(~std::uint64_t{0}, std::make_unique<Decoded>(0, alive)); }),
                testing::HasSubstr("beyond"));
  }
  EXPECT_EQ(alive, 0);
  EXPECT_FALSE(PageSet(pool, {}).find(7));
  visit_all(file);
}

TEST_F(BufferPoolTest, AFaultStopsOnlyTheThreadsThatWantThePage) {
  for (const bool fails : {false, true}) {
    PageFile file(workspace, {8 * kPage});
    fill(file, 100);
    std::latch is_reading(1);
    std::latch may_go_on(1);
    std::atomic<bool> is_first = true;
    files.before_each = [&](Access access) {
      if (access != Access::kRead || !is_first.exchange(false)) return;
      is_reading.count_down();
      may_go_on.wait();
      if (fails) throw Error("injected fault");
    };
    auto first = std::async(std::launch::async, [&] { return test::error_of([&] { visit(file, 0); }); });
    is_reading.wait();
    auto second = std::async(std::launch::async, [&] { return file.fetch(0); });
    for (std::uint64_t page = 1; page < 50; ++page) visit(file, page);
    EXPECT_EQ(second.wait_for(std::chrono::milliseconds(2)), std::future_status::timeout);
    may_go_on.count_down();
    EXPECT_EQ(first.get(), fails ? "injected fault" : "no error");
    EXPECT_EQ(value_in(second.get().data()), 0);
    EXPECT_THAT(file.counters().reads, testing::AnyOf(50, 51));  // The second may have come late.
    files.before_each = nullptr;
  }
}

TEST_F(BufferPoolTest, ManyThreadsLoseNothingInATinyBudgetOnAFailingDisk) {
  constexpr std::uint64_t kShared = 300;
  MemoryBudget tiny(512 * kKiB);
  Workspace place{files, tiny, "scratch/"};
  PageFile shared(place, {});
  fill(shared, kShared);
  std::atomic<int> alive = 0;
  PageSet decoded(place.pool, {});
  std::atomic<int> accesses = 0;
  std::atomic<int> errors = 0;
  files.before_each = [&](Access /*access*/) {
    if (++accesses % 7 == 0) std::this_thread::yield();
    if (accesses % 97 == 0) throw Error("injected fault");
  };
  const auto work = [&](unsigned seed) {
    std::mt19937_64 own(seed);
    PageCursor cursor(shared);
    std::optional<PagedArray<std::uint64_t>> array;
    std::vector<std::uint64_t> model;
    for (int step = 0; step < 4000; ++step) try {
        // Sets come and go while other threads write their pages.
        if (step % 1000 == 0) {
          array.emplace(place, PageOptions{seed % 2 * 16 * kPage, seed % 3 == 0 ? 512 : kPage});
          model.clear();
        }
        const std::uint64_t page = own() % kShared;
        const std::uint64_t choice = own() % 20;
        if (choice == 0) {
          const Reservation reservation(tiny, own() % (64 * kKiB), "a buffer");
        } else if (choice == 1) {
          const Pin found = decoded.find(page);
          ASSERT_EQ(
              Decoded::value_of(found ? found : decoded.insert(page, std::make_unique<Decoded>(page, alive))),
              page);
        } else if (choice == 2) {
          shared.prefetch_run(page, 5);
        } else if (choice < 10) {
          ASSERT_EQ(value_in(cursor.read(page)), page);
        } else if (choice < 12 || model.empty()) {
          for (int i = 0; i < 100; ++i, model.push_back(page)) array->push_back(page);
        } else {
          const std::uint64_t index = own() % model.size();
          ASSERT_EQ(array->get(index), model[index]);
          array->set(index, page);
          model[index] = page;
        }
      } catch (const Error& error) {
        ASSERT_THAT(error.what(), is_injected());
        ++errors;
      }
  };
  {
    std::vector<std::jthread> threads;
    for (unsigned seed = 0; seed < 6; ++seed) threads.emplace_back(work, seed);
  }
  files.before_each = nullptr;
  EXPECT_GT(errors, 20);
  const Reservation all(tiny, tiny.total(), "all");
  EXPECT_EQ(alive, 0);
  EXPECT_LT(place.pool.held_bytes(), 128 * kKiB);
  visit_all(shared);
}

}  // namespace
}  // namespace slpack::storage
