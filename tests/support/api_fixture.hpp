#pragma once

#include <gmock/gmock.h>

#include "slpack/archive.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/fasta_cases.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::test {

/// The longest sweeps take only one case in this many under a sanitizer, where each is several times slower.
inline constexpr int kStride = SLPACK_SANITIZED ? 3 : 1;

struct NamedText {
  std::string file_name;
  std::string text;
};

inline std::string record(const std::string& name, std::string_view residues, std::size_t width = 60) {
  return ">" + name + "\n" + wrapped(residues, width);
}

/// Makes archives through the public API, in a folder of its own.
class ApiTest : public testing::Test {
 protected:
  ApiTest() { options.overwrite = true; }

  Inputs write(const std::vector<NamedText>& files) {
    Inputs inputs;
    for (const auto& [name, text] : files) inputs.files.push_back(folder.write("in/" + name, text));
    return inputs;
  }
  Stats pack(const std::vector<NamedText>& files, const std::string& name = "a.slp") {
    return compress(write(files), folder.path(name), options);
  }
  Archive open(const std::string& name = "a.slp") { return Archive(folder.path(name), options); }
  std::string unpack(const std::vector<std::string>& samples = {}, const std::string& name = "a.slp") {
    open(name).decompress({Destination::Kind::kFile, folder.path("out")}, samples);
    return folder.read("out");
  }

  static std::string joined(const std::vector<NamedText>& files) {
    std::string all;
    for (const NamedText& file : files) all += file.text;
    return all;
  }
  /// Returns the size of the archive.
  std::uint64_t round_trip(const std::vector<NamedText>& files) {
    const Stats stats = pack(files);
    EXPECT_TRUE(unpack() == joined(files));
    EXPECT_EQ(open().verify().output_bytes, stats.input_bytes);
    return stats.output_bytes;
  }

  /// Samples that descend from one another, one record each.
  std::vector<NamedText> family(int count, std::size_t length, std::size_t mutations) {
    std::vector<std::string> genomes = {repetitive_genome(random, length)};
    std::vector<NamedText> files;
    for (int i = 0; i < count; ++i) {
      const std::string name = std::to_string(i);
      files.push_back({"s" + name + ".fa", record("r" + name, genomes.back())});
      const std::string next = mutated(random, genomes[random() % genomes.size()], mutations);
      genomes.push_back(i % 3 == 1 ? reverse_complement(next) : next);
    }
    return files;
  }

  TempFolder folder;
  CompressOptions options;
  Random random{1};
};

}  // namespace slpack::test
