#include "slpack/repair.hpp"

#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

constexpr std::size_t kSector = 4096;

class RepairTest : public ApiTest {
 protected:
  RepairTest() {
    files.syncs = false;
    options.files = &files;
    options.settings.general.parity = 2;
    options.settings.general.memory = 64 << 20;
    options.warning = [this](const std::string& text) { warnings += text; };
  }

  NamedText noise(const std::string& name, std::size_t size) { return {name, random_bytes(random, size)}; }
  void add(const NamedText& file) { append(folder.path("a.slp"), write({file}), options); }

  std::string lost(std::string bytes, std::size_t at, std::size_t size = kSector) {
    size = std::min(size, bytes.size() - at);
    return bytes.replace(at, size, at % 2 == 0 ? std::string(size, '\0') : random_bytes(random, size));
  }

  /// Returns the bytes of the repaired archive.
  std::string repaired(const std::string& damaged, bool keep_going = false) {
    std::filesystem::remove(folder.path("fixed.slp"));
    result = repair(folder.write("hurt.slp", damaged), folder.path("fixed.slp"), {options, keep_going});
    EXPECT_TRUE(folder.read("hurt.slp") == damaged);
    return folder.read("fixed.slp");
  }

  void expect_any_sector_back(std::size_t stride) {
    const std::string whole = folder.read("a.slp");
    for (std::size_t at = 0; at < whole.size(); at += stride * kStride)
      ASSERT_TRUE(repaired(lost(whole, at)) == whole) << at;
    EXPECT_TRUE(repaired(lost(whole, whole.size() - kSector)) == whole);
    EXPECT_TRUE(repaired(whole.substr(0, whole.size() - kSector)) == whole);
    EXPECT_FALSE(result.fell_back);
  }

  FaultyFileSystem files;
  RepairReport result;
  std::string warnings;
};

