#include <atomic>
#include <thread>

#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

class RegionsTest : public ApiTest {
 protected:
  std::string letters_of(const std::string& region, const std::string& sample = {}) {
    const Archive archive = open();
    return archive.read(archive.find_region(region, sample));
  }
  std::string extracted(const ExtractRequest& request) {
    std::string text;
    open().extract(request, [&](std::string_view part) { text += part; });
    return text;
  }
};

TEST_F(RegionsTest, EveryShapeOfFastaGivesItsBases) {
  const std::string bases = random_text(random, 3000);
  for (const auto& [name, text] : fasta_cases(bases)) {
    pack({{"x.fa", text}});
    const Archive archive = open();
    std::string found;
    archive.for_each_record([&](const Record& record) {
      for (const char letter : archive.read({record, 0, record.length})) {
        const std::size_t base = std::string_view("ACGTUacgtu").find(letter);
        if (base != std::string_view::npos) found += "ACGTT"[base % 5];
      }
    });
    EXPECT_EQ(found, bases) << name;
  }
}

TEST_F(RegionsTest, ManyThreadsReadOneArchiveInASmallBudget) {
  std::vector<std::string> genomes = {repetitive_genome(random, 300'000)};
  std::vector<NamedText> files;
  for (std::size_t i = 0; i < 5; ++i) {
    files.push_back({"s" + std::to_string(i) + ".fa", record("chr", genomes[i])});
    genomes.push_back(reverse_complement(mutated(random, genomes[i], 300)));
  }
  pack(files);
  options.settings.general.memory = 40 << 20;
  const Archive archive = open();
  std::atomic<int> right = 0;
  std::vector<std::jthread> threads;
  threads.reserve(8);
  for (unsigned seed = 0; seed < 8; ++seed) {
    threads.emplace_back([&, seed] {
      Random own(seed);
      for (int i = 0; i < 100; ++i) {
        const std::size_t sample = own() % 5;
        const std::size_t from = own() % 290'000;
        const Region region =
            archive.find_region("chr@s" + std::to_string(sample) + ":" + std::to_string(from + 1) + "-" +
                                std::to_string(from + 700));
        if (archive.read(region, true) == reverse_complement(genomes[sample].substr(from, 700))) ++right;
      }
    });
  }
  threads.clear();
  EXPECT_EQ(right, 800);
}

TEST_F(RegionsTest, ANameInSeveralSamplesMustBeToldApart) {
  pack({{"one.fa", ">chr\nAAAA\n>chr\nTT\n>a@b\nGG\n"}, {"two@x.fa", ">chr\nCCCC\n"}});
  EXPECT_THAT(error_of([&] { letters_of("chr:1-2"); }),
              HasSubstr("2 samples (one, two@x); pick one as RECORD@SAMPLE"));
  EXPECT_EQ(letters_of("chr@one"), "AAAA");
  EXPECT_EQ(letters_of("chr@two@x:2-3"), "CC");
  EXPECT_EQ(letters_of("{chr}@one:4"), "A");
  EXPECT_EQ(letters_of("chr:2", "two@x"), "CCC");
  EXPECT_EQ(letters_of("a@b"), "GG");
  EXPECT_THAT(error_of([&] { letters_of("a@c:1-2"); }), HasSubstr("no record 'a@c'; did you mean a@b?"));
  EXPECT_THAT(error_of([&] { letters_of("chr@onw"); }), HasSubstr("no sample 'onw'; did you mean one?"));
}

TEST_F(RegionsTest, BytesComeFromASampleThatIsNotFasta) {
  pack({{"first.txt", "unrelated"}, {"x.fa", ">c\nACGT\n"}, {"notes.txt", "0123456789"}});
  EXPECT_EQ(extracted({.regions = {"notes.txt:3-5"}}), "234");
  EXPECT_EQ(extracted({.regions = {"9-"}, .sample = "notes.txt"}), "89");
}

TEST_F(RegionsTest, BedFilesMayBeUntidy) {
  pack({{"x.fa", ">c\nAACCGGTTAC\n>track\nGG\n"}});
  const std::string bed = folder.write("r.bed",
                                       "\xEF\xBB\xBFtrack name=x\r\nbrowser hide all\r\n# note\r\n\r\n"
                                       "c\t0\t3\ta name\t0\t-\r\n c  4 6 \r\ntrack\t0\t1\t\t\t+");
  EXPECT_EQ(extracted({.bed_file = bed}), ">c:1-3/rc\nGTT\n>c:5-6\nGG\n>track:1-1\nG\n");
  EXPECT_EQ(extracted({.bed_file = bed, .reverse_complement = true}).substr(0, 11), ">c:1-3\nAAC\n");
  EXPECT_THAT(error_of([&] { extracted({.bed_file = folder.write("bad.bed", "c\t0\t1\nc\t5\t1,000\n")}); }),
              HasSubstr("bad.bed: line 2: '1,000' is not a position"));
}

TEST_F(RegionsTest, OneRecordOfManyIsFoundInAFewPages) {
  std::string text;
  for (int i = 0; i < 100'000; ++i) text += ">" + std::to_string(random()) + "\nACGT\n";
  pack({{"many.fa", text + ">last\nGATTACA\n"}});
  FaultyFileSystem files;
  options.files = &files;
  const Archive archive = open();
  const auto reads = [&] { return files.count(FaultyFileSystem::Operation::kRead); };
  EXPECT_LE(reads(), 4);
  EXPECT_EQ(archive.read(archive.find_region("last")), "GATTACA");
  // There are 98 pages of names and as many of records, of which only the former are read.
  EXPECT_LT(reads(), 114);
}

}  // namespace
}  // namespace slpack::test
