#pragma once

#include "tests/archive/search/model.hpp"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {

class SearchTest : public ApiTest {
 protected:
  enum class Making { kAtOnce, kByAppending, kByMerging };

  /// Related samples of a few records each, with N runs, IUPAC codes and lower case, and one plain sample.
  void make_archive(std::size_t length, bool with_plain, Making making = Making::kAtOnce) {
    entries.clear();
    std::vector<NamedText> files;
    std::string genome = repetitive_genome(random, length);
    for (int sample = 0; sample < 4; ++sample) {
      const std::string name = "s" + std::to_string(sample);
      files.push_back({name + ".fa", ""});
      for (std::size_t at = 0; at < genome.size();) {
        std::string letters = genome.substr(at, 1 + random() % length);
        at += letters.size();
        for (int i = 0; i < 3; ++i)
          letters.insert(random() % letters.size(), 1 + random() % 3, "NNRn-"[random() % 5]);
        for (int i = 0; i < more_codes; ++i) {
          const std::size_t place = random() % letters.size();
          const std::size_t count = std::min(letters.size() - place, i % 4 == 0 ? 1 + random() % 70 : 1);
          letters.replace(place, count, count,
                          i % 4 == 0 ? "NNNR"[random() % 4] : "RYSWKMBDHVNX"[random() % 12]);
        }
        for (std::size_t i = 0; i < letters.size() / 3; ++i)
          letters[i] = static_cast<char>(std::tolower(letters[i]));
        entries.push_back({name, "r" + std::to_string(at), letters});
        files.back().text += record(entries.back().name, letters);
      }
      if (with_plain && sample == 1) {
        entries.push_back(
            {"plain", "plain", genome.substr(0, 900) + " and " + genome.substr(0, 3000), false});
        files.push_back({"plain", entries.back().letters});
      }
      genome = mutated(random, sample % 2 == 0 ? reverse_complement(genome) : genome, 4);
    }
    if (making == Making::kAtOnce) {
      pack(files);
      return;
    }
    const std::vector<NamedText> later(files.begin() + 2, files.end());
    pack({files[0], files[1]}, making == Making::kByAppending ? "a.slp" : "first.slp");
    if (making == Making::kByAppending) {
      append(folder.path("a.slp"), write(later), options);
      return;
    }
    pack(later, "second.slp");
    merge({folder.path("first.slp"), folder.path("second.slp")}, folder.path("a.slp"), options);
  }

  /// Takes an archive that release 1 wrote, and its records as they are read.
  void take_golden(const std::string& name) {
    std::filesystem::copy_file(SLPACK_SOURCE_DIR "/tests/golden/v1/" + name, folder.path("a.slp"),
                               std::filesystem::copy_options::overwrite_existing);
    const Archive archive = open();
    entries.clear();
    archive.for_each_record([&](const Record& whole) {
      if (whole.length != 0)
        entries.push_back({whole.sample, whole.name, archive.read({whole, 0, whole.length})});
    });
  }

  std::string pattern_from_the_text(std::size_t length) {
    const std::string& letters = entries[random() % entries.size()].letters;
    std::string pattern = letters.substr(random() % letters.size(), length);
    std::ranges::replace_if(
        pattern, [](char letter) { return !share_a_base('N', letter); }, 'A');
    pattern.resize(length, 'C');
    if (random() % 3 == 0) pattern[random() % length] = "RYSWKMBDHVNu"[random() % 12];
    return pattern;
  }

  /// Often from around a record's origin or its letters that are no base.
  SearchRequest random_request() {
    const auto errors = static_cast<unsigned>(random() % 4);
    SearchRequest request{
        .forward_only = random() % 5 == 0, .circular = random() % 3 == 0, .literal = random() % 3 == 0};
    (random() % 3 == 0 ? request.mismatches : request.edits) = errors;
    for (std::uint64_t count = 1 + random() % 2; count != 0; --count) {
      const std::string twice = [](const std::string& once) {
        return once + once;
      }(entries[random() % entries.size()].letters);
      const std::size_t length = 5 + 3 * errors + random() % (random() % 4 == 0 ? 130 : 16);
      const std::array<std::size_t, 3> near = {twice.size() / 2, twice.find_first_of("NnR-"), random()};
      const std::size_t middle = near.at(random() % near.size()) % twice.size();
      std::string pattern = twice.substr(middle - std::min(middle, random() % length), length);
      pattern.resize(length, 'C');
      for (char& letter : pattern) {
        if (letter == ' ' || (!request.literal && !code_allows('N', letter))) letter = "AN"[random() % 2];
      }
      for (std::uint64_t edit = random() % (errors + 1); edit != 0; --edit)
        pattern.replace(random() % pattern.size(), random() % 2, random_text(random, random() % 2, "ACGTY"));
      request.patterns.push_back(random() % 3 == 0 ? reverse_complement(pattern) : pattern);
    }
    if (random() % 4 == 0) request.samples = {entries[random() % entries.size()].sample};
    if (random() % 9 == 0) request.max_hits = 1 + random() % 5;
    return request;
  }

  void expect_naive_answer(SearchRequest request) {
    std::vector<std::string> hits;
    std::uint64_t counted = 0;
    request.on_hit = [&](const Hit& hit) { hits.push_back(line_of(hit)); };
    request.on_count = [&](std::string_view /*pattern*/, std::uint64_t count) { counted += count; };
    const std::uint64_t total = open().search(request);
    ASSERT_EQ(hits, naive_search(entries, request))
        << testing::PrintToString(request.patterns) << request.mismatches << request.edits << request.circular
        << request.literal << request.ambiguous;
    EXPECT_EQ(total, hits.size());
    EXPECT_EQ(counted, hits.size());
    request.on_hit = nullptr;
    EXPECT_EQ(open().search(request), total);
    all_hits += total;
  }

  /// So many more IUPAC codes, and runs of them, take the place of bases in each record.
  int more_codes = 0;
  std::vector<Entry> entries;
  std::uint64_t all_hits = 0;
};

}  // namespace slpack::test
