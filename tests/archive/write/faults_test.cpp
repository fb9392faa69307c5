// Fails each operation on a file in turn.

#include "storage/transfers.hpp"
#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

class FaultsTest : public ApiTest {
 protected:
  using Operation = FaultyFileSystem::Operation;

  FaultsTest() {
    files.push_back({"notes.txt", random_bytes(random, 3000)});
    options.settings.general.tmp = folder.path();
    options.settings.cache.size = 32 << 10;  // So that scratch is written and read too.
    options.settings.grammar.min_shared_bytes = 0;
    inputs = write(files);
  }

  /// Runs `work` once for each fault. `check` hears whether it succeeded, and puts the files back.
  void fail_each(const std::function<void()>& work, const std::function<void(bool)>& check) {
    const std::vector<std::string> before = folder.names();
    int faults = 0;
    for (const Operation operation :
         {Operation::kOpen, Operation::kRead, Operation::kWrite, Operation::kSync, Operation::kCommit}) {
      for (std::uint64_t nth = 1;; ++nth, ++faults) {
        SCOPED_TRACE(testing::Message() << "operation " << static_cast<int>(operation) << ", number " << nth);
        FaultyFileSystem faulty;
        faulty.syncs = false;
        faulty.fail(operation, nth);
        options.files = &faulty;
        const std::string error = error_of(work);
        options.files = nullptr;
        ASSERT_THAT(error, testing::HasSubstr(faulty.has_failed() ? "injected fault" : "no error"));
        check(!faulty.has_failed());
        ASSERT_EQ(folder.names(), before);
        if (!faulty.has_failed()) break;
      }
    }
    EXPECT_GT(faults, 5);
    RecordProperty("faults", faults);
  }

  /// The file "old" is replaced by an archive of all the files, or else is untouched.
  void check_replaced(bool succeeded) {
    EXPECT_TRUE(succeeded ? unpack({}, "old") == joined(files) : folder.read("old") == "old");
    folder.write("old", "old");
  }

  std::vector<NamedText> files = family(3, 40'000, 600);
  Inputs inputs;
  const std::string old = folder.write("old", "old");
  const std::string out = folder.write("out", "");
};

TEST_F(FaultsTest, CompressLeavesTheOldFileOrAWholeArchive) {
  fail_each([&] { compress(inputs, old, options); }, [&](bool succeeded) { check_replaced(succeeded); });
}

TEST_F(FaultsTest, CompressReportsEveryTransferThatFailsInTheBackground) {
  files = family(6, 600'000, 6000);
  inputs = write(files);
  options.settings.cache.size = 512 << 10;
  for (std::uint64_t nth = 1;; nth += 1 + nth / 2) {
    FaultyFileSystem faulty;
    std::atomic<std::uint64_t> transfers = 0;
    faulty.before_each = [&](Operation /*operation*/) {
      if (storage::Transfers::in_background() && ++transfers == nth) throw Error("scratch", "injected fault");
    };
    options.files = &faulty;
    const std::string error = error_of([&] { compress(inputs, old, options); });
    options.files = nullptr;
    ASSERT_THAT(error, testing::HasSubstr(transfers >= nth ? "injected fault" : "no error")) << nth;
    check_replaced(transfers < nth);
    if (transfers >= nth) continue;
    EXPECT_GT(transfers, 3U);
    break;
  }
}

TEST_F(FaultsTest, StatsCountTheBytesOfAllScratchFiles) {
  const Stats stats = compress(inputs, old, options);
  EXPECT_GT(stats.page_reads, 0U);
  EXPECT_GE(stats.scratch_bytes_read, stats.page_reads * options.settings.cache.page_size);
  EXPECT_GE(stats.scratch_bytes_written, stats.page_writes * options.settings.cache.page_size);
  EXPECT_GT(stats.scratch_wait_seconds, 0);
}

TEST_F(FaultsTest, MergeLeavesTheOldFileOrAWholeArchive) {
  pack({files[0], files[1]}, "1.slp");
  pack({files[2], files[3]}, "2.slp");
  fail_each(
      [&] {
        merge({folder.path("1.slp"), folder.path("2.slp")}, old, options);
      },
      [&](bool succeeded) { check_replaced(succeeded); });
}

TEST_F(FaultsTest, AppendLeavesTheOldArchiveOrTheNew) {
  pack({files[0], files[1]});
  const std::string before = folder.read("a.slp");
  fail_each(
      [&] {
        append(folder.path("a.slp"), {{inputs.files[2], inputs.files[3]}}, options);
      },
      [&](bool succeeded) {
        EXPECT_TRUE(succeeded ? unpack() == joined(files) : folder.read("a.slp") == before);
        folder.write("a.slp", before);
      });
}

TEST_F(FaultsTest, DecompressLeavesOnlyWholeFiles) {
  pack(files);
  std::filesystem::create_directory(folder.path("to"));
  fail_each(
      [&] {
        open().decompress({Destination::Kind::kFolder, folder.path("to")});
      },
      [&](bool succeeded) {
        for (const auto& [name, text] : files) {
          if (!succeeded && !std::filesystem::exists(folder.path("to/" + name))) continue;
          EXPECT_TRUE(folder.read("to/" + name) == text);
          std::filesystem::remove(folder.path("to/" + name));
        }
        EXPECT_THAT(folder.names("to"), testing::IsEmpty());
      });
}

}  // namespace
}  // namespace slpack::test
