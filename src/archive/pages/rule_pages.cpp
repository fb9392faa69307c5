#include "archive/pages/rule_pages.hpp"

#include <algorithm>
#include <array>

#include "archive/pages/entropy.hpp"

namespace slpack::archive {
namespace {

using slp::kLetters;
using slp::Symbol;

constexpr std::uint8_t kHasRuns = 1;
constexpr std::uint8_t kHasAdded = 2;
constexpr std::uint64_t kNodesInPage = 64 * kKiB;
constexpr unsigned kCountWidthBits = 6;

/// Enough bits for a leaf to name any letter, or any rule so far.
unsigned label_width(std::uint64_t letters, std::uint64_t rules) {
  return static_cast<unsigned>(std::bit_width(letters + rules - 1));
}

class RuleWriter {
 public:
  RuleWriter(slp::Slp& slp, Symbol root, TableOf<RuleExtent> table,
             const std::function<void(PendingPage)>& write)
      : table_(table), write_(write) {
    const slp::Reach reach(slp, root);
    head_.push_back(
        static_cast<std::uint8_t>((reach.has_runs ? kHasRuns : 0) | (reach.has_added ? kHasAdded : 0)));
    for (Symbol letter = 0; letter < kLetters; ++letter) {
      labels_[letter] = head_.size() - 1;
      if (reach.letters[letter]) head_.push_back(static_cast<std::uint8_t>(letter));
    }
    length_ = slp.length(root);
  }

  void leaf(Symbol symbol) {
    start_node();
    const std::uint64_t letters = head_.size() - 1;
    bits_.put(0, 1);
    bits_.put(slp::is_letter(symbol) ? labels_[symbol] : letters + symbol - kLetters,
              label_width(letters, rules_));
  }

  void inner(const slp::Rule& rule) {
    start_node();
    bits_.put(1, 1);
    if ((head_[0] & kHasAdded) != 0) bits_.put(rule.is_added ? 1 : 0, 1);
    if ((head_[0] & kHasRuns) != 0) bits_.put(rule.is_run ? 1 : 0, 1);
    if (rule.is_run) {
      const auto width = static_cast<unsigned>(std::bit_width(rule.right)) - 1;
      bits_.put(width, kCountWidthBits);
      bits_.put(rule.right, width);
    }
    ++rules_;
    ++extents_[RuleExtent::kRules];
  }

  /// The last page carries the length of the whole text.
  void finish() {
    extents_[RuleExtent::kSymbols] = length_;
    close_page();
  }

 private:
  void start_node() {
    if (extents_[RuleExtent::kNodes] == kNodesInPage) close_page();
    ++extents_[RuleExtent::kNodes];
  }
  void close_page() {
    write_(
        PendingPage::of(table_, ColumnCoding::kNone, std::exchange(extents_, {}), {head_, bits_.finish()}));
  }

  TableOf<RuleExtent> table_;
  const std::function<void(PendingPage)>& write_;
  /// The flags, and the letters in use.
  ByteVector head_;
  std::array<std::uint64_t, kLetters> labels_{};
  std::uint64_t length_ = 0;
  std::uint64_t rules_ = 0;
  Extents<RuleExtent> extents_{};
  BitWriter bits_;
};

class RuleReader {
 public:
  RuleReader(slp::Slp& slp, symbols::Alphabet alphabet, const std::function<void(const Copy&)>& on_copy)
      : slp_(slp),
        alphabet_(alphabet),
        on_copy_(on_copy),
        first_rule_(slp.end()),
        stack_(slp.workspace()),
        starts_(slp.workspace()) {}

  void read_page(const PageOf<RuleExtent>& page, const Columns& columns) {
    ByteReader head(columns[0]);
    const std::uint8_t flags = head.byte();
    const Bytes letters = head.rest();
    require(flags <= (kHasRuns | kHasAdded) && !letters.empty() && letters.size() <= kLetters,
            "a page of rules has a bad head");
    require(alphabet_ == symbols::Alphabet::kBytes ||
                text_of(letters).find_first_not_of("ACGT") == std::string_view::npos,
            "a grammar of bases has other letters");
    // Otherwise a few bytes of zstd could stand for millions of rules, each of which is kept.
    require(page.extent(RuleExtent::kNodes) <= 8 * std::uint64_t{page.size},
            "a page has more rules than bits");
    BitReader bits(columns[1]);
    for (std::uint64_t node = 0; node < page.extent(RuleExtent::kNodes); ++node) {
      if (bits.get(1) == 0) {
        read_leaf(bits.get(label_width(letters.size(), slp_.end() - first_rule_)), letters);
      } else {
        read_inner(bits, flags);
      }
      require(!bits.overran(), "a page of rules is cut short");
    }
    require(slp_.end() - first_rule_ == page.end(RuleExtent::kRules),
            "a page of rules disagrees with its directory");
  }

