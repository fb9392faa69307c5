// The archives in tests/golden, which outlive every change to the code.

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct GoldenTest : ProgramTest {
  GoldenTest() { output_of("cp -r '" SLPACK_SOURCE_DIR "/tests/golden/'* ."); }

  /// `restore` takes the archive $a into the folder $to. Checks that this gives the original files and no
  /// others.
  void expect_originals(const std::string& restore) {
    EXPECT_EQ(output_of("set -e; export LC_ALL=C; for a in v1/*.slp; do to=out/$(basename $a .slp); "
                        "[[ $to != out/unchecked ]] || continue; mkdir -p $to; " +
                        restore + "; done; cd out; sha256sum */*"),
              folder.read("v1/SHA256SUMS"));
  }
};

TEST_F(GoldenTest, Version1VerifiesAndRestores) {
  expect_originals("slpack verify $a; slpack decompress $a -C $to");
}

TEST_F(GoldenTest, Version1CanBeAppendedToAndMerged) {
  folder.write("new.fa", fasta("new", 3));
  output_of("slpack compress new.fa -o new.slp; cp new.fa newer.fa");
  expect_originals(
      "slpack merge -f new.slp $a -o second.slp; slpack append $a new.fa; slpack decompress $a -C $to; "
      "cmp <(slpack decompress second.slp -c; cat new.fa) <(cat new.fa; slpack decompress $a -c); rm "
      "$to/new.fa");
}

TEST_F(GoldenTest, Version1AnswersQueries) {
  EXPECT_EQ(output_of("slpack extract v1/directories.slp r134000 r134999:2-3"),
            ">r134000\nACGTN\n>r134999:2-3\nCG\n");
  EXPECT_EQ(output_of("slpack search v1/directories.slp ACGT --count"), "ACGT\t270000\n");
  // F80 has 23,416,728,348,467,685 letters, and ends as every word of even index does.
  EXPECT_EQ(
      output_of(
          "slpack verify v1/unchecked.slp && slpack extract v1/unchecked.slp fibonacci80:23416728348467681"),
      "ababa");
}

TEST_F(GoldenTest, ADecoderWrittenFromTheFormatPageReadsVersion1) {
  expect_originals("python3 -B '" SLPACK_SOURCE_DIR "/tests/format/decoder.py' $a $to");
}

TEST_F(GoldenTest, Version1HasSamplesOverSeveralPages) {
  std::string originals;
  for (int i = 1; i <= 2100; ++i) originals += ">r" + std::to_string(i) + "\nACGT\n";
  EXPECT_EQ(output_of("slpack decompress -c v1/many/samples.slp"), originals);
  EXPECT_EQ(output_of("slpack extract v1/many/samples.slp r2049@s2049:2-3"), ">r2049@s2049:2-3\nCG\n");
  EXPECT_EQ(output_of("mkdir to; python3 -B '" SLPACK_SOURCE_DIR
                      "/tests/format/decoder.py' v1/many/samples.slp to; cat $(seq -f to/s%g.fa 2100)"),
            originals);
}

TEST_F(GoldenTest, EveryReleasedCommandFlagAndKeyIsStillThere) {
  EXPECT_EQ(output_of(R"sh(
    while IFS=: read -r command flags; do
      help=$(slpack $command --help) || echo "$command"
      for flag in $flags; do grep -qE -e "^ +(-., )?$flag[, ]" <<<"$help" || echo "$command $flag"; done
    done <v1/FLAGS
    slpack config --config v1/config.toml >/dev/null)sh"),
            "");
}

TEST_F(GoldenTest, HostileArchivesAreRefusedUnderCapsOnTimeMemoryAndDisk) {
  folder.write("more.fa", fasta("more", 3));
  output_of("slpack compress more.fa -o more.slp");
  std::istringstream cases(folder.read("refused/CASES"));
  std::size_t count = 0;
  for (std::string name, refusing, cause;
       std::getline(std::getline(std::getline(cases, name, '|'), refusing, '|'), cause); ++count) {
    const std::string archive = "refused/" + name + ".slp";
    const std::size_t space = std::min(refusing.find(' '), refusing.size());
    expect_error(caps() + "slpack --memory 64M " + refusing.insert(space, " " + archive), cause);
    EXPECT_EQ(output_of(caps() + "a=" + archive + R"sh(
      for c in "verify $a" "decompress --keep-going $a -o out" "list --records $a" "extract $a r1" "search $a ACGTA" \
          "grammar balance $a -o out" "query covers $a --engine table" "merge $a more.slp -o out" "merge more.slp $a -o out" "append $a more.fa"; do
        slpack -qf --memory 64M $c >/dev/null 2>err
        (($? <= 2)) && ! grep 'refused memory\|File too large' err || echo "$c"
      done)sh"),
              "");
  }
  EXPECT_EQ(count + 1, folder.names("refused").size());
}

}  // namespace
}  // namespace slpack::test
