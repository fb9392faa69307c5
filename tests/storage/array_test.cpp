#include <gtest/gtest.h>

#include <array>
#include <random>
#include <vector>

#include "storage/paged_array.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

template <typename T>
class PagedArrayTest : public testing::Test {
 protected:
  test::TempFolder folder;
  MemoryBudget budget{16 * kMiB};
  Workspace workspace{real_file_system(), budget, folder.path()};
};

using Elements = testing::Types<std::array<std::uint16_t, 4>, std::array<std::uint16_t, 11>>;
TYPED_TEST_SUITE(PagedArrayTest, Elements, );

TYPED_TEST(PagedArrayTest, MatchesAVectorThroughASmallCache) {
  constexpr std::uint64_t kPage = 128;
  PagedArray<TypeParam> array(this->workspace, {4 * kPage, kPage});
  std::vector<TypeParam> model;
  std::mt19937_64 random(1);
  while (model.size() < 1003) {
    TypeParam value;
    for (auto& part : value) part = static_cast<std::uint16_t>(random());
    if (model.empty() || random() % 2 == 0) {
      array.push_back(value);
      model.push_back(value);
    } else {
      const std::size_t index = random() % model.size();
      ASSERT_EQ(array.get(index), model[index]);
      array.set(index, value);
      model[index] = value;
    }
  }
  ASSERT_EQ(array.size(), model.size());
  EXPECT_GT(array.file().counters().reads, 0U);

  constexpr std::size_t kPerPage = kPage / sizeof(TypeParam);
  for (std::size_t index = 0; index <= model.size(); ++index) {
    const auto run = array.run_at(index);
    const std::size_t end = std::min(model.size(), (index / kPerPage + 1) * kPerPage);
    ASSERT_TRUE(std::ranges::equal(run, std::span(model).subspan(index, end - index))) << index;
  }
}

TYPED_TEST(PagedArrayTest, RefusesPagesSmallerThanAnElement) {
  EXPECT_THROW(PagedArray<TypeParam>(this->workspace, {.page_size = 4}), Error);
}

}  // namespace
}  // namespace slpack::storage
