// Several samples are checksummed and written at once.

#include <fmt/format.h>

#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

struct RestoreTest : ApiTest {
  /// Samples that are empty, that share a job, that just fill one, and that take several.
  std::vector<NamedText> pack_all_sizes() {
    const std::string bytes = random_bytes(random, 50'000);
    std::vector<NamedText> files;
    for (const std::size_t size : {0, 5, 1 << 20, 0, 0, 700'000, 700'000, (2 << 20) + 1, 9, 2 << 20, 0}) {
      std::string text = random_bytes(random, 100);
      while (text.size() < size) text += bytes;
      files.push_back({fmt::format("{:03}", files.size()), text.substr(0, size)});
    }
    while (files.size() < 300)
      files.push_back({fmt::format("{:03}", files.size()), record("r", random_text(random, 90))});
    pack(files);
    return files;
  }
};

TEST_F(RestoreTest, SamplesOfEverySizeComeBackOnAnyNumberOfThreads) {
  const std::vector<NamedText> files = pack_all_sizes();
  for (const unsigned threads : {1, 2, 32}) {
    options.settings.general.threads = threads;
    const std::string to = fmt::format("to{}/", threads);
    const Stats stats = open().decompress({.path = folder.path(to)});
    for (const auto& [name, text] : files) EXPECT_TRUE(folder.read(to + name) == text) << name;
    EXPECT_TRUE(0 < stats.span_seconds && stats.span_seconds <= stats.work_seconds);
    EXPECT_TRUE(unpack() == joined(files));

    open().decompress({.path = folder.path("gz"), .packing = Destination::Packing::kGzip});
    ASSERT_EQ(std::system(fmt::format("cd '{}' && gzip -dc gz/* > all", folder.path()).c_str()), 0);
    EXPECT_TRUE(folder.read("all") == joined(files));
  }
}

TEST_F(RestoreTest, AFailedWriteLeavesOnlyTheFirstFilesAndThoseWhole) {
  const std::vector<NamedText> files = pack_all_sizes();
  FaultyFileSystem faulty;
  options.files = &faulty;
  options.settings.general.threads = 8;
  for (const std::uint64_t nth : {6, 150, 280}) {
    const std::string to = fmt::format("to{}/", nth);
    faulty.fail(FaultyFileSystem::Operation::kWrite, nth);
    EXPECT_THAT(error_of([&] { open().decompress({.path = folder.path(to)}); }),
                testing::HasSubstr("injected fault"));
    const std::vector<std::string> names = folder.names(to);
    EXPECT_EQ(names.empty(), nth == 6);
    for (std::size_t i = 0; i < names.size(); ++i) {
      EXPECT_EQ(names[i], files[i].file_name);
      EXPECT_TRUE(folder.read(to + names[i]) == files[i].text);
    }
  }
}

}  // namespace
}  // namespace slpack::test
