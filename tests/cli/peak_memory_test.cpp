// Every command stays inside --memory. All the data is simulated.

#include <cstring>
#include <sstream>

#include "tests/cli/program.hpp"
#include "tests/support/proteins.hpp"

namespace slpack::test {
namespace {

constexpr long kBudgetKib = 64L * 1024;

// A child's peak starts at the size of its parent, so the parent must be a small process, and not this one.
constexpr const char* kMeter = R"(
import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(0 if status == 1 else status)
)";

const std::vector<std::string> kOnMixedArchives = {
    "compress -t 8 bytes short.fa genome.fa proteins.fa --parity 2 -o a.slp",
    "verify -t 8 a.slp",
    "verify a.slp --against short.fa",
    "decompress -t 8 a.slp --gzip -C out",
    "decompress -c a.slp proteins genome bytes",
    "repair a.slp -o repaired.slp",
    "info a.slp",
    "list a.slp --records",
    "list a.slp --fai -s short",
    "list a.slp --dict -s short",
    "extract a.slp -r regions",
    "search -t 8 a.slp GATTACAGATTACA",
    "amplicon a.slp GATTACAGATTACA CCGGTTAAGCTTAA",
    "compress --best short.fa --name again -o best.slp",
    "verify -t 8 best.slp",
    "append best.slp proteins.fa --name more",
    "merge a.slp best.slp -o merged.slp",
    "config"};

const std::vector<std::string> kOnGrammars = {"generate random 600000 -o text",
                                              "compress -m repair text -o t.slp",
                                              "grammar stats t.slp",
                                              "grammar export t.slp -o rules",
                                              "grammar import rules -o r.slp",
                                              "grammar balance r.slp -o b.slp",
                                              "grammar draw b.slp --depth 5 -o b.svg",
                                              "generate fibonacci 12 --grammar -o f.slp",
                                              "query equal t.slp b.slp",
                                              "query match f.slp t.slp",
                                              "query periods t.slp",
                                              "query covers t.slp",
                                              "query subsequence t.slp ab --window 9",
                                              "query embeds f.slp t.slp",
                                              "query hamming t.slp b.slp",
                                              "query sparse-periods f.slp",
                                              "query common f.slp t.slp",
                                              "query palindromes t.slp",
                                              "query squares t.slp",
                                              "generate random 20000 -o little",
                                              "compare little",
                                              "bench little"};

class PeakMemoryTest : public ProgramTest {
 protected:
  void SetUp() override {
    if (SLPACK_SANITIZED) GTEST_SKIP() << "the sanitizers have memory of their own";
  }

  void expect_within_budget(const std::vector<std::string>& commands) {
    folder.write("meter.py", kMeter);
    for (const std::string& command : commands) {
      const long peak = std::stol(
          output_of(fmt::format("python3 meter.py '{}' {} -q --memory 64M", SLPACK_PROGRAM, command)));
      EXPECT_LE(peak, kBudgetKib) << command;
    }
  }

  /// Decoded, either the bytes or the names of the short records fill the buffer pool.
  void write_mixed_inputs() {
    constexpr unsigned kRecords = 600'000;
    Random random(1);
    std::string text;
    text.resize(40'000'000);
    for (std::size_t at = 0; at < text.size(); at += sizeof(std::uint64_t)) {
      const std::uint64_t word = random() | 0xFCFCFCFCFCFCFCFC;
      std::memcpy(&text[at], &word, sizeof word);
    }
    folder.write("bytes", text);

    const std::string bases = random_text(random, 4'000'000);
    folder.write("genome.fa", ">g\n" + bases + "\n>h\n" + mutated(random, bases, 300) + "\n");
    folder.write("proteins.fa", ">p\n" + random_protein(random, 1'000'000) + "\n");
    text.clear();
    std::string regions;
    for (unsigned i = 0; i < kRecords; ++i) {
      text.append(">r").append(std::to_string(i)).append("\n").append(bases, random() % 2000, 22) += '\n';
      if (i % 100 == 0) regions += fmt::format("r{}:2-9\n", random() % kRecords);
    }
    folder.write("short.fa", text);
    folder.write("regions", regions);
  }
};

TEST_F(PeakMemoryTest, CommandsOnMixedArchivesStayInTheBudget) {
  write_mixed_inputs();
  expect_within_budget(kOnMixedArchives);
  // Otherwise the archive would not press the budget.
  EXPECT_GT(std::stol(output_of(fmt::format("python3 meter.py '{}' verify a.slp -q", SLPACK_PROGRAM))),
            kBudgetKib);
}

TEST_F(PeakMemoryTest, CommandsOnGrammarsStayInTheBudget) { expect_within_budget(kOnGrammars); }

TEST_F(PeakMemoryTest, NoCommandIsLeftOut) {
  // That of `mount` is in the tests of mounting.
  std::string tested = "\nmount ";
  for (const auto* commands : {&kOnMixedArchives, &kOnGrammars}) {
    for (const std::string& command : *commands) tested += "\n" + command + " ";
  }
  std::istringstream listed(
      output_of("slpack --help | sed -n '/^Commands/,/^$/p' | grep -oP '^  \\K\\S+( \\S+)?'"));
  int count = 0;
  for (std::string name; std::getline(listed, name); ++count)
    EXPECT_THAT(tested, testing::HasSubstr("\n" + name + " "));
  EXPECT_GT(count, 30);
}

}  // namespace
}  // namespace slpack::test
