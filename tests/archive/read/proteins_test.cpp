// Protein FASTA through the public API, beside DNA and plain bytes.

#include "tests/support/proteins.hpp"

#include <fmt/format.h>

#include "slpack/query.hpp"
#include "tests/support/api_fixture.hpp"
#include "util/ascii.hpp"

namespace slpack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class ProteinsTest : public ApiTest {
 protected:
  struct Protein {
    std::string sample;
    std::string name;
    std::string residues;
  };

  ProteinsTest() {
    options.warning = [this](std::string_view text) { warnings.emplace_back(text); };
  }

  /// A file of relatives of `ancestor`, some in lower case, some aligned and some empty.
  NamedText proteome(const std::string& sample, int count, std::string_view line_end = "\n") {
    std::string text;
    for (int i = 0; i < count; ++i) {
      std::string residues =
          i % 7 == 3 && i + 1 != count ? "" : homologue(random, ancestor, 2 + i % 30) + "*";
      if (i % 5 == 1) residues = ascii::lowered(residues);
      if (i % 4 == 2) residues.insert(residues.size() / 2, random() % 90, '-');
      proteins.push_back({sample, fmt::format("{}_{}", sample, i), residues});
      text +=
          fmt::format(">{} WWHEADERWW{}{}", proteins.back().name, line_end, wrapped(residues, 60, line_end));
    }
    return {sample + ".fa", text};
  }

  std::vector<NamedText> mixture() {
    return {proteome("a", 60),
            {"dna.fa", record("chr", "NN" + random_text(random, 3000, "ACGT") + "NNac")},
            {"notes.txt", "plain bytes, 1 line\n"},
            proteome("b", 40, "\r\n"),
            proteome("c", 1)};
  }

  std::string extracted(const ExtractRequest& request) {
    std::string text;
    open().extract(request, [&](std::string_view part) { text += part; });
    return text;
  }

  std::vector<std::string> hits(SearchRequest request) {
    std::vector<std::string> found;
    request.on_hit = [&](const Hit& hit) {
      found.push_back(
          fmt::format("{} {} {}{}", hit.record, hit.begin, hit.mismatches, hit.reverse ? "-" : ""));
    };
    open().search(request);
    return found;
  }

  [[nodiscard]] std::vector<std::string> scanned(std::string_view pattern, unsigned allowed) const {
    std::vector<std::string> found;
    for (const auto& [sample, name, residues] : proteins) {
      for (std::size_t at = 0; at + pattern.size() <= residues.size(); ++at) {
        unsigned mismatches = 0;
        for (std::size_t i = 0; i < pattern.size(); ++i)
          mismatches += ascii::upper(residues[at + i]) != ascii::upper(pattern[i]) ? 1 : 0;
        if (mismatches <= allowed) found.push_back(fmt::format("{} {} {}", name, at, mismatches));
      }
    }
    return found;
  }

  void expect_all_proteins(const std::vector<NamedText>& files) {
    EXPECT_TRUE(unpack() == joined(files));
    const Archive archive = open();
    EXPECT_EQ(archive.verify().samples, files.size());
    std::size_t next = 0;
    std::uint64_t residues = 0;
    archive.for_each_record([&](const Record& record) {
      residues += record.length;
      if (!record.is_protein) return;
      const Protein& protein = proteins.at(next++);
      EXPECT_EQ(record.name + "@" + record.sample, protein.name + "@" + protein.sample);
      EXPECT_EQ(archive.read(archive.find_region(protein.name)), protein.residues);
    });
    EXPECT_EQ(next, proteins.size());
    EXPECT_EQ(archive.info().bases, residues);
    const std::string across_records = "*" + proteins[1].residues.substr(0, 5);
    for (const std::string& pattern : {ancestor.substr(52, 16), across_records, std::string("WWHEADERWW")}) {
      for (const unsigned mismatches : {0U, 2U})
        EXPECT_EQ(hits({.patterns = {pattern}, .mismatches = mismatches}), scanned(pattern, mismatches));
    }
    EXPECT_FALSE(scanned(ancestor.substr(52, 16), 0).empty());
    EXPECT_THAT(warnings, IsEmpty());
  }

