#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "runtime/operation.hpp"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

/// A hang ends the test by an alarm.
struct ReentryTest : ApiTest {
  ReentryTest() {
    constexpr unsigned kSecondsToHang = 900;
    alarm(kSecondsToHang);
    options.settings.general.threads = 3;
  }
  ~ReentryTest() override { alarm(0); }

  /// Enough for several jobs, with the pattern in each.
  std::string pack_marked_bases() {
    std::string bases;
    while (bases.size() < 3 * kMiB) {
      bases += kPattern;
      for (int i = 0; i < 500'000; ++i) bases += "ACGT"[random() % 4];
      ++marks;
    }
    pack({{"a.fa", record("r", bases)}});
    return bases;
  }

  static constexpr const char* kPattern = "GATTACAGATTACACCGGTTAAGC";
  std::uint64_t marks = 0;
};

TEST_F(ReentryTest, AVisitorMayCallTheArchiveOnAnyThread) {
  const std::string bases = pack_marked_bases();
  const Archive archive = open();
  bool has_left_the_caller = false;
  const auto visit = [&, caller = std::this_thread::get_id()](const Hit& hit) {
    EXPECT_EQ(archive.read(
                  archive.find_region("r:" + std::to_string(hit.begin + 1) + "-" + std::to_string(hit.end))),
              kPattern);
    if (std::this_thread::get_id() == caller || std::exchange(has_left_the_caller, true)) return;
    EXPECT_EQ(archive.search({.patterns = {kPattern}}), marks);
    EXPECT_EQ(archive.verify().samples, 1);
    archive.decompress({Destination::Kind::kFile, folder.path("out")});
  };
  while (!has_left_the_caller) ASSERT_EQ(archive.search({.patterns = {kPattern}, .on_hit = visit}), marks);
  EXPECT_TRUE(folder.read("out") == record("r", bases));
}

TEST_F(ReentryTest, ACallbackMayCallTheArchive) {
  pack_marked_bases();
  std::optional<Archive> archive;
  int calls = 0;
  std::uint64_t hits = 0;
  options.progress = [&](const Progress& /*progress*/) {
    if (++calls == 2) hits = archive->search({.patterns = {kPattern}});
  };
  archive = open();
  EXPECT_EQ(archive->verify().samples, 1);
  EXPECT_EQ(hits, marks);
}

TEST_F(ReentryTest, WarningsAndProgressNeverOverlap) {
  std::atomic<int> inside = 0;
  std::atomic<int> overlaps = 0;
  std::atomic<int> calls = 0;
  const auto callback = [&](const auto& /*argument*/) {
    if (++inside != 1) ++overlaps;
    std::this_thread::yield();
    ++calls;
    --inside;
  };
  options.progress = callback;
  options.warning = callback;
  const Operation operation(options);
  {
    const std::jthread other([&] {
      for (int i = 0; i < 500; ++i) operation.options().progress({});
    });
    for (int i = 0; i < 500; ++i) operation.warn("a warning");
  }
  EXPECT_EQ(calls, 1000);
  EXPECT_EQ(overlaps, 0);
}

TEST_F(ReentryTest, TheCallsOfAnOpenArchiveShareNoInputButTheArchive) {
  namespace fs = std::filesystem;
  pack({{"a.fa", ">r\nACGT\n"}});
  fs::permissions(folder.path("a.slp"), fs::perms{0640});
  fs::permissions(folder.write("patterns", "ACGT\n"), fs::perms{0600});
  const Archive archive = open();
  EXPECT_EQ(archive.search({.pattern_file = folder.path("patterns")}), 2);
  fs::permissions(folder.path("patterns"), fs::perms{0666});
  archive.decompress({Destination::Kind::kFile, folder.path("patterns")});
  EXPECT_EQ(fs::status(folder.path("patterns")).permissions(), fs::perms{0660});
  EXPECT_THAT(error_of([&] {
                archive.decompress({Destination::Kind::kFile, folder.path("a.slp")});
              }),
              testing::HasSubstr("is an input"));
}

}  // namespace
}  // namespace slpack::test
