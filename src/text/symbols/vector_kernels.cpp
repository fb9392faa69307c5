// Highway compiles this file once for each instruction set.
//
// Only its headers are used. Its own dispatch lives in libhwy.so, which in 1.0.3 calibrates a timer when it
// is loaded, and that takes longer than reading a region from an archive.

#include <hwy/detect_compiler_arch.h>

#include <array>

#include "text/symbols/kernels.hpp"

// The targets left out have nothing that these loops would use.
#if HWY_ARCH_X86
#define HWY_DISABLED_TARGETS ~(HWY_AVX3 | HWY_AVX2 | HWY_SSSE3 | HWY_EMU128 | HWY_SCALAR)
#elif HWY_ARCH_ARM
// Whichever NEON the compiler may assume. Its name depends on the flags, and on Highway's version.
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLE_ATTR
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#else
#define HWY_COMPILE_ONLY_SCALAR
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "text/symbols/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
HWY_BEFORE_NAMESPACE();
namespace slpack::symbols::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Wide = hn::ScalableTag<std::uint8_t>;
using Narrow = hn::Full128<std::uint8_t>;
using Words = hn::Repartition<std::uint64_t, Wide>;
/// What a byte shuffle looks up in.
using NibbleTable = std::array<std::uint8_t, 16>;

constexpr std::size_t kWide = hn::MaxLanes(Wide());
constexpr std::size_t kNarrow = hn::MaxLanes(Narrow());
constexpr std::uint64_t kBasesInVector = 4 * kWide;

template <typename Tag>
HWY_INLINE hn::Vec<Tag> look_up(Tag tag, const NibbleTable& table, hn::Vec<Tag> nibbles) {
  return hn::TableLookupBytes(hn::LoadDup128(tag, table.data()), nibbles);
}

/// load_bases, for a whole vector.
HWY_INLINE hn::Vec<Wide> load_vector(const std::uint8_t* packed, std::uint64_t at) {
  const int shift = 2 * static_cast<int>(at % 4);
  const auto low = hn::BitCast(Words(), hn::LoadU(Wide(), packed + at / 4));
  const auto high = hn::BitCast(Words(), hn::LoadU(Wide(), packed + at / 4 + 1));
  return hn::BitCast(Wide(), hn::Or(hn::ShiftRightSame(low, shift), hn::ShiftLeftSame(high, 8 - shift)));
}

HWY_INLINE hn::Vec<Wide> reverse_complement_vector(hn::Vec<Wide> bases) {
  alignas(16) static constexpr NibbleTable kSwapBytes = {7,  6,  5,  4,  3,  2,  1, 0,
                                                         15, 14, 13, 12, 11, 10, 9, 8};
  alignas(16) static constexpr NibbleTable kOfPair = {15, 11, 7, 3, 14, 10, 6, 2, 13, 9, 5, 1, 12, 8, 4, 0};
  const Wide tag;
  const auto words = hn::BitCast(tag, hn::Reverse(Words(), hn::BitCast(Words(), bases)));
  const auto bytes = hn::TableLookupBytes(words, hn::LoadDup128(tag, kSwapBytes.data()));
  return hn::Or(hn::ShiftLeft<4>(look_up(tag, kOfPair, hn::And(bytes, hn::Set(tag, 15)))),
                look_up(tag, kOfPair, hn::ShiftRight<4>(bytes)));
}

/// Each lane tries one shift, on three words of the target that overlap by a run less one base.
bool has_shifted_run(const std::uint8_t* source, std::int64_t source_at, const std::uint8_t* target,
                     std::int64_t target_at) {
  static_assert(kShiftedRun == 8 && 2 * kMostShift == kBasesInWord);
  alignas(64) static constexpr auto kShifts = [] {
    std::array<std::uint64_t, kBasesInWord> bits{};
    for (std::size_t i = 0; i < bits.size(); ++i) bits[i] = i < kMostShift ? i : i + 1;
    return bits;
  }();
  const Words tag;
  auto runs = hn::Zero(tag);
  for (const int word : {0, 25, 32}) {
    const auto low = hn::Set(tag, load_bases(source, source_at + word));
    const auto high = hn::Set(tag, load_bases(source, source_at + word + 32));
    const auto wanted = hn::Set(tag, load_bases(target, target_at + word));
    for (std::size_t i = 0; i < kShifts.size(); i += hn::Lanes(tag)) {
      // In two halves, since a shift by all 64 bits is not defined.
      const auto down = hn::Load(tag, kShifts.data() + i);
      const auto up = hn::Sub(hn::Set(tag, kBasesInWord), down);
      const auto differ = hn::Xor(hn::Or((low >> down) >> down, (high << up) << up), wanted);
      auto equal = hn::AndNot(hn::Or(differ, hn::ShiftRight<1>(differ)), hn::Set(tag, 0x5555555555555555));
      equal = hn::And(equal, hn::ShiftRight<2>(equal));
      equal = hn::And(equal, hn::ShiftRight<4>(equal));
      runs = hn::Or(runs, hn::And(equal, hn::ShiftRight<8>(equal)));
    }
  }
  return !hn::AllTrue(tag, hn::Eq(runs, hn::Zero(tag)));
}

