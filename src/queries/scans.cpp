#include "queries/scans.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace slpack::queries {
namespace {

/// A pattern this long is rare, so between matches it pays to skip to where it starts.
constexpr std::size_t kSoughtStart = 32;

/// How many letters of `part` come before the first place where `start` occurs, or may run on past the end.
std::size_t letters_before(Bytes start, Bytes part) {
  if (part.size() < start.size()) return 0;
  const auto* const found =
      static_cast<const std::uint8_t*>(memmem(part.data(), part.size(), start.data(), start.size()));
  return found != nullptr ? static_cast<std::size_t>(found - part.data()) : part.size() - start.size() + 1;
}

}  // namespace

std::uint64_t scan_common_prefix(const ReadableText& a, const ReadableText& b, Work& work) {
  LetterStream ours(a, work);
  LetterStream theirs(b, work);
  for (std::uint64_t same = 0;;) {
    const Bytes left = ours.next();
    const Bytes right = theirs.next();
    const auto count = static_cast<std::size_t>(
        std::mismatch(left.begin(), left.end(), right.begin(), right.end()).first - left.begin());
    same += count;
    if (count == 0 || count != left.size() || count != right.size()) return same;
  }
}

std::uint64_t scan_hamming(const ReadableText& a, const ReadableText& b, Work& work) {
  LetterStream ours(a, work);
  LetterStream theirs(b, work);
  std::uint64_t distance = 0;
  for (Bytes left = ours.next(); !left.empty(); left = ours.next()) {
    distance = std::inner_product(left.begin(), left.end(), theirs.next().begin(), distance, std::plus<>(),
                                  std::not_equal_to<>());
  }
  return distance;
}

bool scan_embeds(const ReadableText& a, const ReadableText& b, Work& work) {
  LetterStream wanted(a, work);
  LetterStream offered(b, work);
  Bytes rest = wanted.next();
  while (!rest.empty()) {
    const Bytes part = offered.next();
    if (part.empty()) return false;
    for (const std::uint8_t letter : part) {
      if (letter != rest[0]) continue;
      rest = rest.size() == 1 ? wanted.next() : rest.subspan(1);
      if (rest.empty()) break;
    }
  }
  return true;
}

void scan_for(std::string_view pattern, const ReadableText& text, Work& work,
              const std::function<void(std::uint64_t)>& visit) {
  const Bytes wanted = bytes_of(pattern);
  std::vector<std::uint32_t> borders(wanted.size() + 1);
  const auto step = [&](std::uint32_t state, std::uint8_t letter) {
    while (state != 0 && (state == wanted.size() || wanted[state] != letter)) state = borders[state];
    return wanted[state] == letter ? state + 1 : 0;
  };
  for (std::size_t i = 1; i < wanted.size(); ++i) borders[i + 1] = step(borders[i], wanted[i]);
  LetterStream letters(text, work);
  std::uint64_t done = 0;
  std::uint32_t state = 0;
  for (Bytes part = letters.next(); !part.empty(); part = letters.next()) {
    for (std::size_t at = 0; at < part.size(); ++at) {
      if (state == 0 && wanted.size() >= kSoughtStart)
        at += letters_before(wanted.first(kSoughtStart), part.subspan(at));
      if ((state = step(state, part[at])) == wanted.size()) visit(done + at + 1 - state);
    }
    done += part.size();
  }
}

}  // namespace slpack::queries
