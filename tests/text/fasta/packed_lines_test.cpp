#include "text/fasta/packed_lines.hpp"

#include <gtest/gtest.h>

#include "tests/support/fasta_cases.hpp"
#include "tests/support/packing.hpp"
#include "tests/text/fasta/split.hpp"

namespace slpack::fasta {
namespace {

/// How many of its bytes are in blocks.
std::size_t covered(const std::string& part) {
  PackedLines lines(part.size(), true);
  lines.pack(bytes_of(part));
  std::size_t bytes = 0;
  for (const PackedLines::LineBlock& block : lines.blocks()) bytes += block.end - block.begin;
  return bytes;
}

/// Runs of up to `longest` letters, each drawn from one of `kinds`.
std::string in_runs(const std::vector<std::string>& kinds, std::size_t size, std::size_t longest) {
  std::mt19937_64 random(size);
  std::string residues;
  while (residues.size() < size) {
    const std::string& kind = kinds[random() % kinds.size()];
    for (std::size_t left = 1 + random() % longest; left != 0; --left)
      residues += kind[random() % kind.size()];
  }
  return residues;
}

TEST(PackedLines, LeavesLittleOfAnOrdinaryFileToTheSplitter) {
  const std::string residues = in_runs({"ACGT", "acgt", "N"}, 30'000, 600);
  for (const std::size_t width : {60, 80, 9000, 40'000}) {
    for (const char* line_end : {"\n", "\r\n"}) {
      const std::string record = ">a header" + (line_end + test::wrapped(residues, width, line_end));
      const std::string part = (record + record + record).substr(1000);
      EXPECT_GT(covered(part), part.size() * 99 / 100) << width;
    }
  }
}

TEST(PackedLines, ABlockThatIsNoSequenceIsPassedOver) {
  const std::string name = model::drawn_from("ACGT", 3000);
  const std::string lines = test::wrapped(name, 70);
  EXPECT_EQ(model::fault_in_split("#" + name + "\n" + lines + ">" + name + "\n" + lines), "");
  EXPECT_EQ(model::fault_in_split("\xEF\xBB\xBF>" + name + "\r" + lines + ";" + name + "\n" + lines), "");
}

TEST(PackedLines, RunsGoOnAcrossBlocksAndPastTheRoomForThem) {
  const std::vector<std::string> kinds = {"ACGT", "ACGU", "acgu", "acg", "ACG", "-", "n", "N", "?"};
  for (const std::size_t longest : {3, 40, 2000}) {
    const std::string lines = test::wrapped(in_runs(kinds, 20'000, longest), 61);
    EXPECT_EQ(model::fault_in_split(">a\n" + lines + ">b\n" + lines, {}), "") << longest;
  }
  std::string records;
  for (std::size_t i = 0; i < 2 * PackedLines::kMostBlocks; ++i)
    records += ">r\n" + in_runs(kinds, 200 + i, 90) + "\n";
  EXPECT_EQ(model::fault_in_split(records, {}), "");
}

TEST(PackedLines, HidesBasesUnderUnknownLetters) {
  const std::string residues = in_runs({"ACGT", "N", "r", "?", "-"}, 9000, 200);
  std::string bases;
  std::string mask;
  for (const char residue : residues) {
    if (residue == '-') continue;
    const bool is_base = std::string_view("ACGT").find(residue) != std::string_view::npos;
    bases += is_base ? residue : 'A';
    mask += is_base ? 'A' : 'T';
  }
  const std::string file = ">a\n" + test::wrapped(residues, 60);
  PackedLines lines(file.size(), true);
  lines.pack(bytes_of(file));
  model::Parts parts;
  model::Recorder recorder(parts);
  symbols::PackedBuffer packed(file.size());
  symbols::PackedBuffer hidden(file.size());
  const std::uint64_t count = Splitter(recorder).feed(lines, packed.data(), 0, hidden.data());
  EXPECT_EQ(test::unpacked_bases(packed.data(), count), bases);
  EXPECT_EQ(test::unpacked_bases(hidden.data(), count), mask);
}

}  // namespace
}  // namespace slpack::fasta
