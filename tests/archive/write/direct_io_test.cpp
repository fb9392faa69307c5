// `cache.direct_io` holds for every scratch file, and changes no result.

#include <sys/stat.h>

#include <fstream>
#include <thread>

#include "slpack/repair.hpp"
#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

class DirectIoTest : public ApiTest {
 protected:
  DirectIoTest() {
    options.files = &files;
    options.settings.general = {.memory = 40 * kMiB, .threads = 2, .tmp = folder.path()};
    options.settings.cache.size = 32 * kKiB;
  }

  /// `work` must use scratch files when they are buffered. Returns its result.
  std::string same_either_way(const std::function<std::string()>& work) {
    options.settings.cache.direct_io = false;
    const std::uint64_t before = files.buffered_scratch_files;
    std::string expected = work();
    const std::uint64_t buffered = files.buffered_scratch_files;
    EXPECT_GT(buffered, before);
    options.settings.cache.direct_io = true;
    EXPECT_TRUE(work() == expected);
    EXPECT_EQ(files.buffered_scratch_files, buffered);
    return expected;
  }

  FaultyFileSystem files;
  const std::string path = folder.path("a.slp");
};

TEST_F(DirectIoTest, CompressAppendAndMerge) {
  options.settings.general.memory = 64 * kMiB;
  options.settings.grammar.min_shared_bytes = 0;
  options.settings.grammar.cost = Cost::kRotations;
  const std::vector<NamedText> texts = family(4, 200'000, 2000);
  same_either_way([&] {
    EXPECT_GT(pack({texts[0], texts[1]}, "1.slp").scratch_bytes_written, 0);
    append(folder.path("1.slp"), write({texts[2]}), options);
    pack({texts[3]}, "2.slp");
    merge({folder.path("1.slp"), folder.path("2.slp")}, path, options);
    return folder.read("a.slp");
  });
  EXPECT_TRUE(unpack() == joined(texts));
}

TEST_F(DirectIoTest, ExactLz77) {
  const std::vector<NamedText> texts = family(3, 20'000, 100);
  options.method = "rytter";
  same_either_way([&] { return std::to_string(pack(texts).factors); });
  EXPECT_TRUE(unpack() == joined(texts));
}

TEST_F(DirectIoTest, DecompressFromAPipe) {
  const std::vector<NamedText> texts = family(2, 50'000, 100);
  pack(texts);
  ASSERT_EQ(mkfifo(folder.path("pipe").c_str(), 0600), 0);
  const auto through_pipe = [&] {
    const std::jthread writer([&] { std::ofstream(folder.path("pipe")) << folder.read("a.slp"); });
    return unpack({}, "pipe");
  };
  EXPECT_TRUE(same_either_way(through_pipe) == joined(texts));
}

TEST_F(DirectIoTest, Search) {
  pack(family(3, 400'000 / kStride, 30));
  same_either_way([&] {
    std::uint64_t sum = 0;
    open().search(
        {.patterns = {"ACN", "GNT", "NNA"}, .on_hit = [&](const Hit& hit) { sum = sum * 31 + hit.begin; }});
    return std::to_string(sum);
  });
}

TEST_F(DirectIoTest, Repair) {
  options.settings.general.parity = 10;
  pack(family(2, 200'000, 100));
  const std::string sound = folder.read("a.slp");
  std::string damaged = sound;
  damaged[5000] ^= 1;
  folder.write("a.slp", damaged);
  const auto mend = [&] {
    repair(path, folder.path("b.slp"), {options});
    return folder.read("b.slp");
  };
  EXPECT_TRUE(same_either_way(mend) == sound);
}

}  // namespace
}  // namespace slpack::test
