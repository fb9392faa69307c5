#include "archive/search/matcher.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "archive/search/patterns.hpp"
#include "util/ascii.hpp"

namespace slpack::search {
namespace {

using symbols::Alphabet;

constexpr std::uint64_t kEvenBits = 0x5555555555555555;
/// Setting this bit in every byte makes the cases of a letter equal. It joins other bytes too, which only
/// costs a check.
constexpr std::uint64_t kCaseBits = 0x2020202020202020;
/// Each length in use costs a pass over the text, so there are few.
constexpr std::array<unsigned, 8> kBaseSeedLengths = {16, 11, 8, 6, 4, 3, 2, 1};
/// The most words that one seed's IUPAC codes may spell.
constexpr std::uint64_t kMostSpellings = 16;

std::uint64_t mask_of_bases(std::uint64_t bases) {
  return bases >= symbols::kBasesInWord ? ~std::uint64_t{0} : (std::uint64_t{1} << (2 * bases)) - 1;
}

std::uint64_t spellings_of(std::span<const unsigned> allowed) {
  std::uint64_t count = 1;
  for (const unsigned bases : allowed) count *= static_cast<unsigned>(std::popcount(bases));
  return count;
}

}  // namespace

void Matcher::add(std::string_view letters) {
  letters_ += letters.size();
  longest_ = std::max<std::uint64_t>(longest_, letters.size());
  if (alphabet_ == Alphabet::kBytes) {
    add_bytes(letters);
    return;
  }
  std::vector<unsigned> allowed(letters.size());
  std::transform(letters.begin(), letters.end(), allowed.begin(), bases_of);
  add_strand(allowed);
  std::reverse(allowed.begin(), allowed.end());
  for (unsigned& bases : allowed) bases = (bases & 1) << 3 | (bases & 2) << 1 | (bases & 4) >> 1 | bases >> 3;
  add_strand(allowed);
}

void Matcher::add_strand(const std::vector<unsigned>& allowed) {
  variants_.push_back({static_cast<std::uint32_t>(allowed.size()), masks_.size()});
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    if (i % symbols::kBasesInWord == 0) masks_.emplace_back();
    for (unsigned base = 0; base < 4; ++base) {
      masks_.back()[base] |= std::uint64_t{allowed[i] >> base & 1} << (2 * (i % symbols::kBasesInWord));
    }
  }
  for (std::size_t part = 0; part <= mismatches_; ++part) {
    const std::size_t begin = allowed.size() * part / (mismatches_ + 1);
    const std::size_t end = allowed.size() * (part + 1) / (mismatches_ + 1);
    add_base_seeds(std::span(allowed).subspan(begin, end - begin), begin);
  }
}

void Matcher::add_base_seeds(std::span<const unsigned> part, std::size_t offset) {
  for (const unsigned length : kBaseSeedLengths) {
    std::size_t best = 0;
    std::uint64_t fewest = kMostSpellings + 1;
    for (std::size_t at = 0; at + length <= part.size() && fewest != 1; ++at) {
      if (const std::uint64_t count = spellings_of(part.subspan(at, length)); count < fewest) {
        fewest = count;
        best = at;
      }
    }
    if (fewest > kMostSpellings) continue;
    std::vector<std::uint64_t> words = {0};
    for (unsigned i = 0; i < length; ++i) {
      std::vector<std::uint64_t> longer;
      for (std::uint64_t base = 0; base < 4; ++base) {
        if ((part[best + i] >> base & 1) == 0) continue;
        for (const std::uint64_t word : words) longer.push_back(word | base << (2 * i));
      }
      words = std::move(longer);
    }
    for (const std::uint64_t word : words) add_seed(length, word, offset + best);
    return;
  }
}

void Matcher::add_bytes(std::string_view letters) {
  variants_.push_back({static_cast<std::uint32_t>(letters.size()), bytes_.size()});
  bytes_ += ascii::lowered(letters);
  const std::size_t part = letters.size() / (mismatches_ + 1);
  const auto length = static_cast<unsigned>(std::bit_floor(std::min<std::size_t>(part, 8)));
  for (std::size_t i = 0; i <= mismatches_; ++i) {
    std::uint64_t word = 0;
    std::memcpy(&word, letters.data() + i * part, length);
    add_seed(length, (word | kCaseBits) & mask_of_bases(4 * length), i * part);
  }
  variants_.push_back(variants_.back());  // Bytes have no other strand, so this one gets no seeds.
}

void Matcher::add_seed(unsigned length, std::uint64_t word, std::size_t offset) {
  SeedTable& table = tables_[length];
  table.seeds.push_back(
      {word, static_cast<std::uint32_t>(variants_.size() - 1), static_cast<std::uint32_t>(offset)});
  table.least_offset = std::min<std::uint64_t>(table.least_offset, offset);
  table.greatest_offset = std::max<std::uint64_t>(table.greatest_offset, offset);
  ++seeds_;
}