  Symbol finish(std::uint64_t length) {
    require(stack_.size() == 1 && end_.value == length,
            "the rules do not make one text of the stated length");
    return stack_.get(0);
  }

 private:
  void read_leaf(std::uint64_t label, Bytes letters) {
    const std::uint64_t number = label - letters.size();
    require(label < letters.size() || number < slp_.end() - first_rule_,
            "a leaf names a rule that is not defined yet");
    const Symbol symbol = label < letters.size() ? letters[label] : first_rule_ + number;
    const std::uint64_t length = slp_.length(symbol);
    require(length <= slp::kMaxLength - end_.value, "a length overflows");
    if (on_copy_ && !slp::is_letter(symbol)) on_copy_(Copy::from(starts_.get(number), false, end_, length));
    stack_.push_back(symbol);
    end_ += length;
  }

  void read_inner(BitReader& bits, std::uint8_t flags) {
    const bool is_added = (flags & kHasAdded) != 0 && bits.get(1) != 0;
    const bool is_run = (flags & kHasRuns) != 0 && bits.get(1) != 0;
    require(stack_.size() >= (is_run ? 1 : 2), "a rule lacks its parts");
    const Symbol last = stack_.pop_back();
    const Symbol symbol = is_run ? read_run(bits, last) : slp_.pair(stack_.pop_back(), last);
    if (is_added) slp_.set_added(symbol, true);
    if (on_copy_) starts_.push_back(end_ - slp_.length(symbol));
    stack_.push_back(symbol);
  }

  Symbol read_run(BitReader& bits, Symbol body) {
    const auto width = static_cast<unsigned>(bits.get(kCountWidthBits));
    const std::uint64_t count = std::uint64_t{1} << width | bits.get(width);
    const TextPosition start = end_ - slp_.length(body);
    require(count >= 2 && count <= (slp::kMaxLength - start.value) / slp_.length(body), "a length overflows");
    const Symbol symbol = slp_.run(body, count);
    for (const TextPosition stop = start + slp_.length(symbol); end_ < stop;) {
      const Copy doubling = Copy::from(start, false, end_, std::min(end_ - start, stop - end_));
      if (on_copy_) on_copy_(doubling);
      end_ = doubling.end();
    }
    return symbol;
  }

  slp::Slp& slp_;
  const symbols::Alphabet alphabet_;
  const std::function<void(const Copy&)>& on_copy_;
  const Symbol first_rule_;
  storage::PagedArray<Symbol> stack_;
  /// Where each rule first occurs.
  storage::PagedArray<TextPosition> starts_;
  TextPosition end_;
};

}  // namespace

void write_rules(slp::Slp& slp, Symbol root, symbols::Alphabet alphabet,
                 const std::function<void(PendingPage)>& write) {
  if (root == slp::kEmpty) return;
  RuleWriter writer(slp, root, tables_of(alphabet).rules, write);
  slp::walk_partial_parse_tree(
      slp, root, [&](Symbol symbol) { writer.leaf(symbol); },
      [&](const slp::Rule& rule) { writer.inner(rule); });
  writer.finish();
}

Symbol read_rules(PageReader& pages, symbols::Alphabet alphabet, slp::Slp& slp,
                  const std::function<void(const Copy&)>& on_copy) {
  const TableOf<RuleExtent> table = tables_of(alphabet).rules;
  const std::uint64_t length = pages.container().total(table, RuleExtent::kSymbols);
  if (length == 0) return slp::kEmpty;
  RuleReader reader(slp, alphabet, on_copy);
  pages.for_each(table,
                 [&](const PageOf<RuleExtent>& page) { reader.read_page(page, pages.read_columns(page)); });
  return reader.finish(length);
}

}  // namespace slpack::archive
