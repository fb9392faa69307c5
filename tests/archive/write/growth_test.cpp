// Appending to archives, and merging them.

#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

class GrowthTest : public ApiTest {
 protected:
  /// Related genomes with runs of every kind, and related plain files between them.
  std::vector<NamedText> mixture() {
    std::vector<NamedText> files = family(6, 150'000, 60);
    for (NamedText& file : files) file.text += ">odd\nacguNNNRACGU\n";
    const std::string bytes = random_bytes(random, 300'000);
    files.insert(files.begin() + 1, {"first.bin", bytes});
    files.insert(files.begin() + 4, {"empty.fa", ""});
    files.push_back({"second.bin", bytes.substr(0, 5000) + "new" + bytes.substr(5000, 40'000)});
    return files;
  }
  Stats add(const std::vector<NamedText>& files) {
    return append(folder.path("a.slp"), write(files), options);
  }
};

TEST_F(GrowthTest, AppendsMatchAllThatIsThere) {
  const std::vector<NamedText> files = mixture();
  const std::uint64_t at_once = pack(files).output_bytes;
  pack({files[0]});
  for (std::size_t i = 1; i < files.size(); ++i) add({files[i]});
  EXPECT_TRUE(unpack() == joined(files));
  EXPECT_EQ(open().verify().samples, files.size());
  EXPECT_LT(folder.read("a.slp").size(), at_once + 1200 * files.size());
}

TEST_F(GrowthTest, AReaderKeepsTheArchiveThatItOpened) {
  const std::vector<NamedText> files = family(2, 1'200'000, 50);
  pack({files[0]});
  const Archive before = open();
  int looks = 0;
  CompressOptions watched = options;
  watched.progress = [&](const Progress& /*progress*/) {
    EXPECT_EQ(open().info().samples, 1);
    EXPECT_THAT(error_of([&] { add({{"other", "x"}}); }), HasSubstr("a.slp"));
    ++looks;
  };
  append(folder.path("a.slp"), write({files[1]}), watched);
  EXPECT_GT(looks, 1);
  EXPECT_EQ(before.verify().samples, 1);
  EXPECT_EQ(open().verify().samples, 2);
}

TEST_F(GrowthTest, AnAppendStoppedAfterAnyWriteLeavesTheOldOrTheNewArchive) {
  // The archive before each operation, as a kill at that moment would leave it.
  std::vector<std::string> states;
  FaultyFileSystem watched;
  const std::vector<NamedText> files = {{"old.fa", record("r", random_text(random, 999))},
                                        {"new.fa", record("r", random_text(random, 3'000'000))}};
  pack({files[0]});
  watched.before_each = [&](FaultyFileSystem::Operation operation) {
    if (operation != FaultyFileSystem::Operation::kRead) states.push_back(folder.read("a.slp"));
  };
  options.files = &watched;
  options.settings.general.threads = 1;
  add({files[1]});
  options.files = nullptr;

  std::array<int, 3> seen{};
  for (const std::string& state : states) {
    folder.write("a.slp", state);
    const std::uint64_t samples = open().verify().samples;
    ++seen.at(samples);
    add({{"later", "after the kill"}});
    EXPECT_EQ(open().verify().samples, samples + 1);
  }
  EXPECT_GT(seen[1], 5);
  EXPECT_GT(seen[2], 0);
}

TEST_F(GrowthTest, AFailedAppendLeavesTheVeryBytes) {
  pack({{"x.fa", ">x\nACGT\n"}});
  const std::string before = folder.read("a.slp");
  EXPECT_THAT(error_of([&] { add({{"x.fa", ">y\nA\n"}}); }), HasSubstr("shares the sample name 'x'"));
  EXPECT_THAT(error_of([&] {
                add({{"y.fa", record("r", random_text(random, 4'000'000))}, {"z.gz", "\x1F\x8B\x08"}});
              }),
              HasSubstr("z.gz"));
  EXPECT_TRUE(folder.read("a.slp") == before);
}

TEST_F(GrowthTest, MergedShardsShareWhatTheyHaveInCommon) {
  const std::vector<NamedText> files = mixture();
  const std::uint64_t at_once = pack(files).output_bytes;
  std::vector<std::string> shards;
  for (auto first = files.begin(); first != files.end(); first += 3) {
    const std::string name = "shard" + std::to_string(shards.size());
    pack({first, first + 3}, name);
    shards.push_back(folder.path(name));
  }
  merge(shards, folder.path("flat.slp"), options);
  merge({shards[1], shards[2]}, folder.path("right.slp"), options);
  merge({shards[0], folder.path("right.slp")}, folder.path("tree.slp"), options);
  for (const std::string name : {"flat.slp", "tree.slp"}) {
    EXPECT_TRUE(unpack({}, name) == joined(files));
    EXPECT_EQ(open(name).verify().samples, files.size());
    EXPECT_LT(folder.read(name).size(), at_once * 102 / 100);
  }
  EXPECT_THAT(error_of([&] {
                merge({shards[0], shards[0]}, folder.path("twice.slp"));
              }),
              HasSubstr("shares the"));
}

TEST_F(GrowthTest, AMergeShiftsLongCopiesWithoutReadingThem) {
  const std::string genome = random_text(random, 600'000);
  std::vector<NamedText> files;
  for (int i = 0; i < 12; ++i) {
    const std::string variant = mutated(random, genome, 3);
    files.push_back(
        {"s" + std::to_string(i), record("r", i % 2 == 0 ? variant : reverse_complement(variant))});
  }
  pack({files[0]}, "left.slp");
  pack({files.begin() + 1, files.end()}, "right.slp");
  merge({folder.path("left.slp"), folder.path("right.slp")}, folder.path("a.slp"), options);
  EXPECT_TRUE(unpack() == joined(files));
  EXPECT_LT(folder.read("a.slp").size(), genome.size() / 4 + 3000);
}

TEST_F(GrowthTest, AMergeRefusesADamagedArchiveInEitherPlace) {
  pack({{"x.fa", record("r", random_text(random, 999))}}, "good.slp");
  pack({{"y.fa", record("r", random_text(random, 999))}});
  std::string bytes = folder.read("a.slp");
  bytes[30] ^= 1;
  const std::string bad = folder.write("bad.slp", bytes);
  const std::string good = folder.path("good.slp");
  EXPECT_THAT(error_of([&] { merge({bad, good}, folder.path("m.slp")); }), HasSubstr("bad.slp: damaged"));
  EXPECT_THAT(error_of([&] { merge({good, bad}, folder.path("m.slp")); }), HasSubstr("bad.slp: damaged"));
}

}  // namespace
}  // namespace slpack::test