std::uint64_t Matcher::memory_with(std::uint64_t length) const {
  const std::uint64_t patterns = size() + 1;
  const std::uint64_t letters = letters_ + length;
  // Vectors may be half empty. Every seed may answer at one position, and a reversed copy puts back in order
  // the occurrences that end within the longest pattern's length.
  constexpr std::uint64_t kPerSeed = 2 * sizeof(Seed) + 16 * sizeof(std::uint32_t) + 2 * sizeof(Occurrence);
  return 4 * (patterns * (sizeof(Variant) + sizeof(Masks)) + letters) + seeds_ * kPerSeed +
         (patterns * (std::max(longest_, length) + 1) - letters) * 2 * sizeof(Occurrence);
}

void Matcher::prepare() {
  for (auto& entry : tables_) {
    SeedTable& table = entry.second;
    const std::size_t slots = std::max<std::size_t>(4096, std::bit_ceil(8 * table.seeds.size()));
    table.shift = 64 - static_cast<unsigned>(std::countr_zero(slots));
    std::sort(table.seeds.begin(), table.seeds.end(),
              [&](const Seed& a, const Seed& b) { return table.slot(a.word) < table.slot(b.word); });
    table.starts.assign(slots + 1, 0);
    for (const Seed& seed : table.seeds) ++table.starts[table.slot(seed.word) + 1];
    std::partial_sum(table.starts.begin(), table.starts.end(), table.starts.begin());
  }
}

std::uint32_t Matcher::mismatches_at(const Window& window, std::uint64_t at, const Variant& variant) const {
  std::uint32_t count = 0;
  if (alphabet_ == Alphabet::kBytes) {
    for (std::uint32_t i = 0; i < variant.length && count <= mismatches_; ++i) {
      count +=
          ascii::lower(static_cast<char>(window.text.packed[at + i])) != bytes_[variant.offset + i] ? 1 : 0;
    }
    return count;
  }
  std::uint64_t any_unknown = 0;
  const Masks* masks = &masks_[variant.offset];
  for (std::uint64_t done = 0; done < variant.length && count <= mismatches_; done += symbols::kBasesInWord) {
    const auto place = static_cast<std::int64_t>(at + done);
    const std::uint64_t low = symbols::load_bases(window.text.packed, place);
    const std::uint64_t high = low >> 1;
    const auto& [a, c, g, t] = *masks++;
    const std::uint64_t agree = (~high & ((~low & a) | (low & c))) | (high & ((~low & g) | (low & t)));
    const std::uint64_t used = mask_of_bases(variant.length - done) & kEvenBits;
    const std::uint64_t unknown =
        window.unknown != nullptr ? symbols::load_bases(window.unknown, place) & used : 0;
    any_unknown |= unknown;
    count += static_cast<std::uint32_t>(std::popcount((~agree & used) | unknown));
  }
  return window.unknown != nullptr && any_unknown == 0 ? mismatches_ + 1 : count;
}

bool Matcher::scan(const Window& window, TextPosition from, TextPosition to,
                   std::vector<Occurrence>& found) const {
  const symbols::Block& text = window.text;
  const std::size_t earlier = found.size();
  const std::uint64_t first = from - text.start;
  const std::uint64_t count = to - from;
  const std::uint64_t case_bits = alphabet_ == Alphabet::kBytes ? kCaseBits : 0;
  for (const auto& [length, table] : tables_) {
    if (text.size < length) continue;
    const std::uint64_t mask = mask_of_bases(symbols::in_dibits(alphabet_, length));
    const std::uint64_t stop = std::min(first + count + table.greatest_offset, text.size - length + 1);
    for (std::uint64_t at = first + table.least_offset; at < stop; ++at) {
      const auto place = static_cast<std::int64_t>(symbols::in_dibits(alphabet_, at));
      // A seed of bases is short enough to lie in one word at any alignment.
      const std::uint64_t word =
          ((symbols::load_word(text.packed + place / 4) >> (2 * (place % 4))) | case_bits) & mask;
      const std::size_t slot = table.slot(word);
      for (std::uint32_t i = table.starts[slot]; i != table.starts[slot + 1]; ++i) {
        const Seed& seed = table.seeds[i];
        const std::uint64_t start = at - seed.offset;
        const Variant& variant = variants_[seed.variant];
        if (seed.word != word || start - first >= count || start + variant.length > text.size) continue;
        const std::uint32_t mismatches = mismatches_at(window, start, variant);
        if (mismatches > mismatches_) continue;
        if (found.size() >= kMostHeld && count > 1) {
          found.resize(earlier);
          return false;
        }
        found.push_back({text.start + start, seed.variant, mismatches});
      }
    }
  }
  const auto added = found.begin() + static_cast<std::ptrdiff_t>(earlier);
  std::sort(added, found.end());
  found.erase(std::unique(added, found.end()), found.end());
  return true;
}

void Matcher::scan_all(const Window& window, TextPosition from, TextPosition to,
                       const std::function<void(const Occurrence&)>& visit) const {
  std::vector<Occurrence> found;
  for (std::uint64_t step = to - from; from < to; found.clear()) {
    step = std::min(step, to - from);
    if (!scan(window, from, from + step, found)) {
      step = divide_up(step, 4);
      continue;
    }
    for (const Occurrence& occurrence : found) visit(occurrence);
    from += step;
    if (found.size() < kMostHeld / 8) step *= 2;
  }
}

}  // namespace slpack::search