/// Copies words up to a word boundary of `to`, then whole vectors, then words again.
void copy_bases(const std::uint8_t* from, std::uint64_t from_at, std::uint64_t count, bool reversed,
                std::uint8_t* to, std::uint64_t to_at) {
  std::uint64_t done = std::min(count, kBasesInWord - to_at % kBasesInWord);
  std::uint8_t* out = to + (to_at + done) / 4;
  if (reversed) {
    const std::uint64_t from_end = from_at + count;
    detail::copy_by_words<true>(from, from_end - done, done, to, to_at);
    for (; done + kBasesInVector <= count; done += kBasesInVector, out += kWide) {
      hn::StoreU(reverse_complement_vector(load_vector(from, from_end - done - kBasesInVector)), Wide(), out);
    }
    detail::copy_by_words<true>(from, from_at, count - done, to, to_at + done);
    return;
  }
  detail::copy_by_words<false>(from, from_at, done, to, to_at);
  if ((from_at + done) % 4 == 0) {
    const std::uint64_t bytes = (count - done) / 4;
    std::memcpy(out, from + (from_at + done) / 4, bytes);
    done += 4 * bytes;
  }
  for (; done + kBasesInVector <= count; done += kBasesInVector, out += kWide) {
    hn::StoreU(load_vector(from, from_at + done), Wide(), out);
  }
  detail::copy_by_words<false>(from, from_at + done, count - done, to, to_at + done);
}

HWY_INLINE bool vectors_agree(const std::uint8_t* a, std::uint64_t a_at, const std::uint8_t* b,
                              std::uint64_t b_at) {
  return hn::AllTrue(Wide(), hn::Eq(load_vector(a, a_at), load_vector(b, b_at)));
}

std::uint64_t common_prefix(const std::uint8_t* a, std::uint64_t a_at, const std::uint8_t* b,
                            std::uint64_t b_at, std::uint64_t limit) {
  std::uint64_t same = 0;
  while (same + kBasesInVector <= limit && vectors_agree(a, a_at + same, b, b_at + same)) {
    same += kBasesInVector;
  }
  return same + detail::prefix_by_words(a, a_at + same, b, b_at + same, limit - same);
}

std::uint64_t common_suffix(const std::uint8_t* a, std::uint64_t a_end, const std::uint8_t* b,
                            std::uint64_t b_end, std::uint64_t limit) {
  std::uint64_t same = 0;
  while (same + kBasesInVector <= limit &&
         vectors_agree(a, a_end - same - kBasesInVector, b, b_end - same - kBasesInVector)) {
    same += kBasesInVector;
  }
  return same + detail::suffix_by_words(a, a_end - same, b, b_end - same, limit - same);
}

/// A, C, G, T and U differ in their low four bits. The table gives the one letter of `spelling` that has
/// those bits, or else a byte that does not have them.
constexpr NibbleTable letters_by_nibble(Spelling spelling) {
  NibbleTable table = {0xFF};
  for (const char letter : spelling.letters()) table[letter & 15] = static_cast<std::uint8_t>(letter);
  return table;
}

/// In the low byte of each pair of letters, whatever they are, their two codes. `strays` gains bits where a
/// letter is not in `spelled`.
template <typename Tag>
HWY_INLINE auto code_pairs(Tag tag, const std::uint8_t* letters, const NibbleTable& spelled,
                           hn::Vec<Tag>& strays) {
  alignas(16) static constexpr NibbleTable kCodeByNibble = {0, 0, 0, 1, 3, 3, 0, 2};
  const auto loaded = hn::LoadU(tag, letters);
  const auto nibbles = hn::And(loaded, hn::Set(tag, 15));
  strays = hn::Or(strays, hn::Xor(loaded, look_up(tag, spelled, nibbles)));
  const auto pairs = hn::BitCast(hn::Repartition<std::uint16_t, Tag>(), look_up(tag, kCodeByNibble, nibbles));
  return hn::BitCast(tag, hn::Or(pairs, hn::ShiftRight<6>(pairs)));
}

