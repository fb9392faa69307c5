#include "grammar/trees/literal_store.hpp"

#include <algorithm>
#include <array>

#include "slpack/error.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::grammar {
namespace {

static_assert(symbols::kSlack <= storage::BufferPool::kOverrun);

/// Selects the first `count` dibits of a word; fewer than 32.
constexpr std::uint64_t first_dibits(std::uint64_t count) { return (std::uint64_t{1} << (2 * count)) - 1; }

/// Writes up to 29 dibits, which is what a word holds at any alignment.
void put_dibits(std::uint64_t dibits, std::uint64_t count, std::uint8_t* packed, std::uint64_t at) {
  std::uint8_t* const byte = packed + at / 4;
  const std::uint64_t shift = 2 * (at % 4);
  const std::uint64_t kept = symbols::load_word(byte) & ~(first_dibits(count) << shift);
  symbols::store_word(byte, kept | (dibits << shift));
}

}  // namespace

LiteralStore::LiteralStore(storage::Workspace& workspace, const storage::PageOptions& options)
    : file_(workspace, options),
      page_bits_(std::countr_zero(options.page_size) + 2),
      tail_memory_(workspace.budget, 2 * options.page_size, "cache.page_size"),
      tail_{0, symbols::PackedBuffer(options.page_size)} {}

std::uint64_t LiteralStore::inline_dibits(Edge leaf) {
  const std::uint64_t first = leaf.target() % (1U << kIndexBits);
  return (leaf.target() >> (kIndexBits + 2 * first)) & first_dibits(leaf.length());
}

Edge LiteralStore::append(Edge leaf, const std::uint8_t* packed, std::uint64_t from, std::uint64_t count) {
  const std::uint64_t length = leaf.length() + count;
  if (leaf.empty() || is_inline(leaf)) {
    const std::uint64_t held = inline_dibits(leaf);
    if (length <= kMaxInline) {
      const std::uint64_t added = symbols::load_bases(packed, static_cast<std::int64_t>(from));
      const std::uint64_t dibits = held | ((added & first_dibits(count)) << (2 * leaf.length()));
      return Edge::leaf(kInline | (dibits << kIndexBits), length);
    }
    std::array<std::uint8_t, 2 * symbols::kSlack + sizeof held> buffer{};
    symbols::store_word(buffer.data() + symbols::kSlack, held);
    store(buffer.data() + symbols::kSlack, 0, leaf.length());
  }
  store(packed, from, count);
  return Edge::leaf(size_ - length, length);
}

Edge LiteralStore::adopt(std::uint64_t count, OutsideText text) {
  const std::uint64_t begin = adopted_.empty() ? kAdopted : adopted_.back().end;
  if (count >= kInline - begin) throw Error("a text of over 2^45 bases or 8 TiB cannot be added to");
  adopted_.push_back({begin, begin + count, std::move(text)});
  return Edge::leaf(begin, count);
}

void LiteralStore::store(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count) {
  if (count >= kAdopted - size_) throw Error("the input has over 8 TiB of new text; compress it in parts");
  while (count != 0) {
    const std::uint64_t place = place_in_page(size_);
    const std::uint64_t run = std::min(count, dibits_in_page() - place);
    symbols::copy_bases(packed, from, run, false, tail_.packed.data(), place);
    if (place + run == dibits_in_page()) {
      file_.add({tail_.packed.data(), tail_.packed.bytes()});
      ++tail_.page;
    }
    size_ += run;
    from += run;
    count -= run;
  }
}

void LiteralReader::read(Edge leaf, std::uint8_t* packed, std::uint64_t at) {
  std::uint64_t count = leaf.length();
  ++work_;
  if (LiteralStore::is_inline(leaf)) {
    std::uint64_t dibits = LiteralStore::inline_dibits(leaf);
    if (leaf.reversed())
      dibits = symbols::reverse_complement(dibits) >> (2 * (symbols::kBasesInWord - count));
    put_dibits(dibits, count, packed, at);
    return;
  }
  if (leaf.target() >= LiteralStore::kAdopted) [[unlikely]] {
    const auto& holder =
        *std::ranges::find_if(store_.adopted_, [&](const auto& text) { return leaf.target() < text.end; });
    constexpr std::uint64_t kDibitsPerLeaf = 256;
    work_ += 1 + count / kDibitsPerLeaf;
    holder.text(leaf.target() - holder.begin, count, leaf.reversed(), packed, at);
    return;
  }
  for (std::uint64_t offset = leaf.target(); count != 0;) {
    const std::uint64_t place = store_.place_in_page(offset);
    const std::uint64_t run = std::min(count, store_.dibits_in_page() - place);
    count -= run;
    // On the other strand, the first page holds the end of the text.
    const std::uint64_t to = at + (leaf.reversed() ? count : offset - leaf.target());
    symbols::copy_bases(page(store_.page_of(offset)), place, run, leaf.reversed(), packed, to);
    offset += run;
  }
}

void LiteralReader::list_pages(Edge leaf, std::vector<std::uint64_t>& pages) const {
  if (leaf.target() >= LiteralStore::kAdopted) return;
  for (std::uint64_t page = store_.page_of(leaf.target());
       page <= store_.page_of(leaf.target() + leaf.length() - 1); ++page) {
    if (page != tail_.page && cursor_.peek(page) == nullptr) pages.push_back(page);
  }
}

}  // namespace slpack::grammar
