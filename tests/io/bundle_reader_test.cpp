#include <gmock/gmock.h>

#include "io/name_encoding.hpp"
#include "tests/support/bundles.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::io {
namespace {

using test::members_of;
using testing::HasSubstr;
using testing::StartsWith;

struct BundleTest : testing::Test {
  /// The file "out", after `script` has run beside the files a and b.
  std::string made_by(const std::string& script) {
    const std::string path = folder.write(
        "script", "set -e; rm -rf work; mkdir work; cd work; printf A >a; printf BB >b\n" + script);
    EXPECT_EQ(std::system(("cd '" + folder.path() + "' && bash '" + path + "'").c_str()), 0) << script;
    return folder.read("work/out");
  }
  static void expect_from_file_and_pipe(const std::string& bytes, Bundle kind,
                                        const testing::Matcher<std::string>& members) {
    EXPECT_THAT(members_of(bytes, kind, false), members);
    EXPECT_THAT(members_of(bytes, kind, true), members);
  }

  static constexpr BundleLimits kOnePass{.copied_bytes = 0};
  test::TempFolder folder;
};

TEST_F(BundleTest, FoldersCountAsMembers) {
  const std::string tar = made_by("mkdir -p d/e; mv a d/e; tar cf out d");
  for (const BundleLimits& limits : {BundleLimits{.members = 3}, {.members = 3, .copied_bytes = 0}}) {
    EXPECT_EQ(members_of(tar, Bundle::kTar, true, limits), "d/e/a=A\n");
    EXPECT_THAT(members_of(tar, Bundle::kTar, true, {.members = 2, .copied_bytes = limits.copied_bytes}),
                HasSubstr("has over 2 members"));
  }
}

TEST_F(BundleTest, AHardLinkHasTheBytesThatItsTargetHadThen) {
  for (const std::string format : {"gnu", "pax"}) {
    expect_from_file_and_pipe(made_by("ln a c; ln a d; ln -s b s; ln s t; tar cf out --format=" + format +
                                      " a c b b d s t; rm a; printf new >a; tar rf out ./a"),
                              Bundle::kTar, "a=(superseded)\nc=A\nb=BB\nd=A\ns=(link)\nt=(link)\n./a=new\n");
  }
  expect_from_file_and_pipe(made_by("ln a c; tar cf out b a c; tar --delete -f out a"), Bundle::kTar,
                            HasSubstr("c is a hard link to a"));
}

TEST_F(BundleTest, WhatIsTooLongToCopyIsReadWholeOrRefused) {
  const std::string linked = made_by("ln a c; ln b d; tar czf out a c b d");
  EXPECT_EQ(members_of(linked, Bundle::kTar, false, kOnePass), "a=A\nc=A\nb=BB\nd=BB\n");
  EXPECT_THAT(members_of(linked, Bundle::kTar, true, kOnePass), HasSubstr("c is a hard link"));
  EXPECT_EQ(members_of(made_by("ln a skip; tar c a skip b >out"), Bundle::kTar, true, kOnePass),
            "a=A\nb=BB\n");
  for (const std::string members : {"a b", "a c b"}) {
    const std::string updated = made_by("ln a c; tar cf t " + members + "; tar rf t a; gzip <t >out");
    EXPECT_THAT(members_of(updated, Bundle::kTar, false, kOnePass), HasSubstr("a comes twice"));
  }
  EXPECT_THAT(members_of(made_by("ln -s a s; zip -qy - a s >out"), Bundle::kZip, true, kOnePass),
              HasSubstr("s is a link"));

  // The copy ends inside a member.
  const std::string text(700'000, 'x');
  for (const auto& [kind, pack] : {std::pair(Bundle::kTar, "tar c"), {Bundle::kZip, "zip -q0 -"}}) {
    const std::string bytes = made_by(std::string("head -c 700000 /dev/zero | tr '\\0' x >x; cp x skip; ") +
                                      pack + " skip x b >out");
    EXPECT_TRUE(members_of(bytes, kind, true, {.copied_bytes = 1}) == "x=" + text + "\nb=BB\n") << pack;
  }
}

TEST_F(BundleTest, AZipIsHeldToItsDirectory) {
  for (const std::string pack : {"zip -qy z.zip a s b; mv z.zip out", "zip -qy - a s b | cat >out",
                                 "zip -qy -fz z.zip a s b; mv z.zip out"}) {
    SCOPED_TRACE(pack);
    const std::string zip = made_by("ln -s a s; " + pack);
    const std::string members = "a=A\ns=(link)\nb=BB\n";
    expect_from_file_and_pipe(zip + std::string(9000, '\0'), Bundle::kZip, members);
    expect_from_file_and_pipe(zip + zip, Bundle::kZip, HasSubstr("if zips were joined"));
    expect_from_file_and_pipe(zip + "x", Bundle::kZip, StartsWith("refused"));
    // Only the mode in its directory tells a link from a file.
    for (std::size_t at = 0; at < zip.size(); ++at) {
      std::string damaged = zip;
      damaged[at] ^= 1;
      EXPECT_THAT(members_of(damaged, Bundle::kZip, false),
                  testing::AnyOf(StartsWith("refused"), members, "a=A\ns=a\nb=BB\n"))
          << at;
    }
  }
  const std::string zip = made_by("zip -q - a b >out");
  EXPECT_THAT(members_of(zip + zip, Bundle::kZip, true, kOnePass), HasSubstr("if zips were joined"));
  expect_from_file_and_pipe(made_by("zip -q -P word - a >out"), Bundle::kZip, HasSubstr("a is encrypted"));
  expect_from_file_and_pipe(made_by("python3 -W ignore -c \"import zipfile; z = zipfile.ZipFile('out', 'w')\n"
                                    "for text in '123': z.writestr('a', text)\nz.close()\""),
                            Bundle::kZip, "a=(superseded)\na=(superseded)\na=3\n");
}

TEST_F(BundleTest, AZipOfOver65535MembersIsCounted) {
  std::string zip = made_by(
      "python3 -c \"import zipfile; z = zipfile.ZipFile('out', 'w')\n"
      "for i in range(65600): z.writestr(f'skip{i}', '')\nz.writestr('a', 'A'); z.close()\"");
  EXPECT_EQ(members_of(zip, Bundle::kZip, false), "a=A\n");
  zip[zip.find(kZipMember, 5000)] = 'Q';
  EXPECT_THAT(members_of(zip, Bundle::kZip, true, kOnePass),
              HasSubstr("lists 65601 members, and 65600 were found"));
}

TEST_F(BundleTest, OnlyZerosOrAnotherTarMayFollowATar) {
  const std::string first = made_by("tar cf out a");
  expect_from_file_and_pipe(first + made_by("tar cf out b"), Bundle::kTar, "a=A\nb=BB\n");
  for (const std::string& rest :
       {std::string("x"), std::string(600, 'x'), first.substr(0, 1024), made_by("zip -q - b >out")})
    expect_from_file_and_pipe(first + rest, Bundle::kTar, HasSubstr("truncated or damaged"));
}

TEST_F(BundleTest, ADamagedPaxHeaderOrSparseMapNeverGivesOtherBytes) {
  const std::string file = "A" + std::string(19'999, '\0') + "end";
  for (const std::string version : {"0.0", "0.1", "1.0"}) {
    const std::string tar =
        made_by("truncate -s 20000 a; printf end >>a; tar -S --format=pax --sparse-version=" + version +
                " -cf out a");
    ASSERT_THAT(tar, HasSubstr("GNU.sparse"));
    EXPECT_TRUE(members_of(tar, Bundle::kTar, false) == "a=" + file + "\n");
    for (std::size_t at = 512; at < (version == "1.0" ? 2048U : 1024U); ++at) {
      for (const char wrong : {'x', '7'}) {
        if (tar[at] == '\0') continue;
        std::string damaged = tar;
        damaged[at] = wrong;
        const std::string members = members_of(damaged, Bundle::kTar, false);
        EXPECT_TRUE(members.starts_with("refused") || members.ends_with("=" + file + "\n"))
            << version << " " << at << wrong;
      }
    }
  }
}

TEST_F(BundleTest, NamesKeepTheirBytes) {
  const std::string members = "e\u0301=A\n\u00e9=BB\n";
  const std::string files = "mv a e\u0301; mv b \u00e9; export LC_ALL=C.UTF-8; ";
  expect_from_file_and_pipe(made_by(files + "tar cf out --format=pax e\u0301 \u00e9"), Bundle::kTar, members);
  expect_from_file_and_pipe(made_by(files + "python3 -m zipfile -c out e\u0301 \u00e9"), Bundle::kZip,
                            members);
}

TEST(NameEncoding, BothFormsComposeAlike) {
  // From Unicode's tables: an accent, two accents, kana and Hangul.
  for (const auto& [apart, joined] : {std::pair("Mu\u0308ller.fa", "M\u00fcller.fa"),
                                      {"e\u0323\u0302", "\u1ec7"},
                                      {"\u304b\u3099", "\u304c"},
                                      {"\u1112\u1161\u11ab", "\ud55c"},
                                      {"caf\xe9", "caf\xe9"},
                                      {"", ""}}) {
    EXPECT_EQ(composed(apart), joined);
    EXPECT_EQ(composed(joined), joined);
  }
}

}  // namespace
}  // namespace slpack::io
