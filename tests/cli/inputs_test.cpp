// Inputs as people have them, and the check before they are deleted.

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

struct InputsTest : ProgramTest {
  InputsTest() {
    folder.write("a.fa", fasta("one", 30, 1));
    folder.write("b.fa", fasta("two", 30, 2));
  }
  /// The samples of x.slp, after `script`.
  std::string samples_after(const std::string& script) {
    return output_of("set -e; " + script + "; slpack list x.slp | cut -f1 | paste -sd ' ' | tr -d '\\n'");
  }
  std::string warnings_of(const std::string& arguments) {
    const Outcome outcome =
        run("slpack compress -f -o x.slp " + arguments + " 2>&1 | sed -n 's/^slpack: warning: //p'");
    EXPECT_EQ(outcome.status, 0) << arguments;
    return outcome.out;
  }
};

TEST_F(InputsTest, ListsAddUp) {
  output_of("echo a.fa >1; echo b.fa >2; cp a.fa c.fa; cp a.fa d.fa; echo c.fa >3; echo d.fa >4; : >none");
  EXPECT_EQ(samples_after("slpack compress --files-from 1 --files-from 2 -o x.slp; slpack append x.slp "
                          "--files-from 3 --files-from - <4"),
            "a b c d");
  EXPECT_EQ(warnings_of("--files-from 1 --files-from none"), "none: lists no file\n");
  expect_error("slpack compress --files-from - --files-from - -o y.slp <1", "only once");
}

TEST_F(InputsTest, AFolderIsReadDeeplyAndInOrder) {
  output_of(
      "mkdir -p g/m/n empty; for f in z B m/n/k m/a .h; do cp a.fa g/$f.fa; done; ln -s ../b.fa g/link.fa");
  EXPECT_EQ(samples_after("slpack compress g/; mv g.slp x.slp; slpack verify x.slp --against g"),
            ".h B link a k z");
  expect_error("slpack compress empty -o y.slp", "holds no file");
  expect_error("slpack compress -f g -o g/z.fa", "is an input");
  output_of("mkdir h; cp x.slp h; cp b.fa h; slpack append h/x.slp h; slpack verify h/x.slp --against h");
  output_of("ln -s .. g/m/up");
  expect_error("slpack compress g -o y.slp", "link to a folder that holds it");
}

TEST_F(InputsTest, AFolderTooLongToListAtOnceKeepsItsOrder) {
  output_of(
      "mkdir g; (cd g; seq -w 12000 | xargs touch); slpack compress g -o x.slp --memory 40M; "
      "cmp <(slpack list x.slp | cut -f1) <(seq -w 12000)");
}

TEST_F(InputsTest, AnArchiveDoesNotShowHowItsInputsArrivedOrOnHowManyThreads) {
  for (unsigned i = 0; i < 9; ++i) {
    std::string text = fasta("one", 3000 * (1 + i % 4), i % 2) + fasta("two", 6000, 2);
    for (std::size_t at = 100 + i; at < text.size() / 3; at += 977)
      text[at] = text[at] == 'A' ? 'n' : text[at];
    folder.write(fmt::format("plain/{}.fa", i), text);
  }
  output_of(
      "set -e; cp -r plain packed; gzip -1 packed/[0-4].fa; bgzip packed/5.fa; zstd -q --rm packed/[67].fa; "
      "slpack compress plain -t 1 -o x.slp; slpack verify x.slp --against packed; "
      "for t in 2 64; do slpack compress packed -t $t -o - | cmp - x.slp; done; "
      "(ulimit -n 16; slpack compress packed -t 64 -o -) | cmp - x.slp; "
      "tar c -C packed $(ls packed) | slpack compress --members - -t 4 -o - | cmp - x.slp; "
      "rm packed/3.fa.gz; mkfifo packed/3.fa; cat plain/3.fa >packed/3.fa & "
      "slpack compress packed/* -t 4 -o - | cmp - x.slp");
}

