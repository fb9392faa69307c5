// Gives every command a small archive that is damaged at each of its bytes in turn.

#include "tests/support/api_fixture.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/forgery.hpp"

namespace slpack::test {
namespace {

/// The parameter is a method, which decides the payload.
class DamageTest : public testing::TestWithParam<std::string> {
 protected:
  DamageTest() {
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
};

TEST_P(DamageTest, CutOrFlippedAnywhereItGivesTheRightAnswerOrAnError) {
  for (const Command& command : all_commands()) {
    std::string expected;
    ASSERT_EQ(run(command, whole, expected), "no error") << command.name;
    for (std::size_t at = 0; at < whole.size(); at += kStride) {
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
  RecordProperty("archives", static_cast<int>(2 * whole.size()));
}

TEST_P(DamageTest, ForgedAnywhereItNeverPassesForOtherBytes) {
  const std::string text = box.unpack();
  for (std::size_t at = 0; at < whole.size(); at += kStride) {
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
  RecordProperty("archives", static_cast<int>(whole.size()));
}

INSTANTIATE_TEST_SUITE_P(Payloads, DamageTest, testing::Values("sampled", "recompression"),
                         [](const auto& method) { return method.param; });

}  // namespace
}  // namespace slpack::test
