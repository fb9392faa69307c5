// The archives in tests/golden, which outlive every change to the code.

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct GoldenTest : ProgramTest {
  GoldenTest() { output_of("cp -r '" SLPACK_SOURCE_DIR "/tests/golden/'* ."); }

  /// `restore` takes each archive $a of `version` into the folder $to. Checks that this gives the original
  /// files and no others.
  void expect_originals(const std::string& version, const std::string& restore) {
    EXPECT_EQ(output_of("set -e; export LC_ALL=C; for a in " + version +
                        "/*.slp; do to=out/$(basename $a .slp); "
                        "[[ $to != out/unchecked ]] || continue; mkdir -p $to; " +
                        restore + "; done; cd out; sha256sum */*"),
              folder.read(version + "/SHA256SUMS"));
  }

  /// The format version in an archive's header.
  int version_of(const std::string& archive) { return folder.read(archive).at(8); }
};

const std::string kDecoder = "python3 -B '" SLPACK_SOURCE_DIR "/tests/format/decoder.py'";

/// The parameter is a folder of archives. "fresh" is made as v2 was, by the program under test.
struct GoldenFolderTest : GoldenTest, testing::WithParamInterface<std::string> {
  GoldenFolderTest() {
    if (GetParam() == "fresh")
      output_of("python3 -B '" SLPACK_SOURCE_DIR "/tests/format/make_golden.py' '" SLPACK_PROGRAM "' fresh");
  }
};

TEST_P(GoldenFolderTest, VerifiesAndRestores) {
  expect_originals(GetParam(), "slpack verify $a; slpack decompress $a -C $to");
}

TEST_P(GoldenFolderTest, ADecoderWrittenFromTheFormatPageReadsIt) {
  expect_originals(GetParam(), kDecoder + " $a $to");
}

INSTANTIATE_TEST_SUITE_P(Folders, GoldenFolderTest, testing::Values("v1", "v2", "fresh"),
                         [](const auto& name) { return name.param; });

/// The parameter is the folder of a version's archives.
struct GoldenVersionTest : GoldenTest, testing::WithParamInterface<std::string> {};

TEST_P(GoldenVersionTest, TakesAnAppend) {
  folder.write("new.fa", fasta("new", 3) + "NNacgu\n");
  expect_originals(
      GetParam(),
      "slpack append $a new.fa; slpack decompress $a -C $to; cmp new.fa $to/new.fa; rm $to/new.fa");
}

TEST_P(GoldenVersionTest, MergesWithEitherVersionInEitherPlace) {
  // Their samples have names that no other archive has.
  output_of(
      "cp v1/many/samples.slp 1.slp; cp v2/small-columns.slp x.slp; slpack decompress -c x.slp x >new.fa; "
      "slpack compress new.fa -o 2.slp; for b in 1 2; do slpack decompress -c $b.slp >$b; done");
  EXPECT_EQ(version_of("1.slp"), 1);
  EXPECT_EQ(version_of("2.slp"), 2);
  expect_originals(GetParam(), R"sh(
    slpack decompress $a -C $to; slpack decompress -c $a >a
    for b in 1 2; do
      slpack merge -f $a $b.slp -o m.slp; slpack decompress -c m.slp | cmp - <(cat a $b)
      slpack merge -f $b.slp $a -o m.slp; slpack decompress -c m.slp | cmp - <(cat $b a)
    done)sh");
}

TEST_P(GoldenVersionTest, IsSearchedAsIfItsOriginalsWereCompressedToday) {
  // The second archive has rules and no hidden bases, so it shares little with the first.
  expect_originals(GetParam(), R"sh(
    slpack decompress $a -C $to
    slpack compress -f -m rytter $to/* -o today.slp
    for b in $a today.slp; do slpack search $b ACGTA GATC aba --count >$(basename $b).hits || (($? == 1)); done
    cmp $(basename $a).hits today.slp.hits)sh");
  EXPECT_THAT(output_of("cat *.hits"), testing::ContainsRegex("GATC\t[1-9]"));
}

TEST_P(GoldenVersionTest, ItsCommandsFlagsAndKeysAreStillThere) {
  EXPECT_EQ(output_of("cd " + GetParam() + R"sh(
    while IFS=: read -r command flags; do
      help=$(slpack $command --help) || echo "$command"
      for flag in $flags; do grep -qE -e "^ +(-., )?$flag[, ]" <<<"$help" || echo "$command $flag"; done
    done <FLAGS
    slpack config --config config.toml >/dev/null)sh"),
            "");
}

INSTANTIATE_TEST_SUITE_P(Versions, GoldenVersionTest, testing::Values("v1", "v2"),
                         [](const auto& name) { return name.param; });

TEST_F(GoldenTest, OnlyAnAppendThatSucceedsRaisesTheVersion) {
  folder.write("new.fa", fasta("new", 20'000));
  output_of(
      "gzip -1 <new.fa >whole.gz; head -c -100 whole.gz >cut.fa.gz; slpack decompress -c v1/sampled.slp "
      ">old");
  expect_error("slpack append v1/sampled.slp new.fa cut.fa.gz", "cut.fa.gz");
  EXPECT_EQ(version_of("v1/sampled.slp"), 1);
  // It runs out of room among the new pages.
  EXPECT_NE(run("ulimit -f 16; slpack append v1/sampled.slp new.fa").status, 0);
  EXPECT_EQ(version_of("v1/sampled.slp"), 1);
  output_of("slpack decompress -c v1/sampled.slp | cmp - old && slpack append v1/sampled.slp new.fa");
  EXPECT_EQ(version_of("v1/sampled.slp"), 2);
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

TEST_F(GoldenTest, Version1HasSamplesOverSeveralPages) {
  std::string originals;
  for (int i = 1; i <= 2100; ++i) originals += ">r" + std::to_string(i) + "\nACGT\n";
  EXPECT_EQ(output_of("slpack decompress -c v1/many/samples.slp"), originals);
  EXPECT_EQ(output_of("slpack extract v1/many/samples.slp r2049@s2049:2-3"), ">r2049@s2049:2-3\nCG\n");
  EXPECT_EQ(output_of("mkdir to; " + kDecoder + " v1/many/samples.slp to; cat $(seq -f to/s%g.fa 2100)"),
            originals);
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