TEST_F(InputsTest, SamplesAreNamedAsAsked) {
  output_of(
      "mkdir -p d/G_1.1 d/G_2.1; cp a.fa d/G_1.1/genomic.fna; gzip <b.fa >d/G_2.1/genomic.fna.gz; echo x "
      ">d/G_1.1/genomic.gff");
  expect_error("cp a.fa d/G_2.1/genomic.fna; slpack compress d/*/genomic.fna -o x.slp", "--name-by folder");
  EXPECT_EQ(samples_after("rm d/G_2.1/genomic.fna; slpack compress --name-by folder d -o x.slp; slpack "
                          "append x.slp - --name piped <a.fa; "
                          "slpack append x.slp b.fa --name other; slpack decompress x.slp -C to; slpack "
                          "verify x.slp --against d"),
            "G_1.1 G_1.1.gff G_2.1 piped other");
  EXPECT_THAT(folder.names("to"),
              testing::UnorderedElementsAre("G_1.1.fna", "G_1.1.gff", "G_2.1.fna", "piped", "other.fa"));
  expect_error("slpack compress a.fa b.fa --name n -o y.slp", "one input");
  expect_error("slpack compress a.fa --name ../n -o y.slp", "cannot name a file");
  expect_error("slpack append x.slp a.fa --name piped", "shares the sample name");
}

TEST_F(InputsTest, MembersBecomeSamplesAndStayInTheFolder) {
  output_of(
      "mkdir in; gzip <b.fa >in/é.fa.gz; tar cJf t.tar.xz -P --transform 's,^a,../../a,' a.fa in; zip -qr "
      "z.zip a.fa in; "
      "tar cf 1.tar a.fa; tar cf 2.tar in; cat 1.tar 2.tar >joined.tar");
  for (const std::string input : {"t.tar.xz", "z.zip", "joined.tar", "- < <(cat z.zip)", "1.tar in"}) {
    EXPECT_EQ(samples_after("slpack compress -f --members -o x.slp " + input +
                            "; slpack verify x.slp --against " + input),
              "a é")
        << input;
    output_of("set -e; rm -rf to; slpack decompress x.slp -C to; cmp a.fa to/a.fa; cmp b.fa to/é.fa");
  }
  expect_error("slpack append x.slp --members z.zip", "shares the sample name 'a'");
  EXPECT_EQ(samples_after("slpack compress -f --members --name-by folder z.zip -o x.slp"), "z in");
  output_of("ln a.fa hard.fa; ln -s a.fa soft.fa; tar cf links.tar a.fa hard.fa soft.fa");
  EXPECT_THAT(warnings_of("--members links.tar"), testing::StartsWith("links.tar: soft.fa: left out"));
  output_of("slpack decompress -c x.slp hard | cmp - a.fa && slpack compress a.fa -o y.slp");
  expect_error("slpack verify -q y.slp --against links.tar",
               "links.tar: hard.fa: there is no sample hard, though a has");
}

TEST_F(InputsTest, FilesThatWantOneNameGetLongerOnesAndTheGenomeKeepsIt) {
  output_of(
      "mkdir g; cp a.fa g/S.fna; cp b.fa g/S.ffn; printf '>p\\nMKVLEQ\\n' >g/S.faa; tar cf t.tar -C g S.faa "
      "S.ffn S.fna");
  for (const std::string input : {"g", "--members t.tar"}) {
    EXPECT_THAT(warnings_of(input), HasSubstr("S.faa (as S.faa)"));
    EXPECT_EQ(
        samples_after(
            "rm -rf to; slpack decompress x.slp -C to; diff -r g to; slpack verify x.slp --against g t.tar"),
        "S.faa S.ffn S");
  }
  EXPECT_EQ(
      samples_after("echo text >S; slpack compress g/S.fna -o 1.slp; slpack compress g/S.faa b.fa -o 2.slp; "
                    "slpack merge -f 1.slp 2.slp -o x.slp; slpack append x.slp g/S.ffn S; slpack verify "
                    "x.slp --against g S b.fa"),
      "S S.faa b S.ffn S~2");
  expect_error("slpack append x.slp g/S.faa", "with x.slp; if it is another file");
}

