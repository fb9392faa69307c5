#include <gmock/gmock.h>

#include "io/line_reader.hpp"
#include "io/sample_names.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::io {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xff);
    bytes += static_cast<char>(big_endian ? unit & 0xff : unit >> 8);
  }
  return bytes;
}

struct LineReaderTest : testing::Test {
  std::vector<std::string> lines_of(std::string_view bytes) {
    LineReader reader(storage::real_file_system().open(folder.write("text", bytes)), memory);
    std::vector<std::string> lines;
    for (std::string line; reader.next(line);) lines.push_back(line);
    EXPECT_EQ(reader.line_number(), lines.size());
    return lines;
  }

  std::string error_from(std::string_view bytes) {
    return test::error_of([&] { lines_of(bytes); });
  }

  test::TempFolder folder;
  storage::MemoryBudget budget{16 * kMiB};
  storage::Reservation memory{budget};
};

TEST_F(LineReaderTest, SplitsAtEveryKindOfEndingAndDoesNotTrim) {
  EXPECT_THAT(lines_of("a\n b \r\n\r\nc\r\rd\t"), ElementsAre("a", " b ", "", "c", "", "d\t"));
  EXPECT_THAT(lines_of("a\r\n"), ElementsAre("a"));
  EXPECT_THAT(lines_of("\n"), ElementsAre(""));
  EXPECT_THAT(lines_of(""), IsEmpty());
}

TEST_F(LineReaderTest, ACrlfMaySpanTwoBuffers) {
  std::string text;
  for (int line = 0; line < 40'000; ++line) text += "x\r\n";
  EXPECT_TRUE(lines_of(text) == std::vector<std::string>(40'000, "x"));
}

TEST_F(LineReaderTest, DropsByteOrderMarksAndKeepsOtherBytes) {
  EXPECT_THAT(lines_of("\xef\xbb\xbfx\n\xef\xbb\xbfy\xe9\n"), ElementsAre("x", "y\xe9"));
  EXPECT_THAT(lines_of("\xef\xbb\xbf"), IsEmpty());
}

TEST_F(LineReaderTest, DecodesUtf16WithOrWithoutAMark) {
  for (const bool big_endian : {false, true}) {
    for (const std::u16string& mark : {u""s, u"\ufeff"s}) {
      EXPECT_THAT(lines_of(utf16(mark + u"génome.fa\r\nген\u010a 漢 🧬\n", big_endian)),
                  ElementsAre("génome.fa", "ген\u010a 漢 🧬"));
    }
  }
}

TEST_F(LineReaderTest, ReadsCompressedText) {
  const std::string command = "printf 'a\\r\\nb' | gzip > '" + folder.path("packed") + "'";
  ASSERT_EQ(std::system(command.c_str()), 0);
  EXPECT_THAT(lines_of(folder.read("packed")), ElementsAre("a", "b"));
}

TEST_F(LineReaderTest, RefusesWhatIsNotTextAndGivesTheLine) {
  EXPECT_THAT(error_from("one.fa\ntwo.fa\0three.fa\0"s), HasSubstr("text: line 2: holds a NUL"));
  EXPECT_THAT(error_from(utf16(u"\ufeffa\nb", false) + "c"), HasSubstr("line 2: ends in the middle"));
  EXPECT_THAT(error_from(utf16(u"\ufeffa\xd800z", true)), HasSubstr("line 1: is not valid UTF-16"));
  EXPECT_THAT(error_from("\xff\xfe\0\0a\0\0\0"s), HasSubstr("UTF-32"));
  EXPECT_EQ(error_from(std::string(LineReader::kMaxLineBytes, 'x')), "no error");
  EXPECT_THAT(error_from(std::string(LineReader::kMaxLineBytes + 1, 'x')), HasSubstr("line 1: is longer"));
}

TEST(SampleNamesTest, DropFolderAndSuffixes) {
  struct Case {
    std::string path, name, unpacked, plain;
  };
  for (const Case& given : std::vector<Case>{{"data.gz/x.fa.gz", "x", "x.fa", "x.fa.gz"},
                                             {"GCF_1.2.FNA.ZST", "GCF_1.2", "GCF_1.2.FNA", "GCF_1.2.FNA.ZST"},
                                             {"x.fa.gz.xz", "x", "x.fa", "x.fa.gz.xz"},
                                             {"x.fa.fa", "x.fa", "x.fa.fa", "x.fa.fa"},
                                             {"reads.fq.bz2", "reads.fq", "reads.fq", "reads.fq.bz2"},
                                             {"x.tgz", "x.tar", "x.tar", "x.tgz"},
                                             {".fa.gz", ".fa", ".fa", ".fa.gz"},
                                             {"a/...gz", "...gz", "...gz", "...gz"},
                                             {"-", "stdin", "stdin", "stdin"}}) {
    EXPECT_EQ(sample_names(given.path, true).name, given.name);
    EXPECT_EQ(sample_names(given.path, false).name, given.name);
    EXPECT_EQ(sample_names(given.path, true).file_name, given.unpacked);
    EXPECT_EQ(sample_names(given.path, false).file_name, given.plain);
  }
}

TEST(SampleNamesTest, OnlyOnePathComponentIsSafe) {
  for (const std::string& name : {""s, "."s, ".."s, "../x"s, "/x"s, "x/"s, "a\0b"s, std::string(256, 'x')}) {
    EXPECT_FALSE(is_safe_file_name(name)) << name;
  }
  for (const std::string& name : {"x"s, "..."s, "a b\\c"s, std::string(255, 'x')}) {
    EXPECT_TRUE(is_safe_file_name(name)) << name;
  }
}

}  // namespace
}  // namespace slpack::io
