// Gives every command a small archive that is damaged at each of its bytes in turn, or a disk that fails at
// each call in turn.

#include <fstream>
#include <sstream>

#include "tests/support/api_fixture.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/forgery.hpp"

namespace slpack::test {
namespace {

/// Without its settings, which would be much of it.
std::string golden(const std::string& name) {
  std::ostringstream bytes;
  bytes << std::ifstream(SLPACK_SOURCE_DIR "/tests/golden/v2/" + name + ".slp", std::ios::binary).rdbuf();
  Forgery archive(bytes.str());
  archive.trailer.settings.clear();
  return archive.bytes();
}

TEST(SmallGoldenArchives, HaveTheKindsOfPageThatTheSweepsAreToMeet) {
  const auto column = [](const std::string& name, archive::Table table, std::size_t index) {
    return Forgery(golden(name)).page(table).columns.at(index);
  };
  EXPECT_EQ(column("small-script", archive::table::kLowerCase, 5).front(), 0) << "runs by a script";
  EXPECT_EQ(column("small-columns", archive::table::kOthers, 5).front(), 1) << "runs by column";
  EXPECT_EQ(column("small-columns", archive::table::kSamples, 0).back(), 3) << "proteins";
  EXPECT_EQ(column("small-columns", archive::table::kLayout, 1).back(), 0) << "a layout of form 0";
  EXPECT_EQ(column("small-best", archive::table::kLayout, 1).back(), 1) << "a layout of form 1";
  EXPECT_EQ(column("small-best", archive::table::kOthers, 4).front(), 'N' + 128) << "hidden bases";
  EXPECT_THAT(column("small-best", archive::table::kBaseFactors, 0), testing::ElementsAre(testing::_, 1))
      << "round lengths";
}

/// The parameter is a method, which decides the payload, or else a small golden archive.
class DamageTest : public testing::TestWithParam<std::string> {
 protected:
  DamageTest() {
    if (GetParam().starts_with("small-")) {
      whole = box.files["a.slp"] = golden(GetParam());
      // Much of it is of kinds that the methods' archives have too.
      forgery_stride *= 3;
      if (SLPACK_SANITIZED) stride *= 3;
      return;
    }
    box.files["x.fa"] = record("r", "NNacgu" + repetitive_genome(random, 300));
    box.files["y"] = "plain, plain";
    CompressOptions options = box.options;
    options.method = GetParam();
    compress({{"x.fa", "y"}}, "a.slp", options);
    whole = box.files["a.slp"];
  }

  /// Returns the error, or "no error".
  std::string run(const Command& command, const std::string& archive, std::string& result) {
    box.files["a.slp"] = archive;
    std::string error = error_of([&] { result = command.run(box); });
    EXPECT_TRUE(box.files["a.slp"] == archive) << command.name << " changed the archive";
    return error;
  }

  Sandbox box;
  Random random{1};
  std::string whole;
  int stride = kStride;
  int forgery_stride = kStride;
};

TEST_P(DamageTest, CutOrFlippedAnywhereItGivesTheRightAnswerOrAnError) {
  for (const Command& command : all_commands()) {
    std::string expected;
    ASSERT_EQ(run(command, whole, expected), "no error") << command.name;
    for (std::size_t at = 0; at < whole.size(); at += stride) {
      std::string flipped = whole;
      flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
      for (const std::string& damaged : {flipped, whole.substr(0, at)}) {
        std::string result;
        const std::string error = run(command, damaged, result);
        const bool must_notice = command.name == std::string_view("verify");
        ASSERT_TRUE(error.starts_with("a.slp: ") ||
                    (error == "no error" && result == expected && !must_notice))
            << command.name << " at " << at << ": " << error << "; " << result;
      }
    }
  }
  RecordProperty("archives", static_cast<int>(2 * whole.size() / stride));
}

TEST_P(DamageTest, ForgedAnywhereItNeverPassesForOtherBytes) {
  const std::string text = box.unpack();
  for (std::size_t at = 0; at < whole.size(); at += forgery_stride) {
    std::string forged = whole;
    forged[at] = static_cast<char>(forged[at] ^ (1 + random() % 255));
    forged = mended(forged);
    // Anything but an Error escapes, and fails the test.
    std::string result;
    for (const Command& command : all_commands()) run(command, forged, result);
    if (error_of([&] { box.open().verify(); }) == "no error") {
      EXPECT_EQ(box.unpack(), text) << at;
    }
  }
  RecordProperty("archives", static_cast<int>(whole.size() / forgery_stride));
}

TEST_P(DamageTest, WithEachCallFailedItGivesTheRightAnswerOrThatError) {
  int faults = 0;
  for (const Command& command : all_commands()) {
    SCOPED_TRACE(command.name);
    std::string expected;
    ASSERT_EQ(run(command, whole, expected), "no error");
    faults += fail_each_call(box.files, [&](FaultyFileSystem& faulty) {
      box.options.files = &faulty;
      std::string result;
      const std::string error = run(command, whole, result);
      box.options.files = &box.files;
      EXPECT_TRUE(error.find("injected fault") != std::string::npos ||
                  (error == "no error" && result == expected))
          << error << "; " << result;
    });
  }
  EXPECT_GT(faults, 100);
  RecordProperty("faults", faults);
}

INSTANTIATE_TEST_SUITE_P(Payloads, DamageTest, testing::Values("sampled", "recompression"),
                         [](const auto& method) { return method.param; });
INSTANTIATE_TEST_SUITE_P(Golden, DamageTest, testing::Values("small-script", "small-columns", "small-best"),
                         [](const auto& name) { return name.param.substr(name.param.find('-') + 1); });

}  // namespace
}  // namespace slpack::test