TEST_F(InputsTest, AZipFromNcbiIsNamedByItsFolders) {
  output_of(
      "mkdir -p d/G_1.1; cd d/G_1.1; for f in cds_from_genomic.fna protein.faa genomic.fna rna.fna; do "
      "printf '>%s\\nACGT\\n' $f >$f; done; cd ../..; zip -q z.zip d/G_1.1/*");
  for (const std::string input : {"d", "--members z.zip"}) {
    EXPECT_EQ(samples_after("slpack compress -f --name-by folder -o x.slp " + input +
                            "; slpack verify x.slp --against d z.zip"),
              "G_1.1_cds_from_genomic G_1.1 G_1.1.faa G_1.1_rna");
    expect_error("slpack append x.slp --name-by folder " + input, "shares the");
  }
}

TEST_F(InputsTest, AClashGetsOnlyAdviceThatWouldHelp) {
  output_of(
      "mkdir -p 1/g 2/g h; for d in 1/g 2/g h; do cp a.fa $d; done; gzip -k a.fa; tar cf t.tar 1 2; "
      "slpack compress a.fa -o x.slp; cp x.slp y.slp");
  for (const auto& [command, advice] :
       {std::pair("compress 1 h -o z.slp", "; leave it out with --exclude, or use --name-by folder\n"),
        {"compress 1 2 -o z.slp", "; leave it out with --exclude, or rename it\n"},
        {"compress a.fa a.fa.gz -o z.slp", "; leave it out with --exclude, or rename it\n"},
        {"compress 1 2 --name-by folder -o z.slp", "; leave it out with --exclude, or rename its folder\n"},
        {"compress --members t.tar -o z.slp", "; leave it out with --exclude, or unpack and rename it\n"},
        {"compress a.fa a.fa -o z.slp", "; give it once\n"},
        {"append x.slp h/a.fa", "; if it is another file, give it another name with --name\n"},
        {"merge x.slp y.slp -o z.slp",
         "; if the files differ, restore one and store it under another name\n"}})
    expect_error(std::string("slpack ") + command, advice);
}

TEST_F(InputsTest, GlobsLeaveOutFilesFoldersAndMembers) {
  output_of(
      "mkdir -p g/tmp g/sub; for f in a .h tmp/t sub/s sub/e\u0301; do cp a.fa g/$f.fa; done; "
      "tar cf t.tar --sort=name ./g; ln -s gone g/.broken");
  for (const std::string input : {"./g", "--members t.tar"}) {
    const std::string flags =
        " --exclude '.*' --exclude tmp/ --exclude 'sub/\u00e9.*' --exclude 'g*.fa' " + input;
    EXPECT_EQ(
        samples_after("slpack compress -f -o x.slp" + flags + "; slpack verify x.slp" +
                      flags.substr(0, flags.rfind(' ')) + " --against " + input.substr(input.rfind(' ') + 1)),
        "a s");
    expect_error("slpack compress -o y.slp --exclude '*.fa' --exclude .broken " + input,
                 "--exclude leaves no input");
  }
  expect_error("slpack verify -q x.slp --against t.tar", "lacks 3 of 5 files");
  expect_error("slpack verify x.slp --exclude a", "there are none");
}

TEST_F(InputsTest, AppleDoubleIsToldByItsNameAndItsBytes) {
  output_of(
      "mkdir __MACOSX; printf '\\0\\5\\26\\7\\0\\2' | tee __MACOSX/._a.fa >kept; cp b.fa ._b.fa; zip -qr "
      "z.zip a.fa __MACOSX ._b.fa kept");
  EXPECT_THAT(warnings_of("--members z.zip"),
              testing::StartsWith("z.zip: __MACOSX/._a.fa: left out, as AppleDouble"));
  EXPECT_EQ(samples_after("slpack verify x.slp --against z.zip"), "a ._b kept");
}

