#include "archive/pages/factor_page.hpp"

namespace slpack::archive {
namespace {

// How a row names the source of its copy.
constexpr unsigned kSame = 0;                                  // + rank: a recent diagonal
constexpr unsigned kShifted = RecentDiagonals::kCapacity;      // + rank: near a recent diagonal
constexpr unsigned kResumed = 2 * RecentDiagonals::kCapacity;  // where the last copy's source ended
constexpr unsigned kForward = kResumed + 1;
constexpr unsigned kReversed = kResumed + 2;
constexpr unsigned kNoCopy = kResumed + 3;

// The first context of each field.
constexpr unsigned kLiteralContexts = 0;  // by the length of the last copy
constexpr unsigned kSourceContexts = 4;   // by the number of literals
constexpr unsigned kShiftContexts = 9;    // rank 0, or another
constexpr unsigned kDistanceContext = 11;
constexpr unsigned kLengthContexts = 12;  // by the kind of source and the length of the last copy
constexpr unsigned kContexts = 28;
// Only for pages of round lengths.
constexpr unsigned kAfterRoundContexts = 28;  // the literals, by the last length's low zeros
constexpr unsigned kZerosContexts = 31;       // by the kind of source and the plain bits of the length
constexpr unsigned kWidthsOfZeros = 11;
constexpr unsigned kRoundContexts = kZerosContexts + 2 * kWidthsOfZeros;

unsigned zeros_context(unsigned source, unsigned plain_bits) {
  constexpr unsigned kFewestPlainBits = 3;
  return kZerosContexts + (source == kSame ? 0 : kWidthsOfZeros) +
         std::min(plain_bits - kFewestPlainBits, kWidthsOfZeros - 1);
}

/// A round length is seldom followed by literals.
unsigned literal_context(unsigned last_length_class, unsigned last_zeros) {
  return last_zeros < 2 ? kLiteralContexts + last_length_class
                        : kAfterRoundContexts + std::min(last_zeros, 4U) - 2;
}

unsigned length_class(std::uint64_t length) {
  return (length >= 16 ? 1U : 0U) + (length >= 64 ? 1U : 0U) + (length >= 512 ? 1U : 0U);
}

unsigned source_context(std::uint64_t literals) {
  return kSourceContexts + (literals >= 1 ? 1 : 0) + (literals >= 2 ? 1 : 0) + (literals >= 12 ? 1 : 0) +
         (literals >= 48 ? 1 : 0);
}

unsigned shift_context(unsigned rank) { return kShiftContexts + (rank != 0 ? 1 : 0); }

unsigned length_context(unsigned source, unsigned last_length_class) {
  unsigned kind = 3;
  if (source == kSame) {
    kind = 0;
  } else if (source == kShifted || source == kResumed) {
    kind = 1;
  } else if (source < kResumed) {
    kind = 2;
  }
  return kLengthContexts + 4 * kind + last_length_class;
}

/// -1, 1, -2, 2, ... as 0, 1, 2, 3, ...
std::uint64_t fold(std::int64_t shift) {
  return static_cast<std::uint64_t>(shift < 0 ? -2 * shift - 2 : 2 * shift - 1);
}
std::int64_t unfold(std::uint64_t folded) {
  const auto size = static_cast<std::int64_t>(folded / 2) + 1;
  return folded % 2 == 0 ? -size : size;
}

constexpr std::uint64_t kRoundLengths = 1;

/// The length that `symbol` starts, in a page of round lengths.
std::uint64_t round_length(unsigned symbol, unsigned source, TokenReader& tokens, BitReader& bits,
                           unsigned& zeros) {
  const auto [high, plain_bits] = NumberCode::start_of(symbol);
  zeros = plain_bits != 0 ? tokens.get(zeros_context(source, plain_bits)) : 0;
  require(high != 0 && zeros <= plain_bits, "a factor is out of range");
  return high << plain_bits | (zeros < plain_bits ? (2 * bits.get(plain_bits - zeros - 1) + 1) << zeros : 0);
}

}  // namespace

void FactorWriter::add(std::uint64_t literals, const Copy& copy, Outbox& out) {
  // A page of short rows is kept small, because reading a region touches many of them. Long rows lean on the
  // recent diagonals, which every page has to build up again.
  constexpr std::uint64_t kDenseRows = 512;
  constexpr std::uint64_t kSparseRows = 2048;
  constexpr std::uint64_t kSparseRowSpan = 512;
  const std::uint64_t span = end_ - page_start_;
  if (rows_ >= (span >= rows_ * kSparseRowSpan ? kSparseRows : kDenseRows) * (best_ ? 4 : 1) ||
      copy.end() - page_start_ > kMaxFactorSpan) {
    close_page();
    if (tokens_.size() >= group_tokens_) close_group(out);
  }

  put_number(literal_context(last_length_class_, last_zeros_), literals);
  const unsigned source = put_source(literals, copy);
  if (source != kNoCopy) {
    put_length(source, copy.length);
    last_length_class_ = length_class(copy.length);
    ++copies_;
  }
  ++rows_;
  literals_ += literals;
  end_ = copy.end();
}

void FactorWriter::finish(Outbox& out) {
  close_page();
  close_group(out);
}

void FactorWriter::put_number(unsigned context, std::uint64_t value) {
  const NumberCode bucket = NumberCode::of(value);
  tokens_.push_back({static_cast<std::uint8_t>(context), bucket.symbol});
  bits_.put(value, bucket.bits);
}

void FactorWriter::put_length(unsigned source, std::uint64_t length) {
  const unsigned context = length_context(source, last_length_class_);
  if (!has_round_lengths_) return put_number(context, length - 1);
  const NumberCode code = NumberCode::of(length);
  tokens_.push_back({static_cast<std::uint8_t>(context), code.symbol});
  last_zeros_ = std::min<unsigned>(std::countr_zero(length), code.bits);
  if (code.bits != 0)
    tokens_.push_back({static_cast<std::uint8_t>(zeros_context(source, code.bits)),
                       static_cast<std::uint8_t>(last_zeros_)});
  if (last_zeros_ < code.bits) bits_.put(length >> (last_zeros_ + 1), code.bits - last_zeros_ - 1);
}

unsigned FactorWriter::put_source(std::uint64_t literals, const Copy& copy) {
  const auto put = [&](unsigned source) {
    tokens_.push_back(
        {static_cast<std::uint8_t>(source_context(literals)), static_cast<std::uint8_t>(source)});
    return source;
  };
  if (copy.length == 0) return put(kNoCopy);
  if (literals != 0 && recent_.size() != 0 &&
      copy.diagonal == recent_[0] - static_cast<std::int64_t>(literals)) {
    recent_.use(0, copy.diagonal);
    return put(kResumed);
  }
  const auto [rank, shift] = recent_.nearest(copy.diagonal, RecentDiagonals::reach_for(copy));
  recent_.use(rank, copy.diagonal);
  if (rank == RecentDiagonals::kFar) {
    const unsigned source = put(copy.reversed() ? kReversed : kForward);
    put_number(kDistanceContext, copy.target - (copy.source() + copy.length));
    return source;
  }
  if (shift == 0) return put(kSame + rank);
  put(kShifted + rank);
  put_number(shift_context(rank), fold(shift));
  return kShifted + rank;
}

void FactorWriter::close_page() {
  if (rows_ == 0) return;
  pages_.push_back({tokens_.size(), rows_, {end_ - page_start_, literals_, copies_}, bits_.finish()});
  page_start_ = end_;
  rows_ = literals_ = copies_ = 0;
  last_length_class_ = last_zeros_ = 0;
  recent_ = {};
}

void FactorWriter::close_group(Outbox& out) {
  if (pages_.empty()) return;
  const Frequencies frequencies(tokens_, has_round_lengths_ ? kRoundContexts : kContexts);
  Extents<ModelExtent> served;
  std::size_t begin = 0;
  for (Page& page : pages_) {
    PendingPage pending =
        PendingPage::of(tables_.factors, ColumnCoding::kNone, page.extents, std::vector<ByteVector>(3));
    put_varint(pending.columns[0], page.rows);
    if (has_round_lengths_) put_varint(pending.columns[0], kRoundLengths);
    pending.columns[1] = frequencies.encode(std::span(tokens_).subspan(begin, page.tokens_end - begin));
    pending.columns[2] = std::move(page.bits);
    out.add(std::move(pending));
    begin = page.tokens_end;
    served[ModelExtent::kServed] += page.extents[FactorExtent::kSymbols];
  }
  out.add(PendingPage::of(tables_.models, ColumnCoding::kRows, served, frequencies.to_columns()));
  tokens_.clear();
  pages_.clear();
}

ModelPage::ModelPage(const PageOf<ModelExtent>& page, const Columns& columns)
    : PageOfRows(page),
      frequencies(columns, std::ranges::count(columns[0], 0) < kRoundContexts ? kContexts : kRoundContexts) {}

FactorPage::FactorPage(const PageOf<FactorExtent>& page, const Columns& columns, PageReader& pages,
                       symbols::Alphabet alphabet)
    : PageOfRows(page) {
  ByteReader head(columns[0]);
  const std::uint64_t rows = head.varint();
  const std::uint64_t flags = columns.version() == 1 || head.done() ? 0 : head.varint();
  require(rows != 0 && rows <= kMaxFactorRows && page.extent(FactorExtent::kSymbols) <= kMaxFactorSpan &&
              page.end(FactorExtent::kSymbols) <= kMaxCopyText,
          "a factor page is too large");
  const auto model = pages.get<ModelPage>(
      pages.find(tables_of(alphabet).models, ModelExtent::kServed, page.begin(FactorExtent::kSymbols)));
  require(flags == 0 || (flags == kRoundLengths && model->frequencies.contexts() == kRoundContexts),
          "a factor page is of an unknown kind");
  TokenReader tokens(model->frequencies, columns[1]);
  BitReader bits(columns[2]);
  const auto number = [&](unsigned context) { return bits.number(tokens.get(context)); };

  size_ = rows;
  rows_.resize(divide_up(rows + 1, kRowsInGroup) * kRowsInGroup);
  RecentDiagonals recent;
  unsigned last_length_class = 0;
  unsigned last_zeros = 0;
  const std::uint64_t span = page.extent(FactorExtent::kSymbols);
  std::uint64_t at = 0;
  std::uint64_t all_literals = 0;
  std::uint64_t copies = 0;
  for (FactorRow& row : std::span(rows_).first(rows)) {
    row.start = static_cast<std::uint32_t>(at);
    row.first_literal = static_cast<std::uint32_t>(all_literals);
    const std::uint64_t literals = number(literal_context(last_length_class, last_zeros));
    at += literals;
    all_literals += literals;
    const unsigned source = tokens.get(source_context(literals));
    require(at <= span && source <= kNoCopy && !tokens.overran() && !bits.overran(),
            "a factor is out of range");
    if (source == kNoCopy) continue;

    Copy copy{TextPosition{page.begin(FactorExtent::kSymbols) + at}};
    unsigned rank = RecentDiagonals::kFar;
    std::uint64_t distance = 0;
    if (source <= kResumed) {
      rank = source % RecentDiagonals::kCapacity;
      require(rank < recent.size(), "a copy names a diagonal that was never used");
      copy.diagonal = recent[rank];
      if (source == kResumed) {
        copy.diagonal -= static_cast<std::int64_t>(literals);
      } else if (source >= kShifted) {
        copy.diagonal += unfold(number(shift_context(rank)));
      }
    } else {
      distance = number(kDistanceContext);
    }
    const unsigned symbol = tokens.get(length_context(source, last_length_class));
    copy.length =
        flags == 0 ? bits.number(symbol) + 1 : round_length(symbol, source, tokens, bits, last_zeros);
    if (source > kResumed) {
      require(distance + copy.length <= copy.target.value, "a copy starts before the text");
      copy = Copy::from(copy.target - distance - copy.length, source == kReversed, copy.target, copy.length);
    }
    at += copy.length;
    require(at <= span && copy.is_valid() && (alphabet == symbols::Alphabet::kBases || !copy.reversed()),
            "a copy's source does not lie before it");
    recent.use(rank, copy.diagonal);
    row.diagonal = copy.diagonal;
    last_length_class = length_class(copy.length);
    ++copies;
  }
  require(tokens.finished() && !bits.overran() && at == span &&
              all_literals == page.extent(FactorExtent::kLiterals) &&
              copies == page.extent(FactorExtent::kCopies),
          "a factor page disagrees with its directory");
  std::ranges::fill(std::span(rows_).subspan(rows),
                    FactorRow{static_cast<std::uint32_t>(at), static_cast<std::uint32_t>(all_literals), 0});
  group_starts_.resize(rows_.size() / kRowsInGroup);
  for (std::size_t i = 0; i < group_starts_.size(); ++i) group_starts_[i] = rows_[i * kRowsInGroup].start;
}

}  // namespace slpack::archive
