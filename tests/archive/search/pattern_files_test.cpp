// Files of patterns as people have them, and warnings of what a search cannot see.

#include <fmt/format.h>

#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class PatternFilesTest : public ApiTest {
 protected:
  PatternFilesTest() { pack({genome}); }

  /// Each hit on the forward strand, as NAME=BEGIN-END.
  std::string hits(SearchRequest request) {
    warnings.clear();
    options.warning = [this](const std::string& text) { warnings.push_back(text); };
    std::string found;
    request.forward_only = true;
    request.on_hit = [&](const Hit& hit) {
      found += fmt::format("{}={}-{} ", hit.pattern, hit.begin, hit.end);
    };
    open().search(request);
    return found;
  }
  std::string hits_of(const std::string& text) { return hits({.pattern_files = {folder.write("p", text)}}); }

  const NamedText genome{"x.fa", ">c\nACGTTGCAAGGCTTAACCGGATATCGCGTTAGGCATCAGT\n"};
  std::vector<std::string> warnings;
};

TEST_F(PatternFilesTest, FilesAddUpAndNoneMayBeEmpty) {
  const std::string first = folder.write("1", "ACGTTG\n");
  EXPECT_EQ(hits({.pattern_file = first, .pattern_files = {folder.write("2", ">p\nCATCAG\n")}}),
            "ACGTTG=0-6 p=33-39 ");
  EXPECT_THAT(error_of([&] {
                hits({.pattern_files = {first, folder.write("none", "# x\n")}});
              }),
              HasSubstr("none: has no pattern"));
  EXPECT_THAT(error_of([&] { hits({.pattern_files = {"-", "-"}}); }), HasSubstr("only once"));
}

TEST_F(PatternFilesTest, TablesOfAnyShapeGiveTheSameHits) {
  for (const char* table : {
           "gyrA\tCAAGGCTTAACC\nCAT\tGATATC\n",
           "\xef\xbb\xbfName,Sequence\r\ngyrA,CAAGGCTTAACC\r\n,\r\nCAT,GATATC\r\n",
           "CAAGGCTTAACC;gyrA;60,5\ngatatc;CAT;18,0\n",
           ";gyrA;CAAGGCTTAACC\n;CAT;GATATC\n",
           "1,gyrA,F,Canada,CAA GGC TTA ACC\n2,CAT,R,Uganda,5'-GATATC-3'\n",
           "\"note\",\"Primer name\",\"DNA\"\n\"a, \"\"b\"\"\nc\",\"gyrA\",\"CAAGGCTTAACC\"\n,CAT,GATATC\n",
       }) {
    EXPECT_EQ(hits_of(table), "gyrA=6-18 CAT=19-25 ") << table;
    EXPECT_THAT(warnings, IsEmpty()) << table;
  }
  EXPECT_EQ(hits_of("a\tTTGC\n#2\tTATC\n"), "a=3-7 #2=21-25 ");
  EXPECT_EQ(hits_of("Sequence\nCAA GGC\n"), "CAAGGC=6-12 ");
  EXPECT_EQ(hits_of("; mine, GATATC\nCAAGGC\n"), "CAAGGC=6-12 ");
}

TEST_F(PatternFilesTest, EveryColumnOfSequencesIsSought) {
  EXPECT_EQ(hits_of("gene,F,R\ng,ACGTTGCAAG,GGCATCAGT\nh,NA,GATATC\n"), "g_F=0-10 h_R=19-25 g_R=31-40 ");
  EXPECT_EQ(hits_of("gene,Fw,Rv\ng,ACGTTGCAAG,GGCATCAGT\n"), "g_Fw=0-10 g_Rv=31-40 ");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(hits_of("id,forward,reverse\ng,ACGTTGCAAG,TATC\n"), "g_forward=0-10 g_reverse=21-25 ");
  EXPECT_EQ(hits_of("g,ACGTTGCAAG,GGCATCAGT\n"), "g_1=0-10 g_2=31-40 ");
  EXPECT_EQ(hits_of("ACGTTGCAAG,GATATC\n"), "ACGTTGCAAG=0-10 GATATC=19-25 ");
}

TEST_F(PatternFilesTest, NoRowIsDroppedInSilence) {
  EXPECT_EQ(hits_of("p0,ACXT\np1,GATATC,ok\np2,\np3,ACGTTG,CAAGGCTTAACC\np4,CATCAG,ok\n"),
            "p3=0-6 p1=19-25 p4=33-39 ");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("line 1 ('ACXT'), line 3"), HasSubstr("line 4 column 3")));
  EXPECT_THAT(error_of([&] { hits_of("p1,CAAGGCTJAACC\np2,GATATC\n"); }),
              HasSubstr("line 1: pattern 'p1' has 'J'"));
  EXPECT_THAT(error_of([&] { hits_of("p1,GATATC\np2,\"ACGTTG\n"); }),
              HasSubstr("line 2: a quote is not closed"));
  EXPECT_THAT(error_of([&] { hits_of("gyrA GATATC\n"); }), HasSubstr("no IUPAC code"));
}

