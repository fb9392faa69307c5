// Requests with several files and samples, and lines that are hits, blocks or mistakes.

#include <fmt/format.h>

#include "tests/archive/read/extract_fixture.hpp"

namespace slpack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST_F(ExtractTest, FilesAddUp) {
  pack({{"x.fa", ">c\nACGTAC\n"}});
  EXPECT_EQ(extracted({.region_file = folder.write("1", "c:1-1"),
                       .bed_file = folder.write("3", "c 2 3"),
                       .regions = {"c:5-5"},
                       .region_files = {folder.write("2", "c:2-2")},
                       .bed_files = {folder.write("0", ""), folder.write("4", "c 3 4")}}),
            ">c:1-1\nA\n>c:2-2\nC\n>c:3-3\nG\n>c:4-4\nT\n>c:5-5\nA\n");
  EXPECT_THAT(error_of([&] { extracted({.region_file = "-", .bed_files = {"-"}}); }), HasSubstr("only once"));
}

TEST_F(ExtractTest, ALineThatNamesARecordIsNoComment) {
  pack({{"x.fa", ">#7\nACGT\n>track\nGG\n>browser one\nTT\n>#\nC\n"}});
  EXPECT_EQ(extracted({.region_file = folder.write(
                           "r", "# note\n#7:2-3\n#c:1-2\ntrack name=x\ntrack\nbrowser one\n\"#7\"\n")}),
            ">#7:2-3\nCG\n>track\nGG\n>browser one\nTT\n>#7\nACGT\n");
  EXPECT_EQ(from_bed("#chrom\tstart\tend\n# a note\n#c\t0\t1\n#7\t1\t3\ntrack\t0e0\t1\n"),
            ">#7:2-3\nCG\n>track:1-1\nG\n");
  EXPECT_THAT(bed_error("#7\t3\t1\n"), HasSubstr("line 1: the start lies after the end"));
}

TEST_F(ExtractTest, SamplesAddUpAndThoseThatLackARecordAreNamed) {
  pack({{"a.fa", ">c\nAAAA\n"},
        {"b.fa", ">c\nCC\n>d\nGT\n"},
        {"e.fa", ">1\nTT\n"},
        {"m", "hello"},
        {"n", "world"}});
  EXPECT_EQ(extracted({.regions = {"c:1-2", "c@a"}, .sample = "b", .samples = {"a", "b.fa"}}),
            ">c@b:1-2\nCC\n>c@a:1-2\nAA\n>c@a\nAAAA\n");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(extracted({.regions = {"c"}, .samples = {"a", "a"}}), ">c\nAAAA\n");
  EXPECT_EQ(extracted({.regions = {"c:2-3", "1"}, .all_samples = true}),
            ">c@a:2-3\nAA\n>c@b:2-3\nC\n>1@e\nTT\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("c:2-3 (not in e, m, n), 1 (not in a, b, m and 1 more)"),
                                    HasSubstr("c@b:2-3 (of 2 letters)")));
  EXPECT_EQ(extracted({.regions = {"2-3"}, .samples = {"m", "n"}}), "elor");
  EXPECT_THAT(error_of([&] {
                extracted({.regions = {"d"}, .samples = {"a", "e"}});
              }),
              HasSubstr("no record 'd' in samples a, e"));
  EXPECT_THAT(error_of([&] { extracted({.regions = {"c"}, .sample = "a", .all_samples = true}); }),
              HasSubstr("one or the other"));
}

TEST_F(ExtractTest, EverySampleOfManyIsReachedByOrderAndByName) {
  std::vector<NamedText> files;
  std::string all;
  std::string hits;
  std::string backwards;
  for (int i = 0; i < 1100; ++i) {
    const std::string bases = random_text(random, 12);
    files.push_back({fmt::format("{}.fa", i), record("c", bases)});
    const std::string entry = fmt::format(">c@{}:3-9\n{}\n", i, bases.substr(2, 7));
    all += entry;
    backwards.insert(0, entry);
    hits.insert(0, fmt::format("c\t2\t9\tp\t0\t+\t{}\n", i));
  }
  pack(files);
  EXPECT_EQ(extracted({.regions = {"c:3-9"}, .all_samples = true}), all);
  EXPECT_EQ(from_bed(hits), backwards);
}

TEST_F(ExtractTest, TheSeventhColumnIsASampleOnlyInAHit) {
  pack(
      {{"1.fa", ">c\nAAAA\n"}, {"2.fa", ">c\nCCCC\n>d\nGG\n"}, {"t\tb.fa", ">c\nTTTT\n>e\x01\nAC\n>\nCA\n"}});
  EXPECT_EQ(from_bed("c\t0\t3\tp\t0\t-\t2\nd\t0\t1\tp\t0\t+\t2\n"), ">c@2:1-3/rc\nGGG\n>d:1-1\nG\n");
  EXPECT_EQ(from_bed("e\\x01\t0\t2\tp\t0\t+\tt\\x09b\n\t0\t2\tp\t0\t+\tt\\x09b\n"),
            ">e\x01:1-2\nAC\n>:1-2\nCA\n");
  EXPECT_EQ(from_bed("c\t0\t3\tp\t0\t+\t2\t3\nc\t0\t3\tp\t0\t+\tgene\n", {.sample = "1"}),
            ">c:1-3\nAAA\n>c:1-3\nAAA\n");
  EXPECT_EQ(from_bed("d\t0\t2\tp\t0\t+\t1\n"), ">d:1-2\nGG\n");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(from_bed("c\t0\t3\tp\t0\t+\tt\\x09b\n", {.sample = "1"}), "");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("-s does not name")));
}

