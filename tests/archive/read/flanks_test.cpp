// Regions that are wider than was written: by flanks, or across the origin of a circular record.

#include <fmt/format.h>

#include "tests/archive/read/extract_fixture.hpp"

namespace slpack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using FlanksTest = ExtractTest;

TEST_F(FlanksTest, EveryIntervalAgreesWithTheRecordWrittenOutRepeatedly) {
  const std::string bases = "ACGGTCATTGC";
  const std::size_t length = bases.size();
  const std::string turns = bases + bases + bases + bases;
  pack({{"x.fa", ">before\nTTTT\n" + record("c", bases, 4) + ">after\nAAAA\n"}});
  for (const bool circular : {false, true}) {
    for (const std::size_t flank : {0U, 1U, 4U, 11U}) {
      std::string lines;
      std::string expected;
      for (std::size_t begin = 0; begin < length; ++begin) {
        for (std::size_t end = begin + 1; end <= (circular ? begin + length : length); ++end) {
          const std::size_t before = circular ? flank : std::min(flank, begin);
          const std::size_t after = circular ? flank : std::min(flank, length - end);
          const std::string letters = turns.substr(length + begin - before, before + end - begin + after);
          lines += fmt::format("c\t{0}\t{1}\tn\t0\t+\nc\t{0}\t{1}\tn\t0\t-\n", begin, end);
          expected += fmt::format(">n\n{}\n>n/rc\n{}\n", letters, reverse_complement(letters));
        }
      }
      EXPECT_EQ(from_bed(lines, {.line_width = 0, .bed_names = true, .flank = flank, .circular = circular}),
                expected);
      EXPECT_EQ(warnings.size(), circular || flank == 0 ? 0 : 1);
    }
  }
}

TEST_F(FlanksTest, AHeaderGivesTheRangeThatIsWritten) {
  pack({{"x.fa", ">c\nAACCGGTTAC\n>none\n"}});
  EXPECT_EQ(extracted({.regions = {"c:4-5", "{c}@x:2"}, .flank = 2}),
            ">c:2-7\nACCGGT\n>{c}@x:1-10\nAACCGGTTAC\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no more letters: {c}@x:2")));
  EXPECT_EQ(extracted({.regions = {"c:1-2"}, .flank = 2, .circular = true}), ">c:9-14\nACAACC\n");
  EXPECT_EQ(from_bed("c\t4\t4\n", {.flank = 1}), ">c:4-5\nCG\n");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(extracted({.regions = {"c:50", "c:50-60", "none"}, .flank = 2, .circular = true}),
            ">c:50\n>c:50-60\n>none\n");
  EXPECT_THAT(warnings, testing::Each(HasSubstr("is empty")));
  EXPECT_EQ(extracted({.regions = {"c:2-2"}, .flank = ~std::uint64_t{0}}), ">c:1-10\nAACCGGTTAC\n");
}

TEST_F(FlanksTest, ACircularRangeMayEndBeforeItBegins) {
  pack({{"x.fa", ">c\nAACCGGTTAC\n"}, {"p.faa", ">p\nMKVLEQ\n"}});
  EXPECT_EQ(extracted({.regions = {"c:9-3", "c:9-13", "c:9", "p:5-2"}, .circular = true}),
            ">c:9-3\nACAAC\n>c:9-13\nACAAC\n>c:9\nAC\n>p:5-2\nEQMK\n");
  EXPECT_EQ(from_bed("c\t8\t3\n", {.circular = true}), ">c:9-3\nACAAC\n");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(extracted({.regions = {"c:10-1g"}, .line_width = 0, .circular = true}),
            ">c:10-1g\nCAACCGGTTAC\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("is clipped")));
  EXPECT_THAT(error_of([&] { extracted({.regions = {"c:9-3"}}); }), HasSubstr("FROM not after TO"));
  EXPECT_EQ(from_bed("c\t8\t13\tp\t0\t+\tx\n"), ">c:9-13\nAC\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("add --circular")));
}

TEST_F(FlanksTest, BlocksHaveFlanksOnlyAtTheirOuterEnds) {
  pack({{"x.fa", ">c\nAACCGGTTAC\n"}});
  EXPECT_EQ(from_bed("c 1 7 t 0 + 1 7 0 2 2,1 0,5\n", {.split = true, .flank = 2}), ">c:1-9\nAACTTA\n");
  EXPECT_EQ(from_bed("c 1 7 t 0 - 1 7 0 2 2,1 0,5\n", {.split = true, .flank = 2, .circular = true}),
            ">c:10-19/rc\nTAAGTTG\n");
  EXPECT_EQ(from_bed("c 8 14 t 0 + 8 14 0 2 1,2 0,4\n", {.split = true, .circular = true}), ">c:9-14\nACC\n");
}

TEST_F(FlanksTest, TheLibraryReadsLongRegionsAcrossTheOrigin) {
  const std::string bases = random_text(random, 600'000);
  pack({{"x.fa", record("c", bases)}});
  const Archive archive = open();
  const std::string letters = bases.substr(299'990) + bases.substr(0, 280'010);
  const Region region = archive.region_named("c:300001-280000", "", {.flank = 10, .circular = true});
  EXPECT_TRUE(archive.read(region) == letters);
  EXPECT_TRUE(archive.read(region, true) == reverse_complement(letters));
  EXPECT_EQ(archive.read(Archive::region_of(region.record, 2, 5, {.flank = 3})), bases.substr(0, 8));
  EXPECT_THROW((void)Archive::region_of(region.record, 5, 2, {}), Error);
  EXPECT_THROW((void)archive.read({region.record, 0, 600'001}), Error);
}

TEST_F(FlanksTest, NamesakesMustAgreeInTheFlanksToo) {
  pack({{"x.fa", ">v one\nTACGA\n>v two\nTACGC\n"}});
  EXPECT_EQ(from_bed("v\t1\t3\tAC\t0\t+\tx\n", {.flank = 1}), ">v:1-4\nTACG\n");
  EXPECT_THAT(bed_error("v\t1\t3\tAC\t0\t+\tx\n", {.flank = 2}), HasSubstr("whole header"));
  EXPECT_EQ(from_bed("v\t4\t7\tCTA\t0\t+\tx\n", {.circular = true}), ">v:5-7\nCTA\n");
}

}  // namespace
}  // namespace slpack::test
