#include "text/fasta/sniff.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "tests/support/fasta_cases.hpp"
#include "tests/text/fasta/model.hpp"

namespace slpack::fasta {
namespace {

using model::drawn_from;
using test::FastaCase;

constexpr std::string_view kAminoAcids = "ACDEFGHIKLMNPQRSTVWY";

std::string record_of(std::string_view letters) {
  return ">name\n" + test::wrapped(drawn_from(letters, 5000), 60);
}

std::string repeated(std::string_view text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

std::string random_bytes(std::size_t count) {
  std::string all(256, ' ');
  std::iota(all.begin(), all.end(), '\0');
  return drawn_from(all, count);
}

std::string in_utf16(std::string_view ascii, bool big_endian) {
  std::string text;
  for (const char letter : ascii) text += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return text;
}

std::vector<FastaCase> nucleotide_files() {
  std::vector<FastaCase> files = test::fasta_cases(drawn_from("ACGT", 5000));
  files.insert(
      files.end(),
      {{"empty", ""},
       {"blank", "\n\n"},
       {"all N", record_of("N")},
       {"all gaps", record_of("-")},
       {"masked with X", record_of("XXXACGT")},
       {"heavy IUPAC", record_of("ACGTRYSWKMBDHVNryswkm")},
       {"headers only", repeated(">contig of Escherichia coli\n", 50)},
       {"spaces before names", repeated("> contig\nACGT\n", 50)},
       {"long headers", repeated(">M1 primer for the flagellin of \xC3\x89. coli\tpool\x01two\nACG\n", 50)},
       {"a stray byte", record_of("ACGT") + "\x1A"}});
  return files;
}

TEST(Sniff, AcceptsEveryOrdinaryFile) {
  for (const auto& [name, text] : nucleotide_files()) {
    EXPECT_EQ(sniff(bytes_of(text)), InputKind::kNucleotides) << name;
    EXPECT_FALSE(looks_like_utf16_fasta(bytes_of(text))) << name;
  }
}

TEST(Sniff, RecognisesProteins) {
  std::vector<FastaCase> files = {
      {"protein", record_of(kAminoAcids)},
      {"lower case", record_of("acdefghiklmnpqrstvwy")},
      {"alignment", record_of(std::string(500, '-').append(kAminoAcids))},
      {"alignment with insertions", record_of("ACDEFGHIKLMNPQRSTVWYacdefghiklmnpqrstvwy..--")},
      {"every letter", record_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ*")},
      {"peptides", ">a\r\nSIINFEKL*\r\n>b\r\nRGD\r\n"},
      {"peptides in lower case", ">a\nsiinfekl\n>b\nrgd\n"},
      {"blanks before names", "> a\nSIINFEKL\n"},
      {"nearly all IUPAC codes", ">a\nMKVLAAGSSTRKDNHHWY\n"}};
  for (const auto& [name, text] : files) EXPECT_EQ(sniff(bytes_of(text)), InputKind::kProteins) << name;
}

TEST(Sniff, TheFileNameDecidesOnlyWhatCouldBeEither) {
  EXPECT_EQ(sniff(bytes_of(">a\nMKVRGD\n"), "a.fa"), InputKind::kNucleotides);
  EXPECT_EQ(sniff(bytes_of(">a\nMKVRGD\n"), "a.faa"), InputKind::kProteins);
  EXPECT_EQ(sniff(bytes_of(record_of("ACGT")), "a.faa"), InputKind::kNucleotides);
  EXPECT_EQ(sniff(bytes_of(">a\nNot a protein at all.\n"), "a.faa"), InputKind::kBytes);
}

TEST(Sniff, RefusesEverythingElse) {
  const std::vector<FastaCase> files = {
      {"qualities", record_of("0123456789  ")},
      {"FASTQ", repeated("@read\nACGT\n+\n>>>>\n", 50)},
      {"tar", std::string("genome.fa").append(503, '\0') + record_of("ACGT")},
      {"random", random_bytes(5000)},
      {"random after a mark", std::string(">").append(random_bytes(5000))},
      {"zeros after a mark", std::string(">").append(5000, '\0')},
      {"mail", "> Can we meet at ten?\n> Or at eleven?\n\nTen suits me, see you then.\n"},
      {"quotation", repeated("> Can we meet at ten?\n>\n>> Or at eleven?\n", 20)},
      {"prose", ">From the start\nThe genome was read twice, and both readings agree.\n"},
      {"a short reply", "> Can we meet at ten?\nYes\n"},
      {"a reply in capitals", "> Can we meet at ten?\nOK\n"},
      {"words", ">fruit\napple\norange\nlemon\n"},
      {"names", ">guests\nAlice\nPeter\nWendy\n"},
      {"code", ">>> print(len(names))\n12\n>>> names[0]\n'first'\n"},
      {"shell", ">out.txt\nfor file in *.txt; do wc -l \"$file\"; done\n"},
      {"settings", "; settings\n[main]\nkey=value\n"},
  };
  for (const auto& [name, text] : files) {
    EXPECT_EQ(sniff(bytes_of(text)), InputKind::kBytes) << name;
    EXPECT_FALSE(looks_like_utf16_fasta(bytes_of(text))) << name;
  }
}

TEST(Sniff, RecognisesUtf16InEitherByteOrderWithOrWithoutAMark) {
  const std::string little = in_utf16(record_of("ACGT"), false);
  const std::string big = in_utf16(record_of("ACGT"), true);
  for (const std::string& text : {little, big, "\xFF\xFE" + little, "\xFE\xFF" + big}) {
    EXPECT_EQ(sniff(bytes_of(text)), InputKind::kBytes);
    EXPECT_TRUE(looks_like_utf16_fasta(bytes_of(text)));
  }
  EXPECT_FALSE(looks_like_utf16_fasta(bytes_of(in_utf16("Plain words > none\n", false))));
}

}  // namespace
}  // namespace slpack::fasta