/// Packs one vector of letters, whatever they are, and returns the index of the first that is not in
/// `spelled`, or -1.
template <typename Tag>
HWY_INLINE std::intptr_t pack_vector(Tag tag, const std::uint8_t* letters, const NibbleTable& spelled,
                                     std::uint8_t* packed) {
  const hn::Repartition<std::uint32_t, Tag> fours_tag;
  const hn::Rebind<std::uint8_t, decltype(fours_tag)> packed_tag;
  auto strays = hn::Zero(tag);
  const auto fours = hn::BitCast(fours_tag, code_pairs(tag, letters, spelled, strays));
  hn::StoreU(hn::TruncateTo(packed_tag, hn::Or(fours, hn::ShiftRight<12>(fours))), packed_tag, packed);
  return hn::FindFirstTrue(tag, hn::Not(hn::Eq(strays, hn::Zero(tag))));
}

/// Packs four vectors of letters into one, whatever they are, and says whether all are in `spelled`.
HWY_INLINE bool pack_four_vectors(const std::uint8_t* letters, const NibbleTable& spelled,
                                  std::uint8_t* packed) {
  const Wide tag;
  const hn::Repartition<std::uint16_t, Wide> pairs_tag;
  auto strays = hn::Zero(tag);
  const auto first = code_pairs(tag, letters, spelled, strays);
  const auto second = code_pairs(tag, letters + kWide, spelled, strays);
  const auto third = code_pairs(tag, letters + 2 * kWide, spelled, strays);
  const auto fourth = code_pairs(tag, letters + 3 * kWide, spelled, strays);
  const auto low = hn::BitCast(pairs_tag, hn::ConcatEven(tag, second, first));
  const auto high = hn::BitCast(pairs_tag, hn::ConcatEven(tag, fourth, third));
  hn::StoreU(hn::ConcatEven(tag, hn::BitCast(tag, hn::Or(high, hn::ShiftRight<4>(high))),
                            hn::BitCast(tag, hn::Or(low, hn::ShiftRight<4>(low)))),
             tag, packed);
  return hn::AllTrue(tag, hn::Eq(strays, hn::Zero(tag)));
}

std::size_t pack_letters(Bytes letters, Spelling spelling, std::uint8_t* packed, std::uint64_t at) {
  alignas(16) static constexpr std::array<NibbleTable, 4> kSpelled = {
      letters_by_nibble({false, false}), letters_by_nibble({false, true}), letters_by_nibble({true, false}),
      letters_by_nibble({true, true})};
  if (letters.size() < kNarrow) return kPlainKernels.pack_letters(letters, spelling, packed, at);
  const NibbleTable& spelled = kSpelled[(spelling.lower_case ? 2 : 0) + (spelling.uracil ? 1 : 0)];

  // The first letters are shifted in behind the bases that share their byte. The rest start on a byte.
  std::uint32_t first = 0;
  std::intptr_t stop =
      pack_vector(Narrow(), letters.data(), spelled, reinterpret_cast<std::uint8_t*>(&first));
  const std::uint64_t kept = at % 4;
  std::uint8_t* out = packed + at / 4;
  store_word(out, (*out & ((1U << (2 * kept)) - 1)) | (std::uint64_t{first} << (2 * kept)));
  if (stop >= 0) return stop;

  std::size_t done = kNarrow - kept;
  out += kNarrow / 4;
  for (; done + kBasesInVector <= letters.size() && pack_four_vectors(letters.data() + done, spelled, out);
       done += kBasesInVector) {
    out += kWide;
  }
  for (; done + kWide <= letters.size(); done += kWide, out += kWide / 4) {
    stop = pack_vector(Wide(), letters.data() + done, spelled, out);
    if (stop >= 0) return done + stop;
  }
  for (; done + kNarrow <= letters.size(); done += kNarrow, out += kNarrow / 4) {
    stop = pack_vector(Narrow(), letters.data() + done, spelled, out);
    if (stop >= 0) return done + stop;
  }

  // The last vector overlaps those before it, whose bases are shifted out again.
  const std::size_t last = letters.size() - kNarrow;
  std::uint32_t bases = 0;
  stop = pack_vector(Narrow(), letters.data() + last, spelled, reinterpret_cast<std::uint8_t*>(&bases));
  store_word(out, std::uint64_t{bases} >> (2 * (done - last)));
  return stop >= 0 ? last + stop : letters.size();
}

