// Inputs that come back exactly, but with a warning that names the file and the place.

#include <fmt/format.h>

#include "tests/support/api_fixture.hpp"
#include "tests/support/proteins.hpp"

namespace slpack::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class FlawedInputsTest : public ApiTest {
 protected:
  std::vector<std::string> warnings_of(const std::vector<NamedText>& files) {
    std::vector<std::string> warnings;
    options.warning = [&](const std::string& text) { warnings.push_back(text); };
    pack(files);
    options.warning = {};
    EXPECT_TRUE(unpack() == joined(files));
    return warnings;
  }
};

TEST_F(FlawedInputsTest, AnyForeignByteIsFoundWhereverItStands) {
  for (const bool is_protein : {false, true}) {
    const std::string sound = record("first x", is_protein ? random_protein(random, 300'000)
                                                           : random_text(random, 300'000, "ACGT")) +
                              record("second y", is_protein ? random_protein(random, 300'000)
                                                            : random_text(random, 300'000, "acgtn"));
    ASSERT_THAT(warnings_of({{"g.fa", sound}}), ElementsAre());
    const std::size_t second = sound.find(">second");
    std::vector<std::size_t> places = {9, 262'143, 262'144, second - 2, second + 10, sound.size() - 1};
    while (places.size() < 24 / kStride) places.push_back(second + 10 + random() % 300'000);
    for (std::size_t i = 0; i < places.size(); ++i) {
      std::string text = sound;
      text[places[i]] = std::string_view("\0<7\xC3", 4)[i % 4];
      const std::string place =
          fmt::format("g.fa (byte {}, record '{}')", places[i], places[i] < second ? "first" : "second");
      EXPECT_THAT(warnings_of({{"g.fa", text}}),
                  ElementsAre(AllOf(HasSubstr(place), HasSubstr(i % 4 == 0 ? "zero bytes" : "no sequence"))));
    }
  }
}

TEST_F(FlawedInputsTest, EachKindHasItsWarning) {
  const std::string good = record("r", random_text(random, 600, "ACGT"));
  const std::string long_comment = "# " + std::string(300'000, 'x') + "\n";
  const std::string end = fmt::format("(byte {}, record ", good.size());
  pack({{"x.fa", good}}, "x.slp");
  for (const auto& [text, expected] : std::vector<std::pair<std::string, std::string>>{
           {good + ">cut Some bact", end + "'cut'): ends in a header"},
           {good + ">cut\r\n \r\n", end + "'cut'): ends in a header"},
           {good + "MKVLEEQ\n", fmt::format("(byte {}, record 'r'): has text", good.size() + 3)},
           {good + "ACGT" + good, "record 'r'): has text"},
           {good + std::string(">a b\0\0\0ACGT\nACGT\n", 17), "record 'a'): has zero bytes"},
           {good + std::string(4096, '\0'), end + "'r'): is not FASTA"},
           {"My sequences\n" + good, "(byte 0): is not FASTA"},
           {"# made by a script\n>r\n1 MKVL 11 EEQF\n", "record 'r'): is not FASTA"},
           {long_comment + good, "is not FASTA"},
           {folder.read("x.slp"), "slpack merge"}}) {
    EXPECT_THAT(warnings_of({{"in.txt", text}}),
                testing::Contains(AllOf(HasSubstr("in.txt"), HasSubstr(expected))));
  }
}

TEST_F(FlawedInputsTest, OddButSoundFilesHaveNone) {
  const std::string bases = random_text(random, 600, "ACGT");
  EXPECT_THAT(warnings_of({{"a.fa", "\xEF\xBB\xBF# a; 1\n;b\n>r <1>\r\n" + bases +
                                        "\r\n;2\n\n\xEF\xBB\xBF>s\nAC GT\t"},
                           {"b.fa", ">empty\n>r\n" + bases + "RYKMSWBDHVNXIUrykmn-.*~?\n"},
                           {"c.faa", ">p\n" + random_protein(random, 500) + "UOJBZX*\n"},
                           {"d.fq", "@r\nACGT\n+\n>III\n@s\nACGT\n+\nIIII\n"},
                           {"e.sh", "#!/bin/sh\necho\n>log\n"},
                           {"f.bin", random_bytes(random, 300'000)}}),
              ElementsAre());
}

TEST_F(FlawedInputsTest, ManyFilesGiveOneSummary) {
  std::vector<NamedText> files(50, {"", ">r\nACGT\n>cut"});
  for (std::size_t i = 0; i < files.size(); ++i) files[i].file_name = fmt::format("{}.fa", i);
  EXPECT_THAT(warnings_of(files), ElementsAre(HasSubstr("and 47 more: ends in a header")));
}

}  // namespace
}  // namespace slpack::test
