#include "io/input_stream.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <random>
#include <thread>

#include "io/decoder.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::io {
namespace {

using namespace std::string_literals;
using test::error_of;
using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

std::string random_bases(std::size_t count, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::string text(count, 'A');
  for (char& base : text) base = "ACGT"[random() % 4];
  return text;
}

template <typename Source>
std::string read_all(Source& source, std::size_t step = 300'000) {
  std::string text;
  std::vector<std::uint8_t> buffer(step);
  for (std::size_t count = step; count == step;) {
    count = source.read(buffer);
    text += text_of(Bytes(buffer).first(count));
  }
  return text;
}

std::int64_t resident_bytes() {
  std::int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

class TextSource final : public ByteSource {
 public:
  explicit TextSource(std::string_view text) : left_(text) {}
  std::size_t read(MutableBytes into) override {
    const std::size_t count = std::min(into.size(), left_.size());
    std::copy_n(left_.begin(), count, into.begin());
    left_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view left_;
};

struct InputStreamTest : testing::Test {
  /// What the format's own program makes of `text`, given as a pipe.
  std::string pack(std::string_view program, std::string_view text) {
    const std::string command =
        fmt::format("cat '{}' | {} > '{}'", folder.write("plain", text), program, folder.path("packed"));
    EXPECT_EQ(std::system(command.c_str()), 0) << command;
    return folder.read("packed");
  }

  InputStream open(std::string_view bytes, const std::string& name = "input") {
    std::filesystem::remove(folder.path(name));  // Truncating a file instead would make ext4 sync it.
    return {storage::real_file_system().open(folder.write(name, bytes)), memory};
  }

  std::string unpack(std::string_view bytes, const std::string& name = "input") {
    InputStream stream = open(bytes, name);
    return read_all(stream);
  }

  std::string error_from(std::string_view bytes, const std::string& name = "input") {
    return error_of([&] { unpack(bytes, name); });
  }

  test::TempFolder folder;
  storage::MemoryBudget budget{16 * kMiB};
  storage::Reservation memory{budget};
};

struct FormatTest : InputStreamTest, testing::WithParamInterface<const char*> {};
INSTANTIATE_TEST_SUITE_P(, FormatTest, testing::Values("gzip", "bgzip", "bzip2", "xz", "zstd", "pzstd"),
                         [](const auto& test) { return test.param; });

TEST_P(FormatTest, IsRecognisedByContent) {
  for (const std::size_t size : {0, 1, 300'000, 600'001}) {
    const std::string text = random_bases(size);
    const std::string packed = pack(GetParam() + " -c"s + (GetParam() == "xz"s ? " -0" : ""), text);
    InputStream stream = open(packed, "misnamed.fa");
    EXPECT_TRUE(stream.was_compressed());
    EXPECT_TRUE(read_all(stream) == text) << size;
    EXPECT_EQ(stream.file_bytes_read(), packed.size());
    EXPECT_EQ(read_all(stream), "");
  }
}

TEST_P(FormatTest, ConcatenatedStreamsSurviveEveryBufferBoundary) {
  const std::string first = random_bases(3000, 1);
  const std::string second = random_bases(500, 2);
  const std::string packed = pack(GetParam(), first) + pack(GetParam(), "") + pack(GetParam(), second);
  const Compression format = detect_compression(bytes_of(packed).first(kHeadBytes), "");
  for (std::size_t buffer = 1; buffer < 100; ++buffer) {
    for (const std::size_t step : {1, 7, 3000, 3500, 10'000}) {
      TextSource source(packed);
      DecoderMemory drawn{memory};
      ASSERT_TRUE(read_all(*make_decoder(format, source, "x", drawn, buffer), step) == first + second)
          << buffer << " " << step;
    }
  }
}

TEST_P(FormatTest, EveryTruncationIsAnError) {
  const std::string packed = pack(GetParam(), random_bases(1000));
  // pzstd opens with a skippable frame, which by itself is a whole file.
  const std::size_t whole_prefix = GetParam() == "pzstd"s ? 12 : 0;
  for (std::size_t size = 1; size < packed.size(); ++size) {
    if (size == whole_prefix) continue;
    ASSERT_THAT(error_from(packed.substr(0, size), "x.gz"),
                AllOf(StartsWith(folder.path("x.gz")), HasSubstr("truncated")))
        << size;
    if (size >= 4) {
      ASSERT_THAT(error_from(packed.substr(0, size)), HasSubstr("truncated")) << size;
    }
  }
}

TEST_P(FormatTest, DamageNeverYieldsOtherBytes) {
  const std::string text = random_bases(1000);
  const std::string packed = pack(GetParam(), text);
  std::size_t errors = 0;
  for (std::size_t at = 6; at < packed.size(); ++at) {
    std::string damaged = packed;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 8));
    std::string result = text;
    errors += error_of([&] { result = unpack(damaged, "x.gz"); }).starts_with(folder.path("x.gz")) ? 1 : 0;
    // A longer skippable frame may hide the rest, and no checksum covers that.
    if (GetParam() != "pzstd"s || at >= 8) {
      ASSERT_TRUE(result == text) << at;
    }
  }
  EXPECT_GT(errors, packed.size() * 8 / 10);
}

TEST_P(FormatTest, TrailingGarbageIsAnError) {
  const std::string packed = pack(GetParam(), "ACGT");
  EXPECT_THAT(error_from(packed + ">chr1\nACGT\n"), HasSubstr("garbage"));
  EXPECT_THAT(error_from(packed + "\n"), HasSubstr("garbage"));
  EXPECT_THAT(error_from(packed + "\0\0\0x"s), HasSubstr("garbage"));
  EXPECT_THAT(error_from(packed + packed.substr(0, 2)), HasSubstr("truncated"));
}

TEST_P(FormatTest, ReadsAPipeAndReportsAReadError) {
  const std::string text = random_bases(20'000);
  const std::string packed = pack(GetParam(), text);
  ASSERT_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
  const std::jthread writer([&] { folder.write("fifo", packed); });
  InputStream piped(storage::real_file_system().open(folder.path("fifo")), memory);
  EXPECT_TRUE(read_all(piped) == text);

  test::FaultyFileSystem files;
  files.fail(test::FaultyFileSystem::Operation::kRead, 2);
  InputStream failing(files.open(folder.path("packed")), memory);
  EXPECT_THAT(error_of([&] { read_all(failing); }), HasSubstr("injected fault"));
}

TEST_F(InputStreamTest, PlainFilesThatResembleAMagicNumberStayPlain) {
  for (const std::string& text : {""s, "B"s, "BZh"s, "BZh is a gene\n"s, "BZh9 is another\n"s, "("s, "P*M"s,
                                  "\x1f"s, "\x1f\x8bzzz"s, "\x1f\x8b\x08\xff"s, random_bases(400'000)}) {
    InputStream stream = open(text);
    EXPECT_FALSE(stream.was_compressed());
    EXPECT_TRUE(read_all(stream, 3) == text);
  }
  EXPECT_EQ(unpack(">already unpacked\n", "x.fa.gz"), ">already unpacked\n");
  EXPECT_EQ(memory.bytes(), 0);
}

TEST_F(InputStreamTest, BgzfCutBetweenBlocksIsTruncated) {
  constexpr std::size_t kClosingBlock = 28;
  std::string cut = pack("bgzip", random_bases(100'000));
  cut.resize(cut.size() - kClosingBlock);
  EXPECT_THAT(error_from(cut), HasSubstr("closing block of BGZF"));
  EXPECT_THAT(error_from(cut + pack("gzip", "ACGT")), HasSubstr("closing block of BGZF"));
  EXPECT_EQ(unpack(pack("bgzip", "AC") + pack("gzip", "GT")), "ACGT");
}

TEST_F(InputStreamTest, GzipHeadersWithEveryOptionalFieldSurviveEveryBufferBoundary) {
  const std::string plain = pack("gzip", "ACGT");
  std::string header =
      "\x1f\x8b\x08\x1e\0\0\0\0\0\x03"s + "\x07\0XY\x03\0abc"s + "name.fa\0"s + "a comment\0"s;
  // The header's checksum is the low half of a CRC-32, which gzip's trailer supplies.
  const std::string with_trailer = pack("gzip", header);
  header += with_trailer.substr(with_trailer.size() - 8, 2);
  const std::string packed = header + plain.substr(10) + header + plain.substr(10);
  ASSERT_EQ(pack("gzip -d", packed), "ACGTACGT");
  for (std::size_t buffer = 1; buffer <= packed.size(); ++buffer) {
    TextSource source(packed);
    std::string text;
    DecoderMemory drawn{memory};
    EXPECT_EQ(
        error_of([&] { text = read_all(*make_decoder(Compression::kGzip, source, "x", drawn, buffer)); }),
        "no error")
        << buffer;
    EXPECT_EQ(text, "ACGTACGT");
  }
}

TEST_F(InputStreamTest, SkippableFramesAndXzPaddingAreSkipped) {
  const std::string skippable = "\x5a\x2a\x4d\x18\x03\0\0\0abc"s;
  EXPECT_EQ(unpack(skippable + pack("zstd", "AC") + skippable + pack("zstd", "GT") + skippable), "ACGT");
  EXPECT_EQ(unpack(pack("xz", "AC") + std::string(8, '\0') + pack("xz", "GT") + std::string(4, '\0')),
            "ACGT");
}

TEST_F(InputStreamTest, AHugeWindowIsChargedOnlyAsFarAsItIsFilled) {
  const std::string text = random_bases(100'000);
  for (const char* program : {"zstd --long=31", "xz -9"}) {
    const std::string packed = pack(program, text);
    EXPECT_TRUE(unpack(packed) == text);
    const std::uint64_t mark = memory.bytes();
    EXPECT_THAT(mark, AllOf(testing::Gt(text.size()), testing::Lt(2 * kMiB)));
    EXPECT_TRUE(unpack(packed + packed + packed).size() == 3 * text.size());
    EXPECT_EQ(memory.bytes(), mark);
  }
}

TEST_F(InputStreamTest, AWindowThatOutgrowsTheBudgetNamesTheFileAndItsNeed) {
  const std::string text(20 * kMiB, 'N');
  EXPECT_THAT(error_from(pack("zstd -1 --long=27", text)),
              AllOf(StartsWith(folder.path("input")), HasSubstr("up to 129 MiB"), HasSubstr("--memory")));
  EXPECT_THAT(error_from(pack("xz --lzma2=preset=0,dict=32MiB", text)), HasSubstr("up to 33 MiB"));
  EXPECT_EQ(unpack(pack("zstd -1", text)).size(), text.size());
}

TEST_F(InputStreamTest, ResidentMemoryIsCoveredAndThenReturned) {
  if (SLPACK_SANITIZED) GTEST_SKIP() << "a sanitizer's shadow memory is resident too, and is never returned";
  constexpr auto kNoise = static_cast<std::int64_t>(2 * kMiB);
  std::vector<std::uint8_t> buffer(64 * kKiB, 1);
  for (const char* program : {"zstd -1 --long=27", "xz --lzma2=preset=0,dict=32MiB"}) {
    const std::string packed = pack(program, std::string(12 * kMiB, 'N'));
    const std::int64_t before = resident_bytes();
    {
      InputStream stream = open(packed);
      while (stream.read(buffer) > 0) {
      }
      EXPECT_GT(resident_bytes() - before, 4 * kNoise);
      EXPECT_LT(resident_bytes() - before, static_cast<std::int64_t>(memory.bytes()) + kNoise);
    }
    EXPECT_LT(resident_bytes() - before, kNoise);
  }
}

}  // namespace
}  // namespace slpack::io