template <typename Tag>
HWY_INLINE void unpack_vector(Tag tag, const std::uint8_t* packed, std::uint8_t* letters) {
  alignas(16) static constexpr NibbleTable kLetters = {'A', 'C', 'G', 'T'};
  const hn::Repartition<std::uint32_t, Tag> fours_tag;
  const hn::Rebind<std::uint8_t, decltype(fours_tag)> packed_tag;
  auto fours = hn::PromoteTo(fours_tag, hn::LoadU(packed_tag, packed));
  fours = hn::Or(fours, hn::ShiftLeft<12>(fours));
  fours = hn::Or(fours, hn::ShiftLeft<6>(fours));
  hn::StoreU(look_up(tag, kLetters, hn::And(hn::BitCast(tag, fours), hn::Set(tag, 3))), tag, letters);
}

void unpack_letters(const std::uint8_t* packed, std::uint64_t at, MutableBytes letters) {
  if (letters.size() < kNarrow) {
    kPlainKernels.unpack_letters(packed, at, letters);
    return;
  }
  // The two ends need not start on a byte. They overlap the vectors between them, which do.
  for (const std::size_t end : {std::size_t{0}, letters.size() - kNarrow}) {
    const std::uint64_t bases = load_bases(packed, static_cast<std::int64_t>(at + end));
    unpack_vector(Narrow(), reinterpret_cast<const std::uint8_t*>(&bases), letters.data() + end);
  }
  std::size_t done = kNarrow - at % 4;
  const std::uint8_t* in = packed + (at + done) / 4;
  for (; done + kWide <= letters.size(); done += kWide, in += kWide / 4) {
    unpack_vector(Wide(), in, letters.data() + done);
  }
  for (; done + kNarrow <= letters.size(); done += kNarrow, in += kNarrow / 4) {
    unpack_vector(Narrow(), in, letters.data() + done);
  }
}

template <typename Tag>
HWY_INLINE hn::Mask<Tag> outside(Tag tag, hn::Vec<Tag> bytes, std::uint8_t low, std::uint8_t high) {
  return hn::Not(hn::Eq(bytes, hn::Min(hn::Max(bytes, hn::Set(tag, low)), hn::Set(tag, high))));
}

template <typename Tag>
HWY_INLINE void set_bit_in_vector(Tag tag, std::uint8_t* letters, std::uint8_t low, std::uint8_t high,
                                  std::uint8_t bit) {
  const auto loaded = hn::LoadU(tag, letters);
  hn::StoreU(hn::Or(loaded, hn::IfThenZeroElse(outside(tag, loaded, low, high), hn::Set(tag, bit))), tag,
             letters);
}

/// Sets `bit` in the letters from `low` to `high`, which must fill a narrow vector. Doing so twice changes
/// nothing, so the last vector may overlap the one before it.
HWY_INLINE void set_bit_in_range(MutableBytes letters, std::uint8_t low, std::uint8_t high,
                                 std::uint8_t bit) {
  std::size_t done = 0;
  for (; done + kWide <= letters.size(); done += kWide) {
    set_bit_in_vector(Wide(), letters.data() + done, low, high, bit);
  }
  for (; done < letters.size(); done += kNarrow) {
    set_bit_in_vector(Narrow(), letters.data() + std::min(done, letters.size() - kNarrow), low, high, bit);
  }
}

void to_lower_case(MutableBytes letters) {
  if (letters.size() < kNarrow) {
    kPlainKernels.to_lower_case(letters);
  } else {
    set_bit_in_range(letters, 'A', 'Z', kLowerCaseBit);
  }
}

void to_uracil(MutableBytes letters) {
  if (letters.size() < kNarrow) {
    kPlainKernels.to_uracil(letters);
  } else {
    set_bit_in_range(letters, 'T', 'T', 'T' ^ 'U');
  }
}

template <typename Tag>
HWY_INLINE std::intptr_t first_outside(Tag tag, const std::uint8_t* letters, std::uint8_t low,
                                       std::uint8_t high) {
  return hn::FindFirstTrue(tag, outside(tag, hn::LoadU(tag, letters), low, high));
}