TEST_F(InputsTest, AFileIsUnpackedAsOftenAsItWasPacked) {
  output_of(
      "mkdir g; gzip <a.fa | gzip >g/1.fa.gz; xz <a.fa | gzip >g/2.fa.xz.gz; bzip2 <a.fa | zstd -q | xz "
      ">g/3.fa.bz2.zst.xz; "
      "tar cz a.fa | gzip >t.tgz.gz; gzip <a.fa | head -c -1 | gzip >cut.gz");
  EXPECT_EQ(samples_after("slpack compress g -t 4 -o x.slp; slpack append x.slp --members t.tgz.gz; slpack "
                          "decompress x.slp -C to; "
                          "for f in 1 2 3 a; do cmp a.fa to/$f.fa; done; slpack verify x.slp --against g"),
            "1 2 3 a");
  expect_error("slpack compress cut.gz", "truncated");
  expect_error("for i in {1..9}; do gzip <cut.gz >next; mv next cut.gz; done; slpack compress cut.gz",
               "over 8 times");
}

TEST_F(InputsTest, VerifyAgainstTakesEitherFormOfAnAccent) {
  output_of(
      "set -e; cp a.fa e\u0301.fa; cp a.fa \u00e9.fa; slpack compress e\u0301.fa -o 1.slp; slpack compress "
      "\u00e9.fa -o 2.slp; "
      "slpack verify 1.slp --against \u00e9.fa; slpack verify 2.slp --against e\u0301.fa; cp b.fa \u00e9.fa; "
      "slpack compress e\u0301.fa \u00e9.fa -o x.slp; slpack verify x.slp --against e\u0301.fa \u00e9.fa");
  expect_error("slpack verify 1.slp --against \u00e9.fa", "differs from sample");
}

TEST_F(InputsTest, VerifyAgainstNamesWhatWillNotComeBack) {
  output_of(
      "mkdir -p flat deep/in deep/empty; cp a.fa b.fa flat; cp a.fa deep/in; gzip -k a.fa; mkdir l; ln -s "
      "../a.fa l/a.fa; ln -s a.fa s; "
      "tar cf t.tar a.fa s deep/empty; tar rf t.tar a.fa; slpack compress flat -o x.slp; cp a.fa other.fa");
  const auto said = [&](const std::string& inputs) {
    return output_of("slpack verify x.slp --against " + inputs + " 2>&1 | sed -n 's/^slpack: warning: //p'");
  };
  EXPECT_EQ(said("flat"), "");
  EXPECT_EQ(said("flat/a.fa flat/b.fa"), "");
  for (const auto& [inputs, words] : {std::pair("deep", "deep/empty/, deep/in/: folders will not"),
                                      {"flat/b.fa deep/in/a.fa", "deep/in/, flat/: folders will not"},
                                      {"a.fa.gz", "a.fa.gz: the gzip"},
                                      {"l", "l/a.fa: the link will not"},
                                      {"flat --exclude 'b*'", "flat/b.fa: excluded"},
                                      {"other.fa --name a", "other.fa (restored as a.fa): the file name"},
                                      {"t.tar", "t.tar: the tar or zip itself"},
                                      {"t.tar", "t.tar: s: left out, as a link"},
                                      {"t.tar", "t.tar: a.fa: left out, as superseded"},
                                      {"t.tar", "t.tar: deep/empty/: folders"}})
    EXPECT_THAT(said(inputs), HasSubstr(words));
}

TEST_F(InputsTest, ATarOrZipCutAnywhereIsAnError) {
  output_of("tar cf t.tar -b1 a.fa b.fa; zip -q z.zip a.fa b.fa; tar czf t.tgz a.fa b.fa");
  for (const auto& [name, spare, step] :
       {std::tuple("t.tar", 512, 256), {"z.zip", 0, 53}, {"t.tgz", 0, 211}}) {
    const std::string whole = folder.read(name);
    for (int size = static_cast<int>(whole.size()) - spare - (spare == 0 ? 1 : step); size > 0;
         size -= step) {
      folder.write(name, whole.substr(0, size));
      expect_error(std::string("slpack compress --members -o x.slp ") + name, "truncated");
    }
  }
}

