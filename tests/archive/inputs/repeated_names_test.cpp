#include "archive/inputs/repeated_names.hpp"

#include <gtest/gtest.h>

#include "tests/support/temp_folder.hpp"

namespace slpack::archive {
namespace {

TEST(RepeatedNames, OneRepeatIsFoundAmongMoreNamesThanFitInMemory) {
  const test::TempFolder folder;
  storage::MemoryBudget budget(512 * kKiB);
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  RepeatedNames names(workspace);
  const auto after_many = [&](const std::string& last, int times) {
    for (std::uint64_t i = 0; i < 60'000; ++i) names.add(std::to_string(i * 7919 % 60'013));
    for (int i = 0; i < times; ++i) names.add(last);
    return names.finish();
  };
  EXPECT_EQ(after_many("7919", 1), "7919");
  EXPECT_EQ(after_many("new", 1), std::nullopt);
  EXPECT_EQ(after_many("", 100'000), "");
}

}  // namespace
}  // namespace slpack::archive
