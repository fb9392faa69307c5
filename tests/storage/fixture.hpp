#pragma once

#include <gmock/gmock.h>

#include <cstring>
#include <random>

#include "storage/page_file.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/memory_file_system.hpp"

namespace slpack::storage {

/// A small pool over a disk in memory. A page has its value at both ends.
class PagesTest : public testing::Test {
 protected:
  using Access = test::FaultyFileSystem::Operation;
  static constexpr std::uint64_t kPage = 4096;

  static void put(std::uint8_t* page, std::uint64_t value, std::uint64_t size = kPage) {
    std::memcpy(page, &value, sizeof value);
    std::memcpy(page + size - sizeof value, &value, sizeof value);
  }
  static std::uint64_t value_in(const std::uint8_t* page, std::uint64_t size = kPage) {
    EXPECT_EQ(std::memcmp(page, page + size - sizeof(std::uint64_t), sizeof(std::uint64_t)), 0);
    return *reinterpret_cast<const std::uint64_t*>(page);
  }
  /// Adds pages up to that count. The value of each is its number.
  static void fill(PageFile& file, std::uint64_t pages) {
    for (std::uint64_t page = file.page_count(); page < pages; ++page) put(file.add().data(), page);
  }
  static void visit(PageFile& file, std::uint64_t page) {
    ASSERT_EQ(value_in(file.fetch(page).data()), page);
  }
  static void visit_all(PageFile& file) {
    for (std::uint64_t page = 0; page < file.page_count() && !HasFailure(); ++page) visit(file, page);
  }
  static std::uint64_t resident_pages(const PageFile& file) {
    std::uint64_t count = 0;
    for (std::uint64_t page = 0; page < file.page_count(); ++page)
      count += file.resident().peek(page) != nullptr ? 1 : 0;
    return count;
  }
  static auto is_injected() { return testing::HasSubstr("injected fault"); }

  test::MemoryFileSystem disk;
  test::FaultyFileSystem files{disk};
  MemoryBudget budget{4 * kMiB};
  Workspace workspace{files, budget, "scratch/"};
  BufferPool& pool = workspace.pool;
  std::mt19937_64 random{1};
};

}  // namespace slpack::storage