TEST_F(InputsTest, GzipMayBePaddedWithZeros) {
  output_of(
      "{ gzip <a.fa; head -c 200000 /dev/zero; gzip <b.fa; head -c 3 /dev/zero; } >p.gz; slpack compress "
      "p.gz; "
      "slpack decompress -c p.gz.slp | cmp - <(cat a.fa b.fa); echo x >>p.gz");
  expect_error("slpack compress p.gz -o y.slp", "unpack the file with its own program");
}

TEST_F(InputsTest, CommentsMayComeBeforeTheFirstRecord) {
  folder.write("c.fa", "# by > me\r\n\n;old\n#ACGT\n>c\nACGTACGTACGT\n#ACGT\n");
  EXPECT_EQ(
      output_of("slpack compress c.fa; slpack decompress -c c.fa.slp | cmp - c.fa && slpack list c.fa.slp"),
      "c\t1\t17\n");
}

TEST_F(InputsTest, WhatWillNotServeAsFastaGetsOneWarningForItsKind) {
  for (const auto& [name, text, words] : std::vector<std::array<std::string, 3>>{
           {"e.fa.gz", "", "empty"},
           {"e.fna", "\n\n", "empty"},
           {"p.fa.gz", "\n<HTML>404", "HTML"},
           {"j.fa", "{\"error\":1}", "server"},
           {"g.gff3", "##gff-version 3\nc\t.\tgene\n##FASTA\n>c\nACGT\n", "GFF"},
           {"q.fa", "@r\nAC\n+\nII\n", "FASTQ"},
           {"t.fa", "Title\n>c\nACGT\n", "not FASTA"},
           {"d.fa", ">b x\nA\n>a\nC\n>b y\nG\n", "('b'): two records have the same name"}}) {
    folder.write(name, text);
    EXPECT_THAT(warnings_of(name), testing::AllOf(testing::StartsWith(name), HasSubstr(words)));
  }
  output_of(
      "tar czf t.tgz a.fa; mkdir many; touch many/{1..50}.fa; echo notes >README; : >done; cp a.fa a2.fa");
  EXPECT_THAT(warnings_of("t.tgz"), HasSubstr("--members"));
  EXPECT_THAT(warnings_of("many"),
              testing::MatchesRegex("many/1.fa, many/10.fa, many/11.fa and 47 more: [^\n]*\n"));
  EXPECT_EQ(warnings_of("a.fa a2.fa README done"), "");
}

TEST_F(InputsTest, VerifyAgainstFailsUnlessEveryFileIsThere) {
  output_of(
      "slpack compress a.fa b.fa -o x.slp; gzip -k b.fa; echo b.fa.gz >list; cp a.fa twin.fa; mkdir new; sed "
      "'9y/ACGT/CGTA/' a.fa >new/a.fa");
  output_of(
      "slpack verify x.slp --against a.fa b.fa && slpack verify x.slp --against a.fa --files-from list");
  output_of("slpack verify x.slp --against - --name a <twin.fa");
  expect_error("slpack verify x.slp --against b.fa new/a.fa",
               "lacks 1 of 2 files, so do not delete them; new/a.fa: differs from sample a");
  expect_error("slpack verify x.slp --against twin.fa --against a.fa", "there is no sample twin");
  expect_error("slpack verify x.slp --against gone.fa", "No such file");
  expect_error("slpack verify x.slp --against x.slp", "x.slp");
  expect_error("slpack verify x.slp a.fa", "use --against");
  std::string damaged = folder.read("x.slp");
  damaged[damaged.size() / 2] ^= 1;
  folder.write("x.slp", damaged);
  expect_error("slpack verify x.slp --against a.fa", "damaged");
}

}  // namespace
}  // namespace slpack::test
