#include "tests/cli/program.hpp"
#include "tests/support/fasta_cases.hpp"
#include "tests/support/genomes.hpp"

namespace slpack::test {
namespace {

using FormatTest = ProgramTest;

TEST_F(FormatTest, ADecoderWrittenFromTheFormatPageReadsEveryKindOfArchive) {
  Random random(1);
  const std::string bases = repetitive_genome(random, 30'000);
  folder.write("in/a.fa", ">chr09 length=30000\n" + wrapped(bases, 60) + ">chr10\r\nNNacgu-RY\r\n\r\n>e\n");
  folder.write("in/b.txt", awkward_text(random, 5000) + random_bytes(random, 500));
  folder.write("in/c.fa", ">m\n" + wrapped(reverse_complement(mutated(random, bases, 200)), 70));
  // Long and skewed enough for --best to model its literals.
  folder.write("in/d.fa", ">s\n" + wrapped(random_text(random, 300'000, "AAAAAACGTTTTTT"), 80));
  const auto check = [&](const std::string& make) {
    output_of("rm -rf out *.slp && mkdir out && " + make +
              " && python3 -B '" SLPACK_SOURCE_DIR "/tests/format/decoder.py' x.slp out && diff -r in out");
  };
  check("slpack compress in/* -o x.slp");
  check("slpack compress --best in/* -o x.slp");
  check("slpack compress -m lca in/* -o x.slp");
  check("slpack compress -m recompression in/* -o y.slp && slpack grammar balance y.slp -o x.slp");
  check("slpack compress -m repair in/[ab]* -o x.slp && slpack append x.slp in/[cd]*");
  check(
      "slpack compress in/[ab]* -o y.slp && slpack compress in/[cd]* -o z.slp && slpack merge [yz].slp -o "
      "x.slp");
}

}  // namespace
}  // namespace slpack::test