std::size_t prefix_in_range(Bytes letters, std::uint8_t low, std::uint8_t high) {
  std::size_t done = 0;
  for (; done + kWide <= letters.size(); done += kWide) {
    const std::intptr_t stop = first_outside(Wide(), letters.data() + done, low, high);
    if (stop >= 0) return done + stop;
  }
  for (; done + kNarrow <= letters.size(); done += kNarrow) {
    const std::intptr_t stop = first_outside(Narrow(), letters.data() + done, low, high);
    if (stop >= 0) return done + stop;
  }
  if (done == 0) return kPlainKernels.prefix_in_range(letters, low, high);
  const std::size_t last = letters.size() - kNarrow;
  const std::intptr_t stop = first_outside(Narrow(), letters.data() + last, low, high);
  return stop >= 0 ? last + stop : letters.size();
}

/// Each lane takes the word that starts in it, at each step in turn.
std::size_t filter_words(const WordFilter& filter, const std::uint8_t* packed, std::uint64_t at,
                         std::uint32_t count, unsigned step, std::uint32_t* passed) {
  const hn::Repartition<std::uint32_t, Wide> lanes;
  const hn::RebindToSigned<decltype(lanes)> indexes;
  const auto compared = hn::Set(lanes, filter.compared);
  const auto multiplier = hn::Set(lanes, WordFilter::kMultiplier);
  const auto bit_mask = hn::Set(lanes, WordFilter::kBitMask);
  const auto one = hn::Set(lanes, 1);
  const auto shift = static_cast<int>(filter.shift);
  constexpr int kDigits = WordFilter::kBitDigits;
  const std::uint32_t* const cells = filter.cells.data();

  std::size_t size = 0;
  std::uint32_t done = 0;
  for (; done + kBasesInVector <= count; done += kBasesInVector) {
    for (std::uint32_t first = done; first < done + WordFilter::kDibitsInWord; first += step) {
      const auto hash =
          hn::Mul(hn::And(hn::BitCast(lanes, load_vector(packed, at + first)), compared), multiplier);
      const auto cell = hn::GatherIndex(lanes, cells, hn::BitCast(indexes, hn::ShiftRightSame(hash, shift)));
      const auto bits = hn::Or(one << hn::And(hn::ShiftRightSame(hash, shift - kDigits), bit_mask),
                               one << hn::And(hn::ShiftRightSame(hash, shift - 2 * kDigits), bit_mask));
      std::array<std::uint8_t, 8> held{};
      hn::StoreMaskBits(lanes, hn::Eq(hn::And(cell, bits), bits), held.data());
      for (std::uint64_t left = load_word(held.data()); left != 0; left &= left - 1)
        passed[size++] = first + WordFilter::kDibitsInWord * static_cast<unsigned>(std::countr_zero(left));
    }
  }
  const std::size_t rest =
      kPlainKernels.filter_words(filter, packed, at + done, count - done, step, passed + size);
  for (std::uint32_t& start : std::span(passed + size, rest)) start += done;
  return size + rest;
}

Kernels kernels() {
  return {
      .name = hwy::TargetName(HWY_TARGET),
      .copy_bases = copy_bases,
      .common_prefix = common_prefix,
      .common_suffix = common_suffix,
      .pack_letters = pack_letters,
      .unpack_letters = unpack_letters,
      .to_lower_case = to_lower_case,
      .to_uracil = to_uracil,
      .prefix_in_range = prefix_in_range,
      .filter_words = filter_words,
      .has_shifted_run = has_shifted_run,
  };
}

}  // namespace
}  // namespace slpack::symbols::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace slpack::symbols {

std::vector<Kernels> supported_kernels() {
  std::vector<Kernels> supported;
#if HWY_ARCH_X86
  __builtin_cpu_init();
#endif
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    supported.push_back(N_AVX3::kernels());
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma")) {
    supported.push_back(N_AVX2::kernels());
  }
#endif
#if HWY_TARGETS & HWY_SSSE3
  if (__builtin_cpu_supports("ssse3")) supported.push_back(N_SSSE3::kernels());
#endif
#if HWY_ARCH_ARM && HWY_STATIC_TARGET != HWY_SCALAR && HWY_STATIC_TARGET != HWY_EMU128
  supported.push_back(HWY_STATIC_DISPATCH(kernels)());
#endif
  supported.push_back(kPlainKernels);
  return supported;
}

}  // namespace slpack::symbols
#endif