  std::vector<std::string> patterns_in(const std::string& table) {
    std::vector<std::string> names;
    open().search({.pattern_file = folder.write("table", table),
                   .on_count = [&](std::string_view name, std::uint64_t count) {
                     names.push_back(fmt::format("{}={}", name, count));
                   }});
    return names;
  }

  std::string ancestor = random_protein(random, 400);
  std::vector<Protein> proteins;
  std::vector<std::string> warnings;
};

TEST_F(ProteinsTest, RecordsAreListedReadAndSearchedWithEveryKindOfMethod) {
  const std::vector<NamedText> files = mixture();
  for (const auto& [method, best] : {std::pair("sampled", false), {"sampled", true}, {"repair", false}}) {
    options.method = method;
    options.best = best;
    pack(files);
    expect_all_proteins(files);
  }
}

TEST_F(ProteinsTest, AppendAndMergeKeepThem) {
  const std::vector<NamedText> files = mixture();
  const std::vector<NamedText> front(files.begin(), files.begin() + 2);
  const std::vector<NamedText> back(files.begin() + 2, files.end());
  pack(front);
  append(folder.path("a.slp"), write(back), options);
  expect_all_proteins(files);
  pack(front, "front.slp");
  pack(back, "back.slp");
  merge({folder.path("front.slp"), folder.path("back.slp")}, folder.path("a.slp"), options);
  expect_all_proteins(files);
}

