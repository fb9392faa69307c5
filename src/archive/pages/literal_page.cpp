#include "archive/pages/literal_page.hpp"

#include <algorithm>
#include <cmath>

namespace slpack::archive {
namespace {

constexpr unsigned kBaseContexts = 256;
constexpr std::size_t kPagesInGroup = 128;
// In literals. Pages of residues are small because a region touches several. Plain bytes need a long page for
// zstd's matches.
constexpr std::uint64_t kResiduesInPage = 64 * kKiB;
constexpr std::uint64_t kPlainBytesInPage = 512 * kKiB;
/// zstd's search for matches loses on residues, so this many are not left to share a page with plain bytes.
constexpr std::uint64_t kResiduesWorthAPage = 4 * kKiB;

/// Calls `visit` with a token for each half of each byte.
template <typename Visit>
void for_each_half(Bytes packed, const Visit& visit) {
  std::uint8_t before = 0;
  for (const std::uint8_t byte : packed) {
    visit(Token{before, static_cast<std::uint8_t>(byte & 15)});
    visit(Token{static_cast<std::uint8_t>(before >> 4 | byte << 4), static_cast<std::uint8_t>(byte >> 4)});
    before = byte;
  }
}

double entropy_in_bytes(const SymbolCounts& counts) {
  double total = 0;
  double sum = 0;
  for (const std::uint32_t count : counts) {
    total += count;
    sum += count != 0 ? count * std::log2(count) : 0;
  }
  return total != 0 ? (total * std::log2(total) - sum) / 8 : 0;
}

struct LiteralModel : PageOfRows<ModelExtent> {
  LiteralModel(const PageOf<ModelExtent>& page, const Columns& columns)
      : PageOfRows(page), frequencies(columns, kBaseContexts) {}
  [[nodiscard]] std::size_t memory() const override { return frequencies.memory(); }

  Frequencies frequencies;
};

}  // namespace

LiteralWriter::LiteralWriter(symbols::Alphabet alphabet, const Trailer& earlier, bool modelled)
    : alphabet_(alphabet),
      modelled_(modelled && alphabet == symbols::Alphabet::kBases),
      unmodelled_(earlier.total(table::kBaseLiterals, LiteralExtent::kLiterals) -
                  earlier.total(table::kBaseLiteralModels, ModelExtent::kServed)) {}

void LiteralWriter::add(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count, Outbox& out) {
  const bool is_plain = alphabet_ == symbols::Alphabet::kBytes && !expects_proteins_;
  const std::uint64_t capacity = is_plain ? kPlainBytesInPage : kResiduesInPage;
  if (size_ >= (is_plain && !has_plain_ ? kResiduesWorthAPage : capacity)) close_page(out);
  while (count != 0) {
    const std::uint64_t taken = std::min(count, capacity - size_);
    page_.grow_to(symbols::packed_size(alphabet_, capacity));
    has_plain_ = has_plain_ || is_plain;
    symbols::copy_symbols(alphabet_, packed, from, taken, false, page_.data(), size_);
    size_ += taken;
    from += taken;
    count -= taken;
    if (size_ == capacity) close_page(out);
  }
}

void LiteralWriter::finish(Outbox& out) {
  close_page(out);
  close_group(out);
}

void LiteralWriter::close_page(Outbox& out) {
  if (size_ == 0) return;
  const bool bases = alphabet_ == symbols::Alphabet::kBases;
  ByteVector column(page_.data(), page_.data() + symbols::packed_size(alphabet_, size_));
  if (bases && size_ % 4 != 0) column.back() &= static_cast<std::uint8_t>((1U << (2 * (size_ % 4))) - 1);
  group_.push_back({tables_of(alphabet_).literals,
                    std::exchange(has_plain_, false) ? ColumnCoding::kBytes : ColumnCoding::kBases,
                    {std::exchange(size_, 0)}});
  group_.back().columns.push_back(std::move(column));
  if (!modelled_ || group_.size() == kPagesInGroup) close_group(out);
}

void LiteralWriter::close_group(Outbox& out) {
  if (modelled_ && !group_.empty()) {
    std::vector<SymbolCounts> counts(kBaseContexts);
    // What Huffman coding would leave of each page, at best.
    std::vector<double> plain_sizes;
    for (const PendingPage& pending : group_) {
      SymbolCounts bytes{};
      for (const std::uint8_t byte : pending.columns[0]) ++bytes[byte];
      plain_sizes.push_back(entropy_in_bytes(bytes));
      for_each_half(pending.columns[0], [&](Token token) { ++counts[token.context][token.symbol]; });
      unmodelled_ += Extents<LiteralExtent>{pending.extents}[LiteralExtent::kLiterals];
    }
    const Frequencies frequencies(counts);
    std::vector<ByteVector> coded;
    // zstd's table and frame take about this much of a page, and a model about this much.
    constexpr double kPageOverhead = 100;
    constexpr double kModelBytes = 4500;
    double saved = -kModelBytes;
    for (std::size_t i = 0; i < group_.size(); ++i) {
      std::vector<Token> tokens;
      for_each_half(group_[i].columns[0], [&](Token token) { tokens.push_back(token); });
      ByteVector& bytes = coded.emplace_back(frequencies.encode(tokens));
      const double gain = plain_sizes[i] + kPageOverhead - static_cast<double>(bytes.size());
      if (gain <= 0 || bytes.size() >= group_[i].columns[0].size()) bytes.clear();
      saved += bytes.empty() ? 0 : gain;
    }
    for (std::size_t i = 0; saved > 0 && i < group_.size(); ++i) {
      if (!coded[i].empty())
        group_[i] = {group_[i].table, ColumnCoding::kNone, group_[i].extents, {{}, std::move(coded[i])}};
    }
    if (saved > 0)
      out.add({table::kBaseLiteralModels,
               ColumnCoding::kRows,
               {std::exchange(unmodelled_, 0)},
               frequencies.to_columns()});
  }
  for (PendingPage& pending : group_) out.add(std::move(pending));
  group_.clear();
}

LiteralPage::LiteralPage(const PageOf<LiteralExtent>& page, Columns columns, PageReader& pages,
                         symbols::Alphabet alphabet)
    : PageOfRows(page), columns_(std::move(columns)), packed_(columns_[0].data()) {
  require(page.extent(LiteralExtent::kLiterals) <= symbols::in_symbols(alphabet, 4 * kMaxPageSize),
          "a literal page is too large");
  const std::uint64_t size = symbols::packed_size(alphabet, page.extent(LiteralExtent::kLiterals));
  if (columns_[0].size() == size) return;
  require(columns_[0].empty() && alphabet == symbols::Alphabet::kBases,
          "a literal page disagrees with its directory");

  const auto model = pages.get<LiteralModel>(
      pages.find(table::kBaseLiteralModels, ModelExtent::kServed, page.begin(LiteralExtent::kLiterals)));
  TokenReader tokens(model->frequencies, columns_[1]);
  decoded_.grow_to(size);
  unsigned before = 0;
  for (std::uint8_t& byte : MutableBytes(decoded_.data(), size)) {
    const unsigned low = tokens.get(before) & 15;
    byte = static_cast<std::uint8_t>(low | tokens.get(before >> 4 | low << 4) << 4);
    before = byte;
    require(!tokens.overran(), "a literal page is cut short");
  }
  require(tokens.finished(), "a literal page disagrees with its directory");
  packed_ = decoded_.data();
  columns_ = {};
}

}  // namespace slpack::archive
