#include "text/symbols/kernels.hpp"

#include <gtest/gtest.h>

#include <random>
#include <set>
#include <string>

namespace slpack::symbols {

// NOLINTNEXTLINE(readability-identifier-naming): GoogleTest looks for this name.
static void PrintTo(const Kernels& kernels, std::ostream* out) { *out << kernels.name; }

namespace {

using ByteString = std::vector<std::uint8_t>;

constexpr int kRounds = 4000;
constexpr std::uint64_t kLongest = 1500;

/// The vector kernels, and the public functions with their inline paths for short counts.
std::vector<Kernels> kernels_under_test() {
  std::vector<Kernels> all = supported_kernels();
  all.back() = {"dispatched",  copy_bases, common_prefix,   common_suffix, pack_letters,   unpack_letters,
                to_lower_case, to_uracil,  prefix_in_range, filter_words,  has_shifted_run};
  return all;
}

ByteString with_slack(const PackedBuffer& buffer) {
  return {buffer.data() - kSlack, buffer.data() + buffer.bytes() + kSlack};
}

std::string plain_letters(const std::uint8_t* packed, std::uint64_t at, std::size_t count) {
  ByteString letters(count);
  kPlainKernels.unpack_letters(packed, at, letters);
  return std::string(text_of(letters));
}

TEST(PlainKernels, PackTheFirstBaseIntoTheLowestBits) {
  PackedBuffer packed(2);
  EXPECT_EQ(kPlainKernels.pack_letters(bytes_of("ACGTTGNA"), {}, packed.data(), 0), 6U);
  EXPECT_EQ(packed.data()[0], 0b11'10'01'00);
  EXPECT_EQ(packed.data()[1], 0b10'11);
  EXPECT_EQ(plain_letters(packed.data(), 1, 5), "CGTTG");
}

TEST(PlainKernels, CopyAndCompareAWorkedExample) {
  PackedBuffer packed(8);
  std::uint8_t* bases = packed.data();
  ASSERT_EQ(kPlainKernels.pack_letters(bytes_of("gauuaca"), {.lower_case = true, .uracil = true}, bases, 0),
            7U);
  kPlainKernels.copy_bases(bases, 0, 7, true, bases, 7);
  kPlainKernels.copy_bases(bases, 1, 4, false, bases, 14);
  EXPECT_EQ(plain_letters(bases, 0, 18), "GATTACATGTAATCATTA");
  EXPECT_EQ(kPlainKernels.common_prefix(bases, 1, bases, 6, 10), 2U);
  EXPECT_EQ(kPlainKernels.common_suffix(bases, 5, bases, 18, 5), 4U);
}

TEST(PlainKernels, RespellOnlyTheLettersNamed) {
  ByteString letters = {'@', 'A', 'T', 't', 'Z', '[', '-', 0xC1};
  EXPECT_EQ(kPlainKernels.prefix_in_range(letters, '@', 'T'), 3U);
  kPlainKernels.to_uracil(letters);
  EXPECT_EQ(text_of(letters), "@AUtZ[-\xC1");
  kPlainKernels.to_lower_case(letters);
  EXPECT_EQ(text_of(letters), "@autz[-\xC1");
}

TEST(SupportedKernels, BeginWithVectorCode) {
#if defined(__aarch64__)
  EXPECT_TRUE(fastest_kernels().name.starts_with("NEON")) << fastest_kernels().name;
#elif defined(__x86_64__)
  EXPECT_EQ(fastest_kernels().name != kPlainKernels.name, __builtin_cpu_supports("ssse3") != 0);
#else
  GTEST_SKIP() << "There is vector code for x86 and ARM only.";
#endif
}

class EveryTarget : public testing::TestWithParam<Kernels> {
 protected:
  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
  std::uint64_t any_count() { return below(below(2) == 0 ? 80 : kLongest); }
  std::uint8_t any_byte() { return static_cast<std::uint8_t>(random_()); }

  ByteString any_bytes(std::size_t count) {
    ByteString bytes(count);
    for (std::uint8_t& byte : bytes) byte = any_byte();
    return bytes;
  }

  /// Just large enough, and random in its slack too.
  PackedBuffer any_bases(std::uint64_t count) {
    PackedBuffer buffer(packed_size(Alphabet::kBases, count));
    std::ranges::copy(any_bytes(buffer.bytes() + 2 * kSlack), buffer.data() - kSlack);
    return buffer;
  }

 private:
  std::mt19937_64 random_{1};
};

TEST_P(EveryTarget, FindsARunAtAnyShiftButNone) {
  int found = 0;
  for (int round = 0; round < kRounds; ++round) {
    const PackedBuffer source = any_bases(200);
    PackedBuffer target = any_bases(200);
    const auto source_at = static_cast<std::int64_t>(below(40));
    const auto target_at = static_cast<std::int64_t>(below(40));
    // Of about the least length, so that either answer is common.
    const std::uint64_t place = below(64);
    kPlainKernels.copy_bases(source.data(), source_at + place + below(2 * kMostShift + 1),
                             kShiftedRun - 2 + below(3), false, target.data(), target_at + place);
    const bool expected = kPlainKernels.has_shifted_run(source.data(), source_at, target.data(), target_at);
    ASSERT_EQ(GetParam().has_shifted_run(source.data(), source_at, target.data(), target_at), expected);
    found += expected ? 1 : 0;
  }
  EXPECT_GT(found, kRounds / 4);
  EXPECT_LT(found, 3 * kRounds / 4);
}

TEST_P(EveryTarget, CopiesOnlyTheBasesNamed) {
  for (int round = 0; round < kRounds; ++round) {
    const std::uint64_t count = any_count();
    const std::uint64_t from_at = below(70);
    const std::uint64_t to_at = below(70);
    const bool reversed = below(2) == 0;
    const PackedBuffer from = any_bases(from_at + count);
    PackedBuffer actual = any_bases(to_at + count);
    PackedBuffer expected = actual;
    GetParam().copy_bases(from.data(), from_at, count, reversed, actual.data(), to_at);
    kPlainKernels.copy_bases(from.data(), from_at, count, reversed, expected.data(), to_at);
    ASSERT_EQ(with_slack(actual), with_slack(expected)) << "round " << round;
  }
}

TEST_P(EveryTarget, CopiesBetweenRangesThatTouch) {
  for (int round = 0; round < kRounds; ++round) {
    const std::uint64_t count = any_count();
    std::uint64_t from_at = below(70);
    std::uint64_t to_at = from_at + count;
    PackedBuffer actual = any_bases(to_at + count);
    PackedBuffer expected = actual;
    if (below(2) == 0) std::swap(from_at, to_at);
    const bool reversed = below(2) == 0;
    GetParam().copy_bases(actual.data(), from_at, count, reversed, actual.data(), to_at);
    kPlainKernels.copy_bases(expected.data(), from_at, count, reversed, expected.data(), to_at);
    ASSERT_EQ(with_slack(actual), with_slack(expected)) << "round " << round;
  }
}

TEST_P(EveryTarget, ExtendsMatchesInBothDirections) {
  for (int round = 0; round < kRounds; ++round) {
    const std::uint64_t count = 1 + any_count();
    const std::uint64_t a_at = below(70);
    const std::uint64_t b_at = below(70);
    const PackedBuffer a = any_bases(a_at + count);
    PackedBuffer b = any_bases(b_at + count);
    kPlainKernels.copy_bases(a.data(), a_at, count, false, b.data(), b_at);
    const std::uint64_t changed = b_at + below(count);
    b.data()[changed / 4] ^= static_cast<std::uint8_t>(below(4) << (2 * (changed % 4)));
    const std::uint64_t limit = below(2) == 0 ? count : below(count);
    ASSERT_EQ(GetParam().common_prefix(a.data(), a_at, b.data(), b_at, limit),
              kPlainKernels.common_prefix(a.data(), a_at, b.data(), b_at, limit));
    ASSERT_EQ(GetParam().common_suffix(a.data(), a_at + count, b.data(), b_at + count, limit),
              kPlainKernels.common_suffix(a.data(), a_at + count, b.data(), b_at + count, limit));
  }
}

TEST_P(EveryTarget, PacksUpToTheFirstOtherByte) {
  for (int round = 0; round < 4 * kRounds; ++round) {
    const Spelling spelling = {.lower_case = below(2) == 0, .uracil = below(2) == 0};
    ByteString letters(below(round % 2 == 0 ? 100 : 900));
    for (std::uint8_t& letter : letters) letter = spelling.letters()[below(4)];
    if (!letters.empty() && below(4) != 0) letters[below(letters.size())] = any_byte();
    const std::uint64_t at = below(40);
    PackedBuffer actual = any_bases(at + letters.size());
    PackedBuffer expected = actual;
    const std::size_t count = kPlainKernels.pack_letters(letters, spelling, expected.data(), at);
    ASSERT_EQ(GetParam().pack_letters(letters, spelling, actual.data(), at), count);
    ASSERT_EQ(plain_letters(actual.data(), 0, at + count), plain_letters(expected.data(), 0, at + count));
  }
}

TEST_P(EveryTarget, UnpacksIntoTheSpanAlone) {
  for (int round = 0; round < kRounds; ++round) {
    const std::uint64_t count = any_count();
    const std::uint64_t at = below(40);
    const PackedBuffer packed = any_bases(at + count);
    ByteString actual(count + 2 * kSlack, '?');
    ByteString expected = actual;
    GetParam().unpack_letters(packed.data(), at, MutableBytes(actual).subspan(kSlack, count));
    kPlainKernels.unpack_letters(packed.data(), at, MutableBytes(expected).subspan(kSlack, count));
    ASSERT_EQ(text_of(actual), text_of(expected));
  }
}

TEST_P(EveryTarget, RespellsTheSpanAlone) {
  for (const auto respell : {&Kernels::to_lower_case, &Kernels::to_uracil}) {
    for (int round = 0; round < kRounds; ++round) {
      const std::size_t count = below(300);
      ByteString actual = any_bytes(count + 2 * kSlack);
      for (std::uint8_t& byte : actual) byte = below(2) == 0 ? byte : std::uint8_t{'T'};
      ByteString expected = actual;
      (GetParam().*respell)(MutableBytes(actual).subspan(kSlack, count));
      (kPlainKernels.*respell)(MutableBytes(expected).subspan(kSlack, count));
      ASSERT_EQ(actual, expected);
    }
  }
}

TEST_P(EveryTarget, FindsTheFirstByteOutOfRange) {
  for (int round = 0; round < kRounds; ++round) {
    const std::uint8_t low = any_byte();
    const auto high = static_cast<std::uint8_t>(low + below(256 - low));
    ByteString bytes(1 + below(300));
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(low + below(high - low + 1));
    bytes[below(bytes.size())] = any_byte();
    ASSERT_EQ(GetParam().prefix_in_range(bytes, low, high), kPlainKernels.prefix_in_range(bytes, low, high));
  }
}

TEST_P(EveryTarget, PassesEveryWordThatWasAddedAndFewOthers) {
  std::size_t tested = 0;
  std::size_t strays = 0;
  for (int round = 0; round < kRounds / 4; ++round) {
    PackedBuffer text(kLongest / 2);
    for (std::uint8_t& byte : MutableBytes(text.data(), text.bytes())) byte = any_byte();
    const std::uint64_t at = below(100);
    const auto count = static_cast<std::uint32_t>(1 + below(kLongest));
    const unsigned step = 1U << below(5);
    WordFilter filter(100, static_cast<std::uint32_t>(mask_of_bases(10 + below(7))));
    std::set<std::uint32_t> added;
    for (int i = 0; i < 100; ++i) {
      const auto start = static_cast<std::uint32_t>(below(count) / step * step);
      filter.add(static_cast<std::uint32_t>(load_bases(text.data(), static_cast<std::int64_t>(at + start))));
      added.insert(start);
    }
    std::vector<std::uint32_t> actual(divide_up(count, step));
    std::vector<std::uint32_t> expected = actual;
    tested += actual.size();
    actual.resize(GetParam().filter_words(filter, text.data(), at, count, step, actual.data()));
    expected.resize(kPlainKernels.filter_words(filter, text.data(), at, count, step, expected.data()));
    std::ranges::sort(actual);
    ASSERT_EQ(actual, expected);
    ASSERT_TRUE(std::ranges::includes(actual, added));
    strays += actual.size() - added.size();
  }
  EXPECT_LT(strays, tested / 100);
}

INSTANTIATE_TEST_SUITE_P(Kernels, EveryTarget, testing::ValuesIn(kernels_under_test()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace slpack::symbols