TEST_F(ProteinsTest, AHomologueCostsFarLessThanANewProteinHoweverItIsAdded) {
  const std::string first = random_protein(random, 60'000);
  const std::vector<NamedText> files = {{"a.fa", record("a", first)},
                                        {"notes.txt", "plain bytes\n"},
                                        {"b.fa", record("b", homologue(random, first, 6))}};
  const std::uint64_t alone = pack({files[0], files[1]}, "first.slp").output_bytes;
  // Twenty equally likely letters take 4.32 bits each.
  EXPECT_LT(alone, first.size() * 45 / 80);
  const std::uint64_t bound = alone + alone / 2;
  EXPECT_LT(round_trip(files), bound);
  pack({files[2]}, "second.slp");
  EXPECT_LT(merge({folder.path("first.slp"), folder.path("second.slp")}, folder.path("a.slp"), options)
                .output_bytes,
            bound);
  EXPECT_LT(alone + append(folder.path("first.slp"), write({files[2]}), options).output_bytes, bound);
}

TEST_F(ProteinsTest, PeriodsAndLongRepeatsComeBackWhateverTheThreads) {
  std::string residues = random_protein(random, 9000);
  for (const std::size_t period : {1, 2, 3, 13, 100, 5000}) {
    const std::string unit = random_protein(random, period);
    for (std::size_t size = 0; size < 60'000; size += period) residues += unit;
    residues += homologue(random, residues.substr(random() % residues.size(), 20'000), 9);
  }
  options.settings.general.threads = 1;
  EXPECT_LT(round_trip({{"a.fa", record("a", residues)}}), residues.size() / 6);
  options.settings.general.threads = 3;
  pack({{"a.fa", record("a", residues)}}, "b.slp");
  EXPECT_TRUE(folder.read("a.slp") == folder.read("b.slp"));
}

TEST_F(ProteinsTest, TheSamplesNameGivesTheBytesOfItsFile) {
  const std::vector<NamedText> files = mixture();
  pack(files);
  const std::string& text = files[3].text;
  const Archive archive = open();
  EXPECT_EQ(archive.read(archive.find_region("b")), text);
  for (int i = 0; i < 100; ++i) {
    const std::size_t from = random() % text.size();
    const std::size_t count = 1 + random() % 200;
    EXPECT_EQ(archive.read(archive.find_region(fmt::format("b:{}-{}", from + 1, from + count))),
              text.substr(from, count));
  }
  EXPECT_EQ(extracted({.regions = {"b:3-90", "3-90"}, .sample = "b"}),
            text.substr(2, 88) + text.substr(2, 88));
  EXPECT_EQ(extracted({.regions = {"1-4"}, .samples = {"a", "b"}}), ">a_0>b_0");
  EXPECT_THAT(error_of([&] { extracted({.regions = {"b_x"}, .sample = "b"}); }),
              HasSubstr("no record 'b_x'"));

  pack({{"b.txt", text.substr(1)}}, "plain.slp");
  for (const Engine engine : {Engine::kScan, Engine::kFingerprints}) {
    EXPECT_FALSE(query_equal({folder.path("a.slp"), "b:2"}, {folder.path("plain.slp")}, {options, engine})
                     .first_difference);
  }
}

TEST_F(ProteinsTest, ARecordsNameWinsOverASamples) {
  pack({{"p.fa", ">p\nSIINFEKL\n>q\nLEFPQ\n"}, {"q.fa", ">r\nPEPTIDE\n"}});
  EXPECT_EQ(extracted({.regions = {"p:2-4", "q"}}), ">p:2-4\nIIN\n>q\nLEFPQ\n");
  EXPECT_EQ(extracted({.regions = {"q"}, .all_samples = true}), ">q@p\nLEFPQ\n");
  EXPECT_EQ(extracted({.regions = {"q:1-2"}, .sample = "q"}), ">r");
}

TEST_F(ProteinsTest, ThereIsNoOtherStrand) {
  pack(mixture());
  EXPECT_THAT(error_of([&] { extracted({.regions = {"a_0"}, .reverse_complement = true}); }),
              HasSubstr("sample a is protein, so it has no other strand"));
  const Archive archive = open();
  EXPECT_THAT(error_of([&] { return archive.read(archive.find_region("a_0"), true); }),
              HasSubstr("is protein"));
}

TEST_F(ProteinsTest, AHitLeadsBackToOneOfTwoNamesakes) {
  pack({{"p.fa", ">x\nSIINFEKL\n>x\nLEFPQLEF\n"}});
  EXPECT_EQ(extracted({.bed_file = folder.write("hits", "x\t1\t5\tEFPQ\t0\t+\tp\n")}), ">x:2-5\nEFPQ\n");
}

TEST_F(ProteinsTest, QueriesIgnoreCaseButKeepSelenocysteine) {
  pack({{"p.fa", ">a\nSIINFEKLU\n>b\nsiinfeklu\n>c\nSIINFEKLT\n"}});
  const std::string path = folder.path("a.slp");
  for (const Engine engine : {Engine::kScan, Engine::kFingerprints}) {
    EXPECT_FALSE(query_equal({path, "a"}, {path, "b"}, {options, engine}).first_difference);
    EXPECT_EQ(query_equal({path, "a"}, {path, "c"}, {options, engine}).first_difference, 8U);
  }
}

TEST_F(ProteinsTest, TablesOfPeptidesAreRead) {
  pack({{"p.fa", ">p\nMSIINFEKLPGEAREVGILGFVFTL\n"}, {"d.fa", ">d\nCCCTTCTCTTCCC\n"}});
  for (const std::string table :
       {"one,SIINFEKL\ntwo,PGE\n", "name\tpeptide\none\tSIINFEKL\ntwo\tPGE\n",
        "NAME,PEPTIDE\none,SIINFEKL\ntwo,PGE\n", "one;AREV\ntwo;PGE\n",
        "name,sequence\none,siinfekl\ntwo,pge\n", "one,CTTCTCTT\ntwo,GILGFVFTL\n",
        "id,gene,epitope\none,CDKNAA,AREV\ntwo,SERPINA,PGE\n", ">one\nSIIN\nFEKL\n>two\nPGE\n"}) {
    warnings.clear();
    EXPECT_THAT(patterns_in(table), ElementsAre("one=1", "two=1")) << table;
    EXPECT_EQ(warnings.size(), table.starts_with("id,gene") ? 1U : 0U) << table;
  }
  EXPECT_THAT(patterns_in("AREV\nPGE\n"), ElementsAre("AREV=1", "PGE=1"));
  EXPECT_THAT(patterns_in("peptide\nAREV\nPGE\n"), ElementsAre("AREV=1", "PGE=1"));
}

TEST_F(ProteinsTest, APatternThatIsNoSequenceGetsAWarning) {
  pack({{"p.fa", ">p OS=Homo sapiens\nSIINFEKL\n"}});
  EXPECT_THAT(hits({.patterns = {"OS=Homo"}}), IsEmpty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("headers of FASTA samples are not searched")));
}

}  // namespace
}  // namespace slpack::test
