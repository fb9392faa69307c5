// Fails each operation on a file in turn.

#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/proteins.hpp"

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
    const int faults = fail_each_call(storage::real_file_system(), [&](FaultyFileSystem& faulty) {
      options.files = &faulty;
      const std::string error = error_of(work);
      options.files = nullptr;
      EXPECT_THAT(error, testing::HasSubstr(faulty.has_failed() ? "injected fault" : "no error"));
      check(!faulty.has_failed());
      EXPECT_EQ(folder.names(), before);
    });
    EXPECT_GT(faults, 5);
    RecordProperty("faults", all_faults += faults);
  }

  /// For work that only reads, and must give the same result whenever it succeeds.
  void fail_each(const std::function<std::string()>& work) {
    const std::string expected = work();
    std::string result;
    fail_each([&] { result = work(); },
              [&](bool succeeded) { EXPECT_TRUE(!succeeded || result == expected); });
  }

  /// The file "old" is replaced by an archive of all the files, or else is untouched.
  void check_replaced(bool succeeded) {
    EXPECT_TRUE(succeeded ? unpack({}, "old") == joined(files) : folder.read("old") == "old");
    folder.write("old", "old");
  }

  std::vector<NamedText> files = family(3, 40'000, 600);
  Inputs inputs;
  int all_faults = 0;
  const std::string old = folder.write("old", "old");
  const std::string out = folder.write("out", "");
};

TEST_F(FaultsTest, CompressLeavesTheOldFileOrAWholeArchive) {
  fail_each([&] { compress(inputs, old, options); }, [&](bool succeeded) { check_replaced(succeeded); });
}

TEST_F(FaultsTest, SoDoesItWithParityAndEveryKindOfInput) {
  files.push_back({"masked.fa", record("m", "acgtNNNN" + random_text(random, 900, "ACGTacgtN-"))});
  files.push_back({"p.faa", record("p", random_protein(random, 2000))});
  write(files);
  const std::string shuffle =
      "cd '" + folder.path("in") + "' && mkdir d && mv s0.fa d && gzip s1.fa && tar cf t.tar s2.fa notes.txt";
  ASSERT_EQ(std::system(shuffle.c_str()), 0);
  inputs = {.files = {folder.path("in/d"), folder.path("in/s1.fa.gz"), folder.path("in/t.tar")},
            .list = folder.write("list", folder.path("in/masked.fa") + "\n" + folder.path("in/p.faa")),
            .members = true};
  options.settings.general.parity = 2;
  for (const bool best : {false, true}) {
    options.best = best;
    fail_each([&] { compress(inputs, old, options); }, [&](bool succeeded) { check_replaced(succeeded); });
  }
  compress(inputs, old, options);
  fail_each([&] { return std::to_string(verify_against(old, inputs, options).samples); });
}

TEST_F(FaultsTest, CompressReportsATransferThatFailsOnAnyThread) {
  files = family(6, 600'000, 6000);
  inputs = write(files);
  options.settings.general.threads = 4;
  options.settings.cache.direct_io = true;
  for (std::uint64_t nth = 1;; nth += 1 + nth / (SLPACK_SANITIZED ? 2 : 8)) {
    FaultyFileSystem faulty;
    std::atomic<std::uint64_t> transfers = 0;
    faulty.before_each = [&](Operation operation) {
      const bool is_transfer = operation == Operation::kRead || operation == Operation::kWrite;
      if (is_transfer && ++transfers == nth) throw Error("scratch", "injected fault");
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
  const Stats stats = pack(family(8, 400'000, 400));
  EXPECT_GT(stats.page_reads, 0U);
  EXPECT_GE(stats.scratch_bytes_read, stats.page_reads * options.settings.cache.page_size);
  EXPECT_GE(stats.scratch_bytes_written, stats.page_writes * options.settings.cache.page_size);
  EXPECT_GT(stats.scratch_wait_seconds, 0);
  EXPECT_GT(stats.history_reads_from_disk, 0U);
  EXPECT_LE(stats.history_reads_from_disk, stats.page_reads + stats.literal_page_reads);
  EXPECT_GT(stats.history_reads_spelled + stats.history_reads_resident, 0U);
}

TEST_F(FaultsTest, MergeLeavesTheOldFileOrAWholeArchive) {
  pack({files[0], files[1]}, "1.slp");
  pack({files[2], files[3]}, "2.slp");
  for (const unsigned parity : {0, 2}) {
    options.settings.general.parity = parity;
    fail_each(
        [&] {
          merge({folder.path("1.slp"), folder.path("2.slp")}, old, options);
        },
        [&](bool succeeded) { check_replaced(succeeded); });
  }
}

TEST_F(FaultsTest, AppendLeavesTheOldArchiveOrTheNew) {
  pack({files[0], files[1]});
  std::filesystem::copy_file(SLPACK_SOURCE_DIR "/tests/golden/v1/appended.slp", folder.path("v1.slp"));
  for (const std::string name : {"a.slp", "v1.slp"}) {
    const std::string before = folder.read(name);
    const std::string grown = unpack({}, name) + files[2].text + files[3].text;
    for (const unsigned parity : {0, 2}) {
      options.settings.general.parity = parity;
      fail_each(
          [&] {
            append(folder.path(name), {{inputs.files[2], inputs.files[3]}}, options);
          },
          [&](bool succeeded) {
            EXPECT_TRUE(succeeded ? unpack({}, name) == grown : folder.read(name) == before);
            folder.write(name, before);
          });
    }
  }
}

TEST_F(FaultsTest, SearchAndPcrGiveAllTheirHitsOrAnError) {
  pack(family(4, SLPACK_SANITIZED ? 2000 : 11'000, 30));
  options.settings.general.memory = 40 << 20;
  const std::string table = folder.write("table.csv", "name,sequence\na,ACN\nb,GNT\nc,NNA\n");
  fail_each([&] {
    std::uint64_t sum = 0;
    open().search({.pattern_file = table,
                   .on_hit = [&](const Hit& hit) { sum = sum * 31 + hit.begin; },
                   .circular = true});
    return std::to_string(sum);
  });
  fail_each([&] { return std::to_string(open().search({.patterns = {"ACGTACGTAC"}, .edits = 2})); });
  fail_each([&] {
    std::string products;
    open().amplify(
        {.primers = {{"", "ACGTAC", "GATCGA"}}, .on_letters = [&](auto part) { products += part; }});
    return products;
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