TEST_F(RepairTest, AnyLostSectorOfASmallArchiveComesBack) {
  for (const std::size_t size : {10, 9000, 13'000}) {
    round_trip({noise("x", size), family(1, 900, 1)[0]});
    expect_any_sector_back(701);
  }
  EXPECT_EQ(open().info().parity_percent, 2);
}

TEST_F(RepairTest, AppendsAndMergesKeepParityUpOrAddIt) {
  options.settings.general.parity = 0;
  pack({noise("other", 500)}, "other.slp");
  pack({noise("x", 9000)});
  options.settings.general.parity = 2;
  add(noise("y", 100));
  options.settings.general.parity = 0;
  add(noise("z", 5000));
  expect_any_sector_back(1201);
  std::filesystem::rename(folder.path("a.slp"), folder.path("guarded.slp"));
  for (const auto& [first, second] : {std::pair("guarded.slp", "other.slp"), {"other.slp", "guarded.slp"}}) {
    merge({folder.path(first), folder.path(second)}, folder.path("a.slp"), options);
    expect_any_sector_back(1801);
  }
}

TEST_F(RepairTest, ParityComesToFormat1ByAnAppend) {
  std::filesystem::copy_file(SLPACK_SOURCE_DIR "/tests/golden/v1/appended.slp", folder.path("a.slp"));
  add(noise("new", 10));
  expect_any_sector_back(4001);
}

TEST_F(RepairTest, ScatteredDamageComesBackUpToTheLimit) {
  const std::string text = random_text(random, 20'000'000);
  for (const unsigned at_first : {0, 2}) {
    options.settings.general.parity = at_first;
    pack({{"x.fa", record("x", text)}});
    options.settings.general.parity = 2;
    if (at_first == 0) add(noise("y", 1));
    const std::string whole = folder.read("a.slp");
    EXPECT_LT(whole.size(), text.size() / 400 * 104);
    // Five in each full span, which is a little over 2 MB, and all of them in one of its two codes.
    std::string hurt = whole;
    for (std::size_t i = 0; i < 10; ++i) hurt = lost(hurt, (i < 5 ? 0 : 2'100'000) + i * 40 * kSector + 1);
    EXPECT_TRUE(repaired(hurt) == whole);
    EXPECT_THAT(error_of([&] { repaired(lost(hurt, 300 * kSector + 1)); }),
                testing::AllOf(HasSubstr("hurt"), HasSubstr("12 blocks of 4 KiB are beyond its parity")));
    EXPECT_FALSE(std::filesystem::exists(folder.path("fixed.slp")));
  }
}

TEST_F(RepairTest, HalfAsMuchParityMendsAThirdOfTheFile) {
  options.settings.general.parity = 50;
  round_trip({noise("x", 3'000'000)});
  const std::string whole = folder.read("a.slp");
  EXPECT_TRUE(repaired(lost(lost(whole, 0, 400'000), 1'900'000, 300'000)) == whole);
}

TEST_F(RepairTest, VerifyFindsEveryFlippedByteAndRepairMendsIt) {
  pack(family(2, 500, 2));
  const std::string whole = folder.read("a.slp");
  // Under a sanitizer it thins out, but least in the header and the last label.
  const auto is_near_an_end = [&](std::size_t at) { return at < 40 || whole.size() - at < 160; };
  for (std::size_t at = 0; at < whole.size(); at += SLPACK_SANITIZED && !is_near_an_end(at) ? 53 : kStride) {
    std::string hurt = whole;
    hurt[at] ^= 1;
    ASSERT_TRUE(repaired(hurt) == whole) << at;
    EXPECT_EQ(result.blocks_changed, 1);
    EXPECT_THROW(open("hurt.slp").verify(), Error) << at;
  }
  RecordProperty("archives", static_cast<int>(whole.size()));
}

TEST_F(RepairTest, ABlockThatIsLostWholeIsMadeAnew) {
  const std::vector<NamedText> samples = {noise("x", 100), noise("y", 100)};
  pack({samples[0]});
  const std::size_t first_end = folder.read("a.slp").size();
  add(samples[1]);
  repaired(lost(folder.read("a.slp"), kSector, first_end - kSector));
  EXPECT_EQ(unpack({}, "fixed.slp"), joined(samples));
  std::filesystem::rename(folder.path("fixed.slp"), folder.path("a.slp"));
  expect_any_sector_back(3001);
}

TEST_F(RepairTest, WithoutParityAHeaderIsMadeAnew) {
  options.settings.general.parity = 0;
  pack(family(2, 500, 2));
  std::filesystem::copy_file(SLPACK_SOURCE_DIR "/tests/golden/v1/appended.slp", folder.path("old.slp"));
  for (const std::string name : {"a.slp", "old.slp"}) {
    const std::string whole = folder.read(name);
    for (std::size_t at = 0; at < 24; ++at) {
      std::string hurt = whole;
      hurt[at] ^= 3;
      ASSERT_TRUE(repaired(hurt) == whole) << name << at;
    }
    repaired(lost(whole, 0, 24));
    EXPECT_FALSE(result.fell_back);
    EXPECT_EQ(unpack({}, "fixed.slp"), unpack({}, name));
  }
}

TEST_F(RepairTest, ACutAfterAnAppendFallsBackToTheLastWholeState) {
  for (const unsigned parity : {0, 2}) {
    options.settings.general.parity = parity;
    const std::vector<NamedText> samples = {noise("x", 100), noise("y", 100), noise("z", 900)};
    pack({samples[0]});
    add(samples[1]);
    const std::string before = folder.read("a.slp");
    add(samples[2]);
    const std::string whole = folder.read("a.slp");
    for (const std::size_t more : {0, 1, 800}) {
      warnings.clear();
      EXPECT_TRUE(repaired(whole.substr(0, before.size() + more)) == before);
      EXPECT_EQ(result.samples, 2);
      EXPECT_THAT(warnings, HasSubstr("added after that is missing"));
    }
    EXPECT_THAT(error_of([&] { repaired(whole.substr(0, 100)); }), HasSubstr("all of its samples are lost"));
  }
  EXPECT_THAT(error_of([&] { repaired(record("x", std::string(99, 'A'))); }),
              HasSubstr("not an slpack archive"));
}

TEST_F(RepairTest, KeepGoingWritesWhatCouldBeMended) {
  const std::vector<NamedText> samples = {{"s0.fa", record("r", random_text(random, 100'000))},
                                          noise("y", 100)};
  pack({samples[0]});
  add(samples[1]);
  const std::string hurt = lost(lost(folder.read("a.slp"), 0, 24), 2 * kSector, 3 * kSector);
  EXPECT_THAT(error_of([&] { repaired(hurt); }), testing::AllOf(HasSubstr("s0"), HasSubstr("--keep-going")));
  EXPECT_THROW(repaired(hurt, true), DamagedArchive);
  EXPECT_EQ(unpack({"y"}, "fixed.slp"), samples[1].text);
}

TEST_F(RepairTest, ASectorThatTheDiskCannotReadComesBack) {
  pack({noise("x", 30'000)});
  const std::string whole = folder.read("a.slp");
  // The first read fails, and then the one of its blocks that is to blame.
  std::uint64_t reads = 0;
  files.before_each = [&](FaultyFileSystem::Operation operation) {
    if (operation == FaultyFileSystem::Operation::kRead && (++reads == 1 || reads == 4))
      throw Error("Input/output error");
  };
  options.settings.general.threads = 1;
  EXPECT_TRUE(repaired(whole) == whole);
  EXPECT_THAT(warnings, HasSubstr("could not read 1 of its blocks"));
}

TEST_F(RepairTest, EachFailedCallLeavesNoOutputOrASoundOne) {
  pack(family(2, 5000, 2));
  const std::string whole = folder.read("a.slp");
  int failures = 0;
  const int faults = fail_each_call(files, [&](FaultyFileSystem& faulty) {
    options.files = &faulty;
    try {
      EXPECT_TRUE(repaired(lost(whole, 0)) == whole);
    } catch (const Error&) {
      ++failures;
      EXPECT_FALSE(std::filesystem::exists(folder.path("fixed.slp")));
    }
    options.files = &files;
  });
  EXPECT_GT(failures, 20);
  RecordProperty("faults", faults);
}

TEST_F(RepairTest, AnAppendThatFailsAtAnyCallLeavesTheArchiveGuarded) {
  using Operation = FaultyFileSystem::Operation;
  for (const unsigned parity : {2, 5}) {
    for (const Operation operation : {Operation::kWrite, Operation::kSync}) {
      for (std::uint64_t nth = 1;; ++nth) {
        options.settings.general.parity = 2;
        pack({noise("x", 100)});
        const std::string before = folder.read("a.slp");
        options.settings.general.parity = parity;
        files.fail(operation, nth);
        const bool has_failed =
            error_of([&] { add(noise("y", 300'000)); }).find("injected") != std::string::npos;
        files.fail(operation, 0);
        const std::string after = folder.read("a.slp");
        EXPECT_EQ(after == before, has_failed);
        ASSERT_TRUE(repaired(lost(after, 1)) == after);
        if (!has_failed) break;
      }
    }
  }
}

}  // namespace
}  // namespace slpack::test
