#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <thread>
#include <utility>

#include "storage/memory_budget.hpp"
#include "tests/support/error_of.hpp"
#include "util/units.hpp"

namespace slpack::storage {
namespace {

TEST(MemoryBudget, GetsBackWhatAReservationHeld) {
  MemoryBudget budget(100);
  {
    Reservation reservation(budget, 30, "a table");
    reservation.grow(20, "a table");
    reservation.shrink(5);
    EXPECT_EQ(budget.unreserved(), 55U);
    const Reservation moved(std::move(reservation));
    EXPECT_EQ(moved.bytes(), 45U);
    EXPECT_EQ(budget.unreserved(), 55U);
  }
  EXPECT_EQ(budget.unreserved(), 100U);
}

TEST(MemoryBudget, RefusesTooMuchAndNamesThePurpose) {
  MemoryBudget budget(8 * kMiB);
  Reservation reservation(budget, 6 * kMiB, "a table");
  EXPECT_FALSE(reservation.try_grow(2 * kMiB + 1));
  EXPECT_FALSE(reservation.try_grow(~std::uint64_t{0}));
  EXPECT_THAT(test::error_of([&] { reservation.grow(3 * kMiB, "the index"); }),
              testing::HasSubstr("the index"));
  EXPECT_TRUE(reservation.try_grow(2 * kMiB));
  EXPECT_EQ(budget.unreserved(), 0U);
}

TEST(MemoryBudget, HandsOutEachByteOnceAcrossThreads) {
  MemoryBudget budget(200'000);
  Reservation first(budget);
  Reservation second(budget);
  const auto drain = [](Reservation& reservation) {
    while (reservation.try_grow(1)) {
    }
  };
  std::thread other(drain, std::ref(first));
  drain(second);
  other.join();
  EXPECT_EQ(first.bytes() + second.bytes(), budget.total());
}

}  // namespace
}  // namespace slpack::storage
