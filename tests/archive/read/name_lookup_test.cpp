// Look-ups in numbers that take them from scans to tables. Their cost is counted in reads of the archive.

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "tests/archive/read/extract_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class NameLookupTest : public ExtractTest {
 protected:
  std::vector<std::size_t> shuffled(std::size_t count) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, random);
    return order;
  }
};

auto fields_of(const Sample& sample) {
  return std::tuple(sample.name, sample.file_name, sample.is_fasta, sample.bytes, sample.records,
                    sample.bases, sample.checksum, sample.is_protein, sample.number, sample.first_record);
}
auto fields_of(const Record& record) {
  return std::tuple(record.sample, record.name, record.is_fasta, record.length, record.line_width,
                    record.offset, record.number, record.is_protein);
}

TEST_F(NameLookupTest, NamesInAnyOrderGiveWhatNumbersGive) {
  std::vector<NamedText> files = {{"p.faa", ">prot one\nMKVLEQ\n"}, {"notes", "hello"}, {"empty.fa", ""}};
  for (int i = 0; i < 1500; ++i) {
    files.push_back(
        {fmt::format("s{}.fa", random()), record(fmt::format("shared of {}", i), random_text(random, 9)) +
                                              record(std::to_string(random()), "ACGTAC", 1 + i % 6) +
                                              record("shared again", "TT")});
  }
  pack(files);
  const Archive archive = open();
  for (const std::size_t number : shuffled(files.size())) {
    const Sample sample = archive.sample_at(number);
    ASSERT_EQ(fields_of(archive.find_sample(sample.name)), fields_of(sample));
    ASSERT_EQ(fields_of(archive.find_sample(sample.file_name)), fields_of(sample));
    ASSERT_FALSE(archive.look_up_sample(sample.name + "?"));
    for (std::uint64_t i = 0; i < sample.records; ++i) {
      const Record record = archive.record_at(sample.first_record + i);
      const std::string header = archive.header_of(record);
      ASSERT_EQ(fields_of(archive.find_record(header, i == 2 ? sample.name : "")), fields_of(record));
      ASSERT_EQ(archive.find_record(record.name + "@" + sample.name).number,
                record.number - (i == 2 ? 2 : 0));
      ASSERT_FALSE(archive.look_up_record(header + "?"));
    }
  }
  EXPECT_EQ(archive.read(archive.find_region("notes:2-3")), "el");
  EXPECT_THAT(error_of([&] { (void)archive.find_record("shared"); }), HasSubstr("is in 1500 samples"));
}

