#include "archive/search/matcher.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "archive/search/edit_distance.hpp"

namespace slpack::search {
namespace {

using symbols::Alphabet;

/// The codes of `count` letters of a window. The view lasts until the thread's next call.
Bytes codes_in(Alphabet alphabet, const Matcher::Window& window, std::uint64_t at, std::uint64_t count) {
  if (window.codes != nullptr) return {window.codes + at, count};
  thread_local Codes spelled;
  if (alphabet == Alphabet::kBases) {
    spelled.resize(count);
    for (std::uint64_t i = 0; i < count; ++i)
      spelled[i] = static_cast<std::uint8_t>(1 << symbols::base_at(window.text.packed, at + i));
  } else {
    spelled.clear();
    append_codes(alphabet, text_of({window.text.packed + at, count}), spelled);
  }
  return spelled;
}

}  // namespace

void Matcher::add(Bytes pattern) {
  longest_ = std::max(longest_, pattern.size() + 2 * margin());
  add_strand(pattern);
  if (alphabet_ == Alphabet::kBases) return add_strand(reverse_complement_of(pattern));
  variants_.push_back(variants_.back());  // Bytes have no other strand, so this one gets no seeds.
}

void Matcher::add_strand(Bytes pattern) {
  const auto variant = static_cast<std::uint32_t>(variants_.size());
  variants_.push_back({static_cast<std::uint32_t>(pattern.size()), codes_.size(), masks_.size()});
  codes_.insert(codes_.end(), pattern.begin(), pattern.end());
  for (std::size_t i = 0; i < pattern.size() && alphabet_ == Alphabet::kBases; ++i) {
    if (i % symbols::kBasesInWord == 0) masks_.emplace_back();
    const std::uint64_t allowed = is_set_of_bases(pattern[i]) ? pattern[i] : 0;
    for (unsigned base = 0; base < 4; ++base)
      masks_.back()[base] |= (allowed >> base & 1) << (2 * (i % symbols::kBasesInWord));
  }
  for (std::size_t part = 0; part <= tolerance_.errors; ++part) {
    const auto [letters, offset] = part_of(variant, part);
    seeds_.add(variant, letters, offset);
  }
}

std::pair<Bytes, std::size_t> Matcher::part_of(std::uint32_t variant, std::size_t part) const {
  const Bytes pattern = codes(variant);
  const std::size_t parts = tolerance_.errors + 1;
  const std::size_t begin = pattern.size() * part / parts;
  const std::size_t end = pattern.size() * (part + 1) / parts;
  // The strands' parts mirror each other, so that a reversed copy maps the occurrences of one to the other's.
  const std::size_t offset = variant % 2 != 0 ? pattern.size() - end : begin;
  return {pattern.subspan(offset, end - begin), margin() + offset};
}

std::uint64_t Matcher::memory_with(std::uint64_t length) const {
  const std::uint64_t patterns = size() + 1;
  const std::uint64_t letters = codes_.size() / (alphabet_ == Alphabet::kBases ? 2 : 1) + length;
  // Vectors may be half empty. Every part may answer at one position, and a reversed copy puts back in order
  // the occurrences that end within the longest pattern's length.
  return 4 * (patterns * (sizeof(Variant) + sizeof(Masks)) + 2 * letters) + seeds_.memory() +
         (seeds_.parts() + patterns * (std::max(longest_, length) + 1) - letters) * 2 * sizeof(Occurrence);
}

std::uint32_t Matcher::errors_at(const Window& window, std::uint64_t at, std::uint32_t variant) const {
  if (margin() == 0) {
    if (window.codes != nullptr) return mismatches_in_codes(window.codes + at, variant);
    if (alphabet_ == Alphabet::kBytes)
      return count_mismatches(alphabet_, codes(variant), window.text.packed + at, tolerance_.errors);
    const std::uint32_t count = mismatches_in_packed(window.text.packed, at, variants_[variant]);
    if (tolerance_.exact_end == 0 || count == 0 || count > tolerance_.errors) return count;
    return mismatches_in_codes(codes_in(alphabet_, window, at, length(variant)).data(), variant);
  }
  thread_local EditTable table;
  table.fill(alphabet_, codes(variant), codes_in(alphabet_, window, at, length(variant)), tolerance_.errors,
             EditTable::Start::kAnywhere);
  return table.fewest();
}

std::uint32_t Matcher::mismatches_in_codes(const std::uint8_t* text, std::uint32_t variant) const {
  const Bytes pattern = codes(variant);
  const std::uint32_t too_many = tolerance_.errors + 1;
  const std::size_t exact = std::min<std::size_t>(tolerance_.exact_end, pattern.size());
  const std::size_t end = variant % 2 != 0 ? 0 : pattern.size() - exact;
  if (count_mismatches(alphabet_, pattern.subspan(end, exact), text + end, 0) != 0) return too_many;
  const std::uint32_t count = count_mismatches(alphabet_, pattern, text, tolerance_.errors);
  // With indels this is a probe, which may lie in N though most of its pattern does not.
  const bool may_be_unknown = count < too_many && tolerance_.is_ambiguous && !tolerance_.has_indels;
  return may_be_unknown && is_mostly_unknown({text, pattern.size()}, pattern.size()) ? too_many : count;
}

std::uint32_t Matcher::mismatches_in_packed(const std::uint8_t* packed, std::uint64_t at,
                                            const Variant& variant) const {
  constexpr std::uint64_t kEvenBits = 0x5555555555555555;
  std::uint32_t count = 0;
  const Masks* masks = &masks_[variant.masks];
  for (std::uint64_t done = 0; done < variant.length && count <= tolerance_.errors;
       done += symbols::kBasesInWord) {
    const std::uint64_t low = symbols::load_bases(packed, static_cast<std::int64_t>(at + done));
    const std::uint64_t high = low >> 1;
    const auto& [a, c, g, t] = *masks++;
    const std::uint64_t agree = (~high & ((~low & a) | (low & c))) | (high & ((~low & g) | (low & t)));
    count += static_cast<std::uint32_t>(
        std::popcount(~agree & symbols::mask_of_bases(variant.length - done) & kEvenBits));
  }
  return count;
}

bool Matcher::scan_bitmaps(const BaseBitmaps& bitmaps, std::uint64_t first, std::uint64_t count,
                           const SeedIndex::Candidate& visit) const {
  for (std::uint32_t variant = 0; variant < variants_.size(); ++variant) {
    for (std::uint64_t done = 0; done < count; done += BaseBitmaps::kStarts) {
      std::uint64_t starts = 0;
      for (std::size_t part = 0; part <= tolerance_.errors; ++part) {
        const auto [letters, offset] = part_of(variant, part);
        starts |= bitmaps.starts_of(letters, first + done + offset);
      }
      for (; starts != 0; starts &= starts - 1) {
        const std::uint64_t start = done + std::countr_zero(starts);
        if (start < count && !visit(first + start, variant)) return false;
      }
    }
  }
  return true;
}

bool Matcher::scan(const Window& window, TextPosition from, TextPosition to,
                   std::vector<Occurrence>& found) const {
  const symbols::Block& text = window.text;
  const std::size_t earlier = found.size();
  const auto check = [&](std::uint64_t start, std::uint32_t variant) {
    if (start + length(variant) > text.size) return true;
    const std::uint32_t errors = errors_at(window, start, variant);
    if (errors > tolerance_.errors) return true;
    if (found.size() >= kMostHeld && to - from > 1) return false;
    found.push_back({text.start + start, variant, errors});
    return true;
  };
  const std::uint64_t first = from - text.start;
  if (window.bitmaps != nullptr ? !scan_bitmaps(*window.bitmaps, first, to - from, std::cref(check))
                                : !seeds_.scan(text, first, to - from, std::cref(check))) {
    found.resize(earlier);
    return false;
  }
  const auto added = found.begin() + static_cast<std::ptrdiff_t>(earlier);
  std::sort(added, found.end());
  found.erase(std::unique(added, found.end()), found.end());
  return true;
}

void Matcher::scan_codes(Bytes text, TextPosition from, TextPosition to, const Visit& visit) const {
  symbols::PackedBuffer packed(symbols::packed_size(alphabet_, text.size()));
  if (alphabet_ == Alphabet::kBytes) std::ranges::copy(text, packed.data());
  std::optional<BaseBitmaps> bitmaps;
  for (std::size_t i = 0; i < text.size() && alphabet_ == Alphabet::kBases && !bitmaps; ++i) {
    if (!is_set_of_bases(text[i])) continue;
    packed.data()[i / 4] |= static_cast<std::uint8_t>(std::countr_zero(text[i]) << (2 * (i % 4)));
    if (!std::has_single_bit(text[i])) bitmaps.emplace(text);
  }
  scan_all({{packed.data(), {}, text.size()}, text.data(), bitmaps ? &*bitmaps : nullptr}, from, to, visit);
}

void Matcher::scan_all(const Window& window, TextPosition from, TextPosition to, const Visit& visit) const {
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
