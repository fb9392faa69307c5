#include "grammar/lz77/baselines.hpp"

#include "grammar/lz77/suffix_array.hpp"
#include "storage/paged_table.hpp"

namespace slpack::lz77 {

std::uint64_t count_windowed_lz77(TextFile text, std::uint32_t window) {
  std::uint64_t factors = 0;
  for (std::uint64_t position = 0; position < text.size;) {
    // A window before the factors that start here, and one after, which no factor is longer than.
    const std::uint64_t start = position - std::min<std::uint64_t>(position, window);
    const std::uint64_t stop = std::min(text.size, position + 3 * std::uint64_t{window});
    std::vector<std::uint8_t> block(std::min(text.size, stop + window) - start);
    text.file.read_at(FileOffset{start}, block);
    std::vector<std::int32_t> suffixes(block.size());
    std::vector<std::int32_t> ranks(block.size());
    std::vector<std::int32_t> lcp(block.size() + 1);
    sort_suffixes(block, suffixes);
    find_common_prefixes(block, suffixes, ranks, lcp);
    for (; position < stop; ++factors) {
      const auto at = static_cast<std::int32_t>(position - start);
      std::int32_t best = 1;
      for (const std::int32_t step : {-1, 1}) {
        auto shared = static_cast<std::int32_t>(window);
        for (std::int32_t rank = ranks[at]; (shared = std::min(shared, lcp[rank + (step + 1) / 2])) > best;) {
          rank += step;
          const std::int32_t distance = at - suffixes[rank];
          if (distance <= static_cast<std::int32_t>(window))
            best = std::max(best, std::min(shared, distance));
        }
      }
      position += static_cast<std::uint64_t>(best);
    }
  }
  return factors;
}

std::uint64_t count_lzw(TextFile text, storage::Workspace& workspace) {
  if (text.size == 0) return 0;
  storage::PagedTable<storage::KeyedEntry<std::uint64_t>> phrases(workspace);
  TextWindow letters(text);
  std::uint64_t phrase = letters[0];
  for (std::uint64_t at = 1; at < text.size; ++at) {
    const auto longer = phrases.find({phrase, letters[at]});
    if (longer.empty()) phrases.insert({phrase, letters[at], 256 + phrases.size(), true});
    phrase = longer.empty() ? letters[at] : longer.value;
  }
  return phrases.size() + 1;
}

}  // namespace slpack::lz77