class ManyRecordsTest : public NameLookupTest {
 protected:
  /// More than the budget can keep decoded.
  ManyRecordsTest() {
    std::string text;
    while (names.size() < 300'000) text += ">" + names.emplace_back(std::to_string(random())) + "\nACGT\n";
    pack({{"many.fa", text}});
    options.settings.general.memory = 40 << 20;
    options.files = &files;
  }

  void look_up(const Archive& archive, int count) {
    for (int i = 0; i < count; ++i) {
      const std::size_t number = random() % names.size();
      ASSERT_EQ(archive.find_record(names[number]).number, number);
    }
  }

  std::vector<std::string> names;
  FaultyFileSystem files;
};

TEST_F(ManyRecordsTest, ALookUpComesToAFewReadsWhetherOrNotItFinds) {
  const Archive archive = open();
  look_up(archive, 1000);
  EXPECT_THAT(error_of([&] { (void)archive.find_record(names[7] + "0"); }),
              HasSubstr("did you mean " + names[7]));
  const auto before = files.count(FaultyFileSystem::Operation::kRead);
  look_up(archive, 1000);
  for (int i = 0; i < 100; ++i) EXPECT_THROW((void)archive.find_record(std::to_string(i)), NotFound);
  EXPECT_LT(files.count(FaultyFileSystem::Operation::kRead) - before, 3 * 1100);
}

TEST_F(ManyRecordsTest, LookUpsNeedNoScratch) {
  options.settings.general.tmp = folder.path("missing");
  look_up(open(), 500);
}

TEST_F(NameLookupTest, SmallSamplesComeBackInTheOrderOfTheirList) {
  std::vector<NamedText> files;
  for (int i = 0; i < 300; ++i) {
    NamedText& file = files.emplace_back(NamedText{fmt::format("{}.fa", i), ""});
    for (int j = 0; j < (i % 50 == 0 ? 0 : 200); ++j)
      file.text += record(std::to_string(j), random_text(random, 70));
  }
  files[9].text += record("long", random_text(random, 1'500'000));
  pack(files);
  std::vector<std::size_t> order = shuffled(290);
  order.insert(order.begin() + 100, {295, 296, 297});
  std::string list;
  std::string expected;
  for (const std::size_t number : order) {
    list += fmt::format("{}\n", number);
    expected += files[number].text;
  }
  options.settings.general.memory = 40 << 20;
  const Stats stats = open().decompress({.kind = Destination::Kind::kFile,
                                         .path = folder.path("out"),
                                         .sample_lists = {folder.write("l", list)}});
  EXPECT_TRUE(folder.read("out") == expected);
  EXPECT_EQ(stats.output_bytes, expected.size());
}

TEST_F(NameLookupTest, HitsAmongManyNamesakesAgreeWithANaiveChoice) {
  std::vector<std::string> genomes;
  std::string text;
  for (int i = 0; i < 200; ++i)
    text += record(fmt::format("coli {}", i),
                   genomes.emplace_back(random_text(random, i == 77 ? 300 : 20 + i % 9)));
  pack({{"x.fa", text}});
  std::string lines;
  std::string expected;
  const auto add_line = [&](std::size_t begin, std::size_t size, const std::string& pattern, int mismatches,
                            bool reverse) {
    lines += fmt::format("coli\t{}\t{}\t{}\t{}\t{}\tx\n", begin, begin + size, pattern, mismatches,
                         reverse ? '-' : '+');
    std::set<std::string> fitting;
    for (const std::string& genome : genomes) {
      if (begin + size > genome.size()) continue;
      const std::string letters =
          reverse ? reverse_complement(genome.substr(begin, size)) : genome.substr(begin, size);
      int differing = 0;
      for (std::size_t i = 0; i < pattern.size(); ++i)
        differing += pattern[i] != 'N' && pattern[i] != letters[i];
      if (pattern == "p" || differing == mismatches) fitting.insert(letters);
    }
    if (fitting.size() == 1)
      expected +=
          fmt::format(">coli:{}-{}{}\n{}\n", begin + 1, begin + size, reverse ? "/rc" : "", *fitting.begin());
  };
  for (int i = 0; i < 400; ++i) {
    const std::size_t begin = random() % 14;
    const std::string letters = genomes[random() % genomes.size()].substr(begin, 7);
    const bool reverse = i % 2 == 0;
    add_line(begin, 7, reverse ? reverse_complement(letters) : letters, 0, reverse);
    add_line(random() % 30, 5, "GANTC", 0, reverse);
    add_line(random() % 30, 6, "GATTAC", 1, reverse);
    add_line(random() % 300, 3, "p", 0, reverse);
  }
  EXPECT_EQ(from_bed(lines, {.keep_going = true}), expected);
  EXPECT_GT(std::ranges::count(expected, '>'), 800);
  EXPECT_GT(warnings.size(), 100);
}

TEST_F(NameLookupTest, AllSamplesFindsTheFewThatHaveARecord) {
  std::vector<NamedText> files;
  files.reserve(40);
  for (int i = 0; i < 40; ++i)
    files.push_back({fmt::format("{}.fa", i), i % 13 == 7 ? ">c\nACGT\n" : ">d\nAA\n"});
  files[25].text = ">c:2-3\nTTT\n";
  files[30] = {"c", "bytes"};
  pack(files);
  EXPECT_EQ(extracted({.regions = {"c:2-3"}, .all_samples = true}),
            ">c@7:2-3\nCG\n>c@20:2-3\nCG\n>c:2-3@25\nTTT\nyt>c@33:2-3\nCG\n");
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("not in 0, 1, 2 and 32 more")));
}

TEST_F(NameLookupTest, ErrorsSayWhatANameIsAndAdviseWhatWouldHelp) {
  pack({{"a.fa", ">one\nACGT\n>v\nAC\n>v\nGG\n"}, {"b.fa", ">two\nGG\n"}});
  for (const std::string region : {"b", "b:1-2", "b.fa"}) {
    EXPECT_THAT(error_of([&] { extracted({.regions = {region}}); }),
                HasSubstr("that is a sample, so name one of its records, as in two@b"));
  }
  EXPECT_THAT(bed_error("b\t0\t1\n", {.all_samples = true}), HasSubstr("that is a sample"));
  EXPECT_THAT(error_of([&] { unpack({"two"}); }),
              HasSubstr("no sample 'two'; that is a record, in sample b"));
  EXPECT_THAT(bed_error("v\t0\t2\tp\t0\t+\ta\n"), AllOf(HasSubstr("rename"), Not(HasSubstr("header"))));
  EXPECT_THAT(bed_error("v\t0\t2\tTT\t0\t+\ta\n"), testing::EndsWith("fits none of them"));
}

}  // namespace
}  // namespace slpack::test
