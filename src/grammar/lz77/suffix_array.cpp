#include "grammar/lz77/suffix_array.hpp"

#include <divsufsort.h>

#include <new>

namespace slpack::lz77 {

void sort_suffixes(Bytes text, std::span<std::int32_t> suffixes) {
  if (!text.empty() && divsufsort(text.data(), suffixes.data(), static_cast<saidx_t>(text.size())) != 0) {
    throw std::bad_alloc();
  }
}

void find_common_prefixes(Bytes text, std::span<const std::int32_t> suffixes, std::span<std::int32_t> ranks,
                          std::span<std::int32_t> lcp) {
  for (std::size_t rank = 0; rank < text.size(); ++rank)
    ranks[suffixes[rank]] = static_cast<std::int32_t>(rank);
  std::size_t shared = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (ranks[at] == 0) {
      lcp[0] = 0;
      shared = 0;
      continue;
    }
    const auto other = static_cast<std::size_t>(suffixes[ranks[at] - 1]);
    while (std::max(at, other) + shared < text.size() && text[at + shared] == text[other + shared]) ++shared;
    lcp[ranks[at]] = static_cast<std::int32_t>(shared);
    shared -= shared != 0 ? 1 : 0;
  }
}

}  // namespace slpack::lz77
