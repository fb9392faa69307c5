#include "text/fasta/splitter.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "tests/support/fasta_cases.hpp"
#include "tests/text/fasta/split.hpp"

namespace slpack::fasta {
namespace {

using model::fault_in_split;
using model::Parts;
using model::split;
using model::split_files;
using Stretches = std::vector<model::KeptStretch>;
using Runs = std::vector<model::KeptRun>;

TEST(Splitter, GivesBackEveryOrdinaryFile) {
  const std::string bases = model::drawn_from("ACGT", 40001);
  for (const auto& [name, text] : test::fasta_cases(bases)) {
    EXPECT_EQ(fault_in_split(text), "") << name;
    EXPECT_TRUE(split(text).bases == bases) << name;
  }
}

TEST(Splitter, GivesBackArbitraryBytes) {
  EXPECT_TRUE(rc::check([](const std::vector<std::uint8_t>& bytes) {
    RC_ASSERT(fault_in_split(std::string(text_of(bytes))).empty());
  }));
}

// Arbitrary bytes seldom form lines of one width, so they would never reach the short cut for those.
TEST(Splitter, GivesBackRegularLinesWithAnyDamage) {
  const std::vector<std::string> line_ends = {"\n",         "\r\n",
                                              "\r",         " \n",
                                              "\n\n",       " ",
                                              "\n ",        "\n\xEF\xBB\xBF",
                                              "        \n", std::string(14, ' ') + "\r\n"};
  const std::vector<std::string> damage = {">",
                                           ";",
                                           "\n>",
                                           "\n;",
                                           "\n",
                                           "\r",
                                           " ",
                                           "n",
                                           "u",
                                           "T",
                                           "-",
                                           "\xEF\xBB\xBF",
                                           "\xEF",
                                           std::string(1, '\0'),
                                           std::string(20, '\n')};
  std::mt19937_64 random(1);
  for (int round = 0; round < 3000; ++round) {
    const std::size_t width = 1 + random() % (round % 2 == 0 ? 6 : 100);
    std::string file = ">name\n";
    file += test::wrapped(model::drawn_from("ACGT", random() % 600), width,
                          line_ends[random() % line_ends.size()]);
    for (std::uint64_t left = random() % 8; left != 0; --left) {
      const std::size_t at = random() % file.size();
      const std::string& bytes = damage[random() % damage.size()];
      file.replace(at, random() % 2 * bytes.size(), bytes);
    }
    ASSERT_EQ(fault_in_split(file), "") << testing::PrintToString(file);
  }
}

TEST(Splitter, GivesBackLinesAndTextOfAboutTheSizeOfItsBuffers) {
  for (const std::size_t size : {4094, 4095, 4096, 4097, 8191, 8192, 8193}) {
    const std::string lines = test::wrapped(model::drawn_from("ACGTn", 4 * size), size, "\r\n");
    std::string file = ">";
    file.append(size - 1, 'x').append("\r\n").append(lines).append(size, '\n').append(lines);
    EXPECT_EQ(fault_in_split(file), "") << size;
  }
}

TEST(Splitter, MakesOneStretchOfARecord) {
  EXPECT_EQ(split(">a b\nACG\nTAC\nG\n>c\r\nAC \r\nGT \r\n>d\rACGT\rA\r>e\nAC\n\nGT\n\nA\n\n").stretches,
            (Stretches{{true, ">a b\n", 7, 3, "\n"},
                       {true, ">c\r\n", 4, 2, " \r\n"},
                       {true, ">d\r", 5, 4, "\r"},
                       {true, ">e\n", 5, 2, "\n\n"}}));
}

TEST(Splitter, KeepsTheLayoutWhereARecordLeavesItFree) {
  EXPECT_EQ(split(">a\r\nACG\r\nT\r\n>b\r\n>c\r\nAC\r\n>d\r\nACGT\r\n>e\r\nA\r\n").stretches,
            (Stretches{{true, ">a\r\n", 4, 3, "\r\n"},
                       {true, ">b\r\n", 0, 3, "\r\n"},
                       {true, ">c\r\n", 2, 3, "\r\n"},
                       {true, ">d\r\n", 4, 0, "\r\n"},
                       {true, ">e\r\n", 1, 0, "\r\n"}}));
}

TEST(Splitter, KeepsBlankLinesAndCommentsAsText) {
  EXPECT_EQ(split(";x\n\n>a\nAC\n\n>b\n;ACGT\nAC\nAC\nA").stretches,
            (Stretches{{false, ";x\n\n", 0, 0, "\n"},
                       {true, ">a\n", 2, 0, "\n"},
                       {false, "\n", 0, 0, "\n"},
                       {true, ">b\n", 0, 0, "\n"},
                       {false, ";ACGT\n", 4, 2, "\n"},
                       {false, "", 1, 2, ""}}));
}

TEST(Splitter, StartsARecordOnlyAtTheStartOfALine) {
  const Parts parts = split("\xEF\xBB\xBF>a\nA>C\n >G\n\xEF\xBB>T\n\xEF\xBB\xBF>b\n");
  std::string headers;
  for (const auto& stretch : parts.stretches) headers += stretch.starts_record ? stretch.text : "";
  EXPECT_EQ(headers, ">a\n>b\n");
  EXPECT_EQ(model::residues_of(parts), "A>C>G>T");
}

TEST(Splitter, CarriesALongHeaderIntoTheNextStretch) {
  std::string header(kMaxStretchText, 'A');
  header.front() = '>';
  EXPECT_EQ(split(header + "CC\nGG\n").stretches,
            (Stretches{{true, header, 0, 0, "\n"}, {false, "CC\n", 2, 0, "\n"}}));
}

TEST(Splitter, CarriesRunsAsFarAsTheyHold) {
  const Parts parts = split(">a\nAcn-\n>b\ngNNN\nNnUA\nuCTU\n");
  EXPECT_EQ(parts.bases, "ACGTATCTT");
  EXPECT_EQ(parts.lower_case, (Runs{{1, 4}, {9, 1}, {12, 1}}));
  EXPECT_EQ(parts.uracil, (Runs{{10, 4}, {15, 1}}));
  EXPECT_EQ(parts.other, (Runs{{2, 1, 'N'}, {3, 1, '-'}, {5, 5, 'N'}}));
}

TEST(Splitter, StartsEachSampleAfreshButCountsOn) {
  const Parts parts = split_files({">a\nun", "", ">b", ">c\nnu\n"});
  EXPECT_EQ(parts.stretches,
            (Stretches{{true, ">a\n", 2, 0, ""}, {true, ">b", 0, 0, "\n"}, {true, ">c\n", 2, 0, "\n"}}));
  EXPECT_EQ(parts.lower_case, (Runs{{0, 2}, {2, 2}}));
  EXPECT_EQ(parts.uracil, (Runs{{0, 2}, {3, 1}}));
  EXPECT_EQ(parts.other, (Runs{{1, 1, 'N'}, {2, 1, 'N'}}));
}

TEST(Splitter, CountsALinePast32Bits) {
  constexpr std::uint64_t kPiece = 64 * kKiB;
  constexpr std::uint64_t kLine = 4 * kGiB + kPiece;
  const std::string piece = model::drawn_from("acgt", kPiece);
  Parts parts;
  model::Recorder recorder(parts);
  Splitter splitter(recorder);
  symbols::PackedBuffer packed(kPiece / 4);
  std::uint64_t bases = splitter.feed(bytes_of(">a\n"), packed.data(), 0);
  for (std::uint64_t fed = 0; fed < kLine; fed += kPiece)
    bases += splitter.feed(bytes_of(piece), packed.data(), 0);
  bases += splitter.feed(bytes_of("\nNN\n"), packed.data(), 0);
  splitter.finish_sample();
  EXPECT_EQ(bases, kLine);
  EXPECT_EQ(parts.stretches, (Stretches{{true, ">a\n", kLine + 2, kLine, "\n"}}));
  EXPECT_EQ(parts.lower_case, (Runs{{0, kLine}}));
  EXPECT_EQ(parts.other, (Runs{{kLine, 2, 'N'}}));
}

}  // namespace
}  // namespace slpack::fasta
