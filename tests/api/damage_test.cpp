#include "archive/container.hpp"
#include "archive/container_writer.hpp"
#include "slpack/grammar.hpp"
#include "slpack/query.hpp"
#include "tests/api/fixture.hpp"

namespace slpack::test {
namespace {

class DamageTest : public ApiTest {
 protected:
  using Reading = std::function<std::string()>;

  DamageTest() { options.settings.general.threads = 1; }

  std::string pack_small(const std::string& method) {
    options.method = method;
    pack({{"x.fa", record("r", "NNacgu" + repetitive_genome(random, 300))}, {"y", "plain, plain"}});
    return folder.read("a.slp");
  }

  /// Each way to read a.slp, with its result as text.
  std::vector<Reading> readings() {
    return {[this] { return unpack(); },
            [this] {
              std::string text;
              open().for_each_record([&](const Record& found) { text += found.sample + found.name; });
              return text + std::to_string(open().info().bases);
            },
            [this] {
              const Archive archive = open();
              return archive.read(archive.find_region("r:2-200"));
            },
            [this] {
              return std::to_string(open().search({.patterns = {"ACG", "GT"}}));
            },
            [this] { return std::to_string(grammar_stats(folder.path("a.slp"), options).length); },
            [this] {
              return std::to_string(query_subsequence({folder.path("a.slp")}, "AC", 5, {options}).windows);
            }};
  }

  void damage_everywhere(const std::string& method) {
    const std::string whole = pack_small(method);
    std::vector<std::pair<Reading, std::string>> expected;
    for (const Reading& read : readings()) expected.emplace_back(read, read());
    for (std::size_t at = 0; at < whole.size(); ++at) {
      std::string flipped = whole;
      flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
      for (const std::string& damaged : {flipped, whole.substr(0, at)}) {
        folder.write("a.slp", damaged);
        ASSERT_THAT(error_of([&] { open().verify(); }), testing::HasSubstr("a.slp: ")) << at;
        for (const auto& reading : expected) {
          const std::string error = error_of([&] { EXPECT_EQ(reading.first(), reading.second) << at; });
          ASSERT_THAT(error, testing::AnyOf("no error", testing::HasSubstr("a.slp: "))) << at;
        }
      }
    }
    RecordProperty("archives", static_cast<int>(2 * whole.size()));
  }

  /// Changes each byte of each page and mends the page's checksum, so that only the decoders stand guard.
  void forge_everywhere(const std::string& method) {
    const std::string whole = pack_small(method);
    const std::string text = unpack();
    const auto file = storage::real_file_system().open(folder.write("whole.slp", whole));
    const archive::Container container(*file, "whole.slp");
    std::vector<archive::PageRef> pages;
    FileOffset end;
    for (const archive::TableRoot& table : container.trailer().tables) {
      for (const archive::PageRef& page : table.entries) end = std::max(end, page.offset + page.size);
      pages.insert(pages.end(), table.entries.begin(), table.entries.end());
    }
    pages.push_back({end, static_cast<std::uint32_t>(whole.size() - archive::kFooterSize - end.value)});
    int forged = 0;
    for (const archive::PageRef& page : pages) {
      const std::size_t size = page.size - archive::kChecksumSize;
      for (std::size_t at = 0; at < size; ++at, ++forged) {
        std::string body = whole.substr(page.offset.value, size);
        body[at] = static_cast<char>(body[at] ^ (1 + random() % 255));
        ByteVector mended(body.begin(), body.end());
        put_fixed(mended, archive::page_checksum(bytes_of(body), page.offset), archive::kChecksumSize);
        folder.write("a.slp", std::string(whole).replace(page.offset.value, page.size, text_of(mended)));
        // Anything but an Error escapes, and fails the test.
        for (const Reading& read : readings()) error_of(read);
        if (error_of([&] { open().verify(); }) == "no error") {
          EXPECT_EQ(unpack(), text) << page.offset.value + at;
        }
      }
    }
    EXPECT_GT(forged, 200);
    RecordProperty("archives", forged);
  }
};

TEST_F(DamageTest, CopiesCutOrFlippedAnywhereGiveTheRightAnswerOrAnError) { damage_everywhere("sampled"); }
TEST_F(DamageTest, RulesCutOrFlippedAnywhereGiveTheRightAnswerOrAnError) {
  damage_everywhere("recompression");
}
TEST_F(DamageTest, ForgedCopiesNeverPassForOtherBytes) { forge_everywhere("sampled"); }
TEST_F(DamageTest, ForgedRulesNeverPassForOtherBytes) { forge_everywhere("recompression"); }

TEST_F(DamageTest, VerifyNamesTheHurtSamplesAndTheOthersAreRestored) {
  const std::string bases = random_text(random, 1'000'000);
  const std::vector<NamedText> files = {{"first.fa", record("a", random_text(random, 1'000'000))},
                                        {"source.fa", record("b", bases)},
                                        {"other.fa", record("c", random_text(random, 1'000'000))},
                                        {"copy.fa", record("d", bases)},
                                        {"last", "plain"}};
  options.settings.general.threads = 2;
  pack(files);
  std::string damaged = folder.read("a.slp");
  damaged[damaged.size() / 2] ^= 1;
  folder.write("a.slp", damaged);

  const auto names_them = testing::EndsWith("fails its checksum; hurt samples: source, copy");
  EXPECT_THAT(error_of([&] { open().verify(); }), names_them);
  EXPECT_THAT(error_of([&] { open().decompress({.path = folder.path("to"), .keep_going = true}); }),
              names_them);
  EXPECT_THAT(folder.names("to"), testing::ElementsAre("first.fa", "last", "other.fa"));
  const Destination stream{.kind = Destination::Kind::kFile, .path = folder.path("out"), .keep_going = true};
  EXPECT_THAT(error_of([&] { open().decompress(stream); }), names_them);
  EXPECT_TRUE(folder.read("out") == joined({files[0], files[2], files[4]}));
}

TEST_F(DamageTest, DirectoriesThatSharePagesAreRefused) {
  // Nested, these would list more pages than the file has bytes.
  const std::vector<archive::PageRef> twins = {{.offset = {200}, .size = 9, .level = 1},
                                               {.offset = {300}, .size = 9, .level = 1}};
  const auto listed_in = [](const archive::PageRef& holder, const std::vector<archive::PageRef>& entries) {
    ByteVector body;
    archive::encode_entries(entries, archive::Table::kSamples, body);
    ByteReader in(body);
    return archive::decode_entries(in, archive::Table::kSamples, holder);
  };
  const std::vector<archive::PageRef> read = listed_in({.offset = {400}}, twins);
  EXPECT_NO_THROW(listed_in(read[0], {{.offset = {100}, .size = 9}}));
  EXPECT_THROW(listed_in(read[1], {{.offset = {100}, .size = 9}}), Malformed);
}

TEST_F(DamageTest, AnArchiveFromALaterVersionSaysSo) {
  std::string later = pack_small("sampled");
  ++later[8];
  ByteVector header(later.begin(), later.begin() + 20);
  put_fixed(header, archive::page_checksum(header, {}), archive::kChecksumSize);
  folder.write("a.slp", later.replace(0, header.size(), text_of(header)));
  EXPECT_THAT(error_of([&] { open(); }),
              testing::HasSubstr("written by a later slpack, in format version 2"));
}

}  // namespace
}  // namespace slpack::test
