#include "text/symbols/kernels.hpp"

namespace slpack::symbols {
namespace {
namespace plain {

void set_base(std::uint8_t* packed, std::uint64_t at, unsigned base) {
  const std::uint64_t shift = 2 * (at % 4);
  packed[at / 4] = static_cast<std::uint8_t>((packed[at / 4] & ~(3U << shift)) | (base << shift));
}

void copy_bases(const std::uint8_t* from, std::uint64_t from_at, std::uint64_t count, bool reversed,
                std::uint8_t* to, std::uint64_t to_at) {
  for (std::uint64_t i = 0; i < count; ++i) {
    set_base(to, to_at + i,
             reversed ? 3 - base_at(from, from_at + count - 1 - i) : base_at(from, from_at + i));
  }
}

std::uint64_t common_prefix(const std::uint8_t* a, std::uint64_t a_at, const std::uint8_t* b,
                            std::uint64_t b_at, std::uint64_t limit) {
  std::uint64_t same = 0;
  while (same < limit && base_at(a, a_at + same) == base_at(b, b_at + same)) ++same;
  return same;
}

std::uint64_t common_suffix(const std::uint8_t* a, std::uint64_t a_end, const std::uint8_t* b,
                            std::uint64_t b_end, std::uint64_t limit) {
  std::uint64_t same = 0;
  while (same < limit && base_at(a, a_end - 1 - same) == base_at(b, b_end - 1 - same)) ++same;
  return same;
}

std::size_t pack_letters(Bytes letters, Spelling spelling, std::uint8_t* packed, std::uint64_t at) {
  const Bytes spelled = bytes_of(spelling.letters());
  for (std::size_t i = 0; i < letters.size(); ++i) {
    // In ASCII, these bits give 0, 1, 2, 3, 3 for A, C, G, T, U, in either case.
    const unsigned base = ((letters[i] >> 1U) ^ (letters[i] >> 2U)) & 3U;
    if (spelled[base] != letters[i]) return i;
    set_base(packed, at + i, base);
  }
  return letters.size();
}

void unpack_letters(const std::uint8_t* packed, std::uint64_t at, MutableBytes letters) {
  for (std::uint8_t& letter : letters) letter = Spelling{}.letters()[base_at(packed, at++)];
}

void to_lower_case(MutableBytes letters) {
  for (std::uint8_t& letter : letters) {
    if (letter >= 'A' && letter <= 'Z') letter |= kLowerCaseBit;
  }
}

void to_uracil(MutableBytes letters) { std::ranges::replace(letters, std::uint8_t{'T'}, std::uint8_t{'U'}); }

std::size_t prefix_in_range(Bytes letters, std::uint8_t low, std::uint8_t high) {
  std::size_t count = 0;
  while (count < letters.size() && letters[count] >= low && letters[count] <= high) ++count;
  return count;
}

bool has_shifted_run(const std::uint8_t* source, std::int64_t source_at, const std::uint8_t* target,
                     std::int64_t target_at) {
  for (int shift = 0; shift <= 2 * kMostShift; ++shift) {
    for (int i = 0, run = 0; i < 64 && shift != kMostShift; ++i) {
      run = base_at(source, source_at + shift + i) == base_at(target, target_at + i) ? run + 1 : 0;
      if (run == kShiftedRun) return true;
    }
  }
  return false;
}

std::size_t filter_words(const WordFilter& filter, const std::uint8_t* packed, std::uint64_t at,
                         std::uint32_t count, unsigned step, std::uint32_t* passed) {
  std::size_t size = 0;
  for (std::uint32_t i = 0; i < count; i += step) {
    if (filter.may_hold(static_cast<std::uint32_t>(load_bases(packed, static_cast<std::int64_t>(at + i)))))
      passed[size++] = i;
  }
  return size;
}

}  // namespace plain
}  // namespace

constinit const Kernels kPlainKernels = {
    .name = "plain",
    .copy_bases = plain::copy_bases,
    .common_prefix = plain::common_prefix,
    .common_suffix = plain::common_suffix,
    .pack_letters = plain::pack_letters,
    .unpack_letters = plain::unpack_letters,
    .to_lower_case = plain::to_lower_case,
    .to_uracil = plain::to_uracil,
    .prefix_in_range = plain::prefix_in_range,
    .filter_words = plain::filter_words,
    .has_shifted_run = plain::has_shifted_run,
};

}  // namespace slpack::symbols
