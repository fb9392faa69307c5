#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

class SampleListTest : public ProgramTest {
 protected:
  /// Each sample holds its own name on a line.
  SampleListTest() {
    for (const std::string name : {"a", "b", "c", "#7", " b", "x,y"})
      folder.write("in/" + name + ".fa", name + "\n");
    output_of("slpack compress -q in/* -o x.slp");
  }

  std::string restored(const std::string& list) {
    folder.write("list", list);
    return output_of("slpack decompress -c x.slp --samples-from list");
  }
};

TEST_F(SampleListTest, ListsAddUpWithOperandsInOrderAndEachSampleComesOnce) {
  folder.write("one", "b\nc\n");
  EXPECT_EQ(output_of("echo a.fa | gzip | slpack decompress -c x.slp --samples-from one c --samples-from -"),
            "c\nb\na\n");
}

TEST_F(SampleListTest, ALineIsANameBeforeItIsACommentOrPadded) {
  EXPECT_EQ(restored("# wanted\n#7\n\n b\n  b \n"), "#7\n b\nb\n");
}

TEST_F(SampleListTest, TakesWhatEditorsAndSpreadsheetsSave) {
  EXPECT_EQ(restored("\xef\xbb\xbf\"x,y\",,\r\n,,\r\nc\t\ra;"), "x,y\nc\na\n");
  EXPECT_EQ(restored(std::string("\xff\xfe"
                                 "c\0\r\0\n\0a\0",
                                 10)),
            "c\na\n");
}

TEST_F(SampleListTest, AFaultyListRestoresNothing) {
  folder.write("none", "# nothing yet\n\n");
  folder.write("typo", "a\nbb\n");
  folder.write("row", "a\tb\n");
  expect_error("slpack decompress x.slp --samples-from /dev/null", "lists no sample");
  expect_error("slpack decompress x.slp a --samples-from none", "none: lists no sample");
  expect_error("slpack decompress x.slp --samples-from typo",
               "typo: line 2: x.slp has no sample 'bb'; did you mean");
  expect_error("slpack decompress x.slp --samples-from row", "one name a line");
  expect_error("slpack decompress - --samples-from - <x.slp", "only once");
  expect_error("cat x.slp | slpack decompress - --samples-from /dev/stdin", "only once");
}

TEST_F(SampleListTest, AListIsNeverReplaced) {
  folder.write("a.fa", "a\n");
  expect_error("slpack decompress -f x.slp --samples-from a.fa", "is an input");
  expect_error("slpack decompress -f x.slp --samples-from a.fa -o a.fa", "is an input");
}

TEST_F(SampleListTest, AListLongerThanItsShareOfMemoryIsReadToTheEnd) {
  EXPECT_EQ(output_of("{ echo c; seq -f '#8%g' 50000; echo a; echo c; } | slpack decompress -c x.slp "
                      "--memory 40M --samples-from -"),
            "c\na\n");
}

using LookUpTest = ProgramTest;

TEST_F(LookUpTest, ASampleIsFoundByEitherFormOfItsAccents) {
  folder.write("Ne\xCC\x81.fa", fasta("a", 1));
  folder.write("B\xC3\xA9.fa", fasta("b", 1, 2));
  output_of("slpack compress *.fa -o x.slp");
  EXPECT_EQ(output_of("slpack decompress -c x.slp N\xC3\xA9 Be\xCC\x81.fa"),
            fasta("a", 1) + fasta("b", 1, 2));
}

TEST_F(LookUpTest, AnAmbiguousHitIsReadFromItsOwnRecord) {
  folder.write("a.fa", ">c one\nTTTTTTTTTTTTTTTT\n>c two\nTTACGYTGCAAGGCTT\n");
  EXPECT_THAT(output_of("slpack compress a.fa && slpack search a.fa.slp --ambiguous ACGTTGCAAGGC | "
                        "slpack extract a.fa.slp --bed -"),
              testing::EndsWith("\nACGYTGCAAGGC\n"));
}

}  // namespace
}  // namespace slpack::test
