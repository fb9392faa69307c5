// Archives that are valid, and at the edge of what the format or a command allows.

#include "archive/write/catalogue_writer.hpp"
#include "slpack/generate.hpp"
#include "tests/support/api_fixture.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/forgery.hpp"
#include "util/checksum.hpp"

namespace slpack::test {
namespace {

class LimitsTest : public testing::Test {
 protected:
  /// Writes a.slp, with just the catalogue that `fill` makes.
  void forge(const std::function<void(archive::CatalogueWriter&)>& fill) {
    Forgery forgery;
    storage::MemoryBudget budget(16 * kMiB);
    storage::Workspace workspace{storage::real_file_system(), budget, "."};
    archive::CatalogueWriter catalogue(workspace, forgery.trailer);
    fill(catalogue);
    catalogue.finish();
    forgery.pages = catalogue.outbox().pages();
    box.files["a.slp"] = forgery.bytes();
  }
  void write_fibonacci(std::uint64_t n) {
    generate_archive({.kind = "fibonacci", .n = n}, "a.slp", box.options);
  }

  Sandbox box;
};

TEST_F(LimitsTest, NoFileNameLeadsOutOfTheFolder) {
  for (const char* file_name : {"../escaped", "/escaped", "..", ""}) {
    forge([&](archive::CatalogueWriter& catalogue) {
      catalogue.add_sample({.name = "x", .file_name = file_name, .checksum = checksum_of({})});
    });
    EXPECT_THAT(error_of([&] { box.open().decompress({.path = "to/"}); }),
                testing::HasSubstr("out of the folder"));
  }
}

TEST_F(LimitsTest, ANameThatCouldNotBeReadIsNotWritten) {
  const std::string longest(255, 'n');
  box.files[longest] = box.files[longest + "n"] = "text";
  compress({{longest}}, "a.slp", box.options);
  EXPECT_EQ(box.unpack("a.slp", {longest}), "text");
  EXPECT_THAT(error_of([&] { append("a.slp", {{longest + "n"}}, box.options); }),
              testing::HasSubstr("over 255 bytes"));
  EXPECT_EQ(box.unpack(), "text");
}

TEST_F(LimitsTest, AnAppendToTerabytesOfRulesNeedsNoRoomForThem) {
  std::string word;
  generate({.kind = "fibonacci", .n = 25}, [&](std::string_view part) { word += part; });
  box.files["word"] = word;
  write_fibonacci(60);
  EXPECT_LT(append("a.slp", {{"word"}}, box.options).output_bytes, 1000);
  EXPECT_TRUE(box.unpack("a.slp", {"word"}) == word);
}

TEST_F(LimitsTest, TextsTooLongToGrowAreRefusedByName) {
  write_fibonacci(60);
  EXPECT_THAT(error_of([&] {
                commands::merge(box, {"more.slp", "a.slp"});
              }),
              testing::StartsWith("a.slp: its rules derive over 2^38"));
  for (const std::uint64_t n : {64, 92}) {
    write_fibonacci(n);
    EXPECT_THAT(error_of([&] { commands::append(box); }), testing::StartsWith("a.slp: holds 2^45 bases"));
  }
}

TEST_F(LimitsTest, AnAppendNeverTakesATotalPastItsLimit) {
  constexpr std::uint64_t kSize = archive::kMaxTotal - 32;
  forge([&](archive::CatalogueWriter& catalogue) {
    for (int i = 0; i < 32; ++i) catalogue.add_stretch({.residues = kSize / 32});
    catalogue.add_other(0, kSize, 'N');
    catalogue.add_sample(
        {.name = "n", .file_name = "n", .is_fasta = true, .bytes = kSize, .bases = kSize, .checksum = 0});
  });
  const std::string before = box.files["a.slp"];
  EXPECT_EQ(error_of([&] { commands::append(box); }), "a.slp: would hold 2^63 bytes or more");
  EXPECT_EQ(box.files["a.slp"], before);
}

TEST_F(LimitsTest, AnAppendNeverWritesATrailerTooLargeToRead) {
  Forgery forgery;
  forgery.trailer.method.assign(archive::kMaxPageSize - 16, 'm');
  box.files["a.slp"] = forgery.bytes();
  EXPECT_THAT(error_of([&] { commands::append(box); }), testing::HasSubstr("too large to read"));
  EXPECT_EQ(box.open().info().samples, 0);
}

}  // namespace
}  // namespace slpack::test