TEST_F(PatternFilesTest, LinesStayPatternsForSamplesOfBytes) {
  pack({{"notes", "hello, cat; x\ty"}});
  EXPECT_EQ(hits_of("hello, cat\n; x\nx\ty\n"), "hello, cat=0-10 ; x=10-13 x\ty=12-15 ");
  EXPECT_THAT(warnings, IsEmpty());
  pack({genome, {"notes", "hello"}});
  EXPECT_EQ(hits_of("name,sequence\np,TATC\n"), "p=21-25 ");
  EXPECT_EQ(hits_of("p,GATATC\n"), "p=19-25 ");
}

TEST_F(PatternFilesTest, InosineIsNWhateverElseTheArchiveHolds) {
  for (const NamedText& other : {NamedText{"y.fa", ""}, {"p.faa", ">p\nMKVLEFPQ\n"}, {"notes", "hello"}}) {
    pack({genome, other});
    EXPECT_EQ(hits({.patterns = {"CAAGGITTAACC", "gatiTC"}}), "CAAGGITTAACC=6-18 gatiTC=19-25 ");
    EXPECT_EQ(hits({.patterns = {"CAAGGITTAACC"}, .literal = true}), "");
    for (const char* file : {">p\nCAIGGITTIACC\n", "p,CAIGGITTIACC\n", "name;sequence\np;CAiGGiTTiACC\n"})
      EXPECT_EQ(hits_of(file), "p=6-18 ") << other.file_name << file;
  }
}

TEST_F(PatternFilesTest, APatternThatIsNotSoughtAsBasesButMayBeMeantSoGetsAWarning) {
  pack({genome, {"p.faa", ">p\nMKIVLEFPQ\n"}});
  EXPECT_EQ(hits({.patterns = {"MKIV", "CAAGGXTTAACC", "CAAGG-TTAACC", "IVLEF"}}), "MKIV=0-4 IVLEF=2-7 ");
  EXPECT_THAT(
      warnings,
      ElementsAre(testing::EndsWith(": 'MKIV' has 'I', 'CAAGGXTTAACC' has 'X', 'CAAGG-TTAACC' has '-'")));
}

TEST_F(PatternFilesTest, NucleotidesAmongProteinsGetAWarning) {
  std::string proteins;
  for (int i = 0; i < 500; ++i)
    proteins += record(std::to_string(i), random_text(random, 90, "ACDEFGHIKLMNPQRSTVWY"));
  for (const char* gene : {"ACGTTGCAAGGCTTAACC", "acguugcaaggcuu", "AC--GTRYKMGCAAGGSW-----------"}) {
    pack({genome, {"true.faa", proteins}, {"mixed.faa", proteins + record("gene", gene) + proteins}});
    hits({.patterns = {"CCTTGCAA"}});
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("sample mixed is stored as protein"))) << gene;
    hits({.patterns = {"CCTTGCAA"}, .samples = {"x", "true"}});
    EXPECT_THAT(warnings, IsEmpty());
    hits({.patterns = {"MKLEF"}});
    EXPECT_THAT(warnings, IsEmpty());
  }
}

TEST_F(PatternFilesTest, AProteinAmongNucleotidesGetsAWarning) {
  pack({{"mixed.fa", record("gene", random_text(random, 900)) + ">product\nMKVRHWLEFPQ\n"},
        {"p.faa", ">p\nPEPLIQ\n"}});
  for (const char* peptide : {"HWLEF", "MKVRHW"}) {
    EXPECT_EQ(hits({.patterns = {peptide}, .samples = {"p"}}), "");
    EXPECT_THAT(warnings, IsEmpty());
    hits({.patterns = {peptide}});
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("sample mixed is stored as nucleotides")));
  }
  EXPECT_EQ(hits({.patterns = {"HWLEF"}, .literal = true}), "HWLEF=4-9 ");
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(PatternFilesTest, SamplesOfBytesGetTheirWarningBesideProteins) {
  pack({{"p.faa", ">p\nPEPLIQ\n"},
        {"g.gbk", "LOCUS g\n /translation=\"MKVL\n EFPQ\"\nORIGIN\n 1 acgtac gtac\n"}});
  for (const char* pattern : {"RYRYRYRY", "ACGTIC", "MKVLEFPQ"}) {
    EXPECT_EQ(hits({.patterns = {pattern}}), "");
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("is stored as bytes"))) << pattern;
  }
}

TEST_F(PatternFilesTest, WhatCouldBeMissedGetsOneWarning) {
  pack({genome,
        {"1.fq", "@r\nAC\n"},
        {"2.fq", "@r\nAC\n"},
        {"3.fq", "@r\nAC\n"},
        {"p.txt", "x\n>p\nMKEL\nQF\n"}});
  hits({.patterns = {"GATATC", "ACGT"}});
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("1.fq, 2.fq, 3.fq and 1 more are stored as bytes"),
                                          HasSubstr("convert"))));
  hits({.patterns = {"ACGT TGCA"}});
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("'ACGT TGCA' has ' '")));
  hits({.patterns = {"ELQF"}});
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("sample p.txt is stored as bytes")));
}

}  // namespace
}  // namespace slpack::test