TEST_F(ExtractTest, AHitInANamesakeGivesItsBasesOrAnError) {
  pack({{"x.fa", ">v one\nAACC\n>v two\nAAGGT\n"}});
  EXPECT_EQ(from_bed("v\t1\t4\tASC\t0\t+\tx\nv\t1\t4\tCCT\t0\t-\tx\n"), ">v:2-4\nACC\n>v:2-4/rc\nCCT\n");
  EXPECT_EQ(from_bed("v\t0\t2\tp\t0\t+\tx\nv\t3\t5\tp\t0\t+\tx\n"), ">v:1-2\nAA\n>v:4-5\nGT\n");
  EXPECT_THAT(bed_error("v\t1\t4\tp\t0\t+\tx\n"), HasSubstr("several records with the same name, 'v'"));
  EXPECT_EQ(from_bed("v two\t1\t4\tp\t0\t+\tx\n"), ">v two:2-4\nAGG\n");
  EXPECT_EQ(from_bed("v\t1\t4\n"), ">v:2-4\nACC\n");
}

TEST_F(ExtractTest, WholeHeadersNameRecordsAndAreWritten) {
  const std::string long_header = "w " + std::string(9000, 'x');
  pack({{"x.fa", ">v one\r\nAC\r\n>v\ttwo: b \nGT\n>" + long_header + "\nA\n>last one"},
        {"y.fa", ">v one\nTT\n"}});
  EXPECT_EQ(extracted({.regions = {"v\ttwo: b:2", "{v one}@y"}}), ">v\ttwo: b:2\nT\n>{v one}@y\nTT\n");
  EXPECT_EQ(extracted({.regions = {"w", "last", "v@y:1-1", "v\ttwo: b"}, .full_header = true}),
            ">" + long_header + "\nA\n>last one\n>v@y:1-1 one\nT\n>v\ttwo: b\nGT\n");
  EXPECT_EQ(
      extracted({.regions = {"v"}, .reverse_complement = true, .all_samples = true, .full_header = true}),
      ">v@x/rc one\nGT\n>v@y/rc one\nAA\n");
}

TEST_F(ExtractTest, PositionsMayHaveExponentsButMustBeWhole) {
  pack({{"x.fa", ">c\nACGTACGTACGTACGT\n"}});
  EXPECT_EQ(from_bed("\"c\"\t1e+01\t1.20E+01\nc 1.0 2\n"), ">c:11-12\nGT\n>c:2-2\nC\n");
  EXPECT_THAT(warnings, IsEmpty());
  for (const std::string bad : {"1.25e1", "1.5", "1.000", "1e", "e1", "1e-1", "1e30", "-1", "1k", "."}) {
    EXPECT_THAT(bed_error("c\t0\t" + bad), HasSubstr("'" + bad + "' is not a position"));
  }
  from_bed("c\t0\t1.23E+08\n");
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("rounded")));
}

TEST_F(ExtractTest, ASixthColumnThatIsNoStrandIsIgnoredWithOneWarning) {
  pack({{"x.fa", ">c\nAACG\n"}});
  EXPECT_EQ(from_bed("c\t0\t3\tc\t2\t9\nc\t0\t2\tn\t0\t.\nc\t1\t4\tn\t0\tpeak\tx\n"),
            ">c:1-3\nAAC\n>c:1-2\nAA\n>c:2-4\nACG\n");
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("sixth column"), HasSubstr("r.bed line 1, "),
                                          testing::EndsWith("r.bed line 3"))));
}

TEST_F(ExtractTest, SamplesAreNamedOnceInEveryHeaderOnRequest) {
  pack({{"a.fa", ">c one\nAACG\n>e@a\nT\n"}, {"b.fa", ">d\nGG\n"}});
  EXPECT_EQ(extracted({.regions = {"c:1-2", "d", "c@a:2-2", "{d}@b", "e@a"}, .name_samples = true}),
            ">c@a:1-2\nAA\n>d@b\nGG\n>c@a:2-2\nA\n>{d}@b\nGG\n>e@a@a\nT\n");
  EXPECT_EQ(
      extracted({.regions = {"c:1-1", "c@a:1-1"}, .sample = "a", .full_header = true, .name_samples = true}),
      ">c@a:1-1 one\nA\n>c@a:1-1 one\nA\n");
  EXPECT_EQ(
      from_bed("c\t0\t1\tg\t0\t-\ta\nd@b\t0\t1\th\nd\t0\t1\n", {.bed_names = true, .name_samples = true}),
      ">g@a/rc\nT\n>h@b\nG\n>d@b:1-1\nG\n");
}

TEST_F(ExtractTest, BadLinesAreErrorsOrArePassedOver) {
  pack({{"x.fa", ">c\nACGT\n"}});
  EXPECT_EQ(from_bed("c\t0\t1\nc\t2\nc\t3\t1\nc\t3\t4\n", {.keep_going = true}), ">c:1-1\nA\n>c:4-4\nT\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("r.bed: line 2"), HasSubstr("r.bed: line 3")));
  EXPECT_THAT(bed_error("##gff-version 3\nc\tmy tool\tgene\t1\t4\t.\t+\t.\tID=g\n", {.keep_going = true}),
              HasSubstr("line 2: this is GFF or GTF"));
  EXPECT_THAT(bed_error("c 0 4 t 0 + 0 4 0 2 1,1 0\n", {.split = true}), HasSubstr("have 2 and 1"));
  EXPECT_THAT(bed_error("c 1 4 t 0 + 1 4 0 1 3 1\n", {.split = true}), HasSubstr("block 1 ends after"));
  EXPECT_THAT(error_of([&] { extracted({.regions = {"c"}, .split = true}); }), HasSubstr("add --bed"));
}

}  // namespace
}  // namespace slpack::test
