#pragma once

#include <vector>

#include "archive/pages/factor_page.hpp"
#include "archive/pages/literal_page.hpp"
#include "archive/read/kept_text.hpp"
#include "archive/read/rule_text.hpp"
#include "util/copy.hpp"

namespace slpack::archive {

/// Reads one of an archive's two texts. A range is read by following its copies down to literals, or to text
/// that is at hand: the part of the range that is done, or kept text. The text may start with a part that is
/// stored as rules, or be all rules. For one thread.
class TextReader {
 public:
  /// `pages` must outlive it.
  TextReader(PageReader& pages, symbols::Alphabet alphabet);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Writes the symbols [from, from + count) from the start of `packed`. Returns whether they took so much
  /// work that they are worth keeping.
  bool read(TextPosition from, std::uint64_t count, std::uint8_t* packed);
  /// Writes a range, or its reverse complement, from symbol `at` of `packed` on, and changes no other symbol.
  void read_into(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                 std::uint64_t at);
  /// Adds some of the copies from `from` on, in order, and returns where to go on. The first call is from 0.
  TextPosition list_copies(TextPosition from, std::vector<Copy>& copies);
  /// Lets reads draw on `kept`, which may be null.
  void use(const KeptText* kept) { kept_ = kept; }

 private:
  /// Finds a cached page by position without going through the directory.
  template <typename Page>
  class Hints {
   public:
    /// Positions count along `extent`. A slot serves 2^`shift` of them.
    Hints(typename Page::Extent extent, unsigned shift) : extent_(extent), shift_(shift), slots_(kSlots) {}

    template <typename Load>
    std::shared_ptr<const Page> get(std::uint64_t position, const Load& load) {
      Hint& slot = slots_[(position >> shift_) % kSlots];
      if (position - slot.begin < slot.size) {
        if (std::shared_ptr<const Page> page = slot.page.lock()) return page;
      }
      std::shared_ptr<const Page> page = load();
      slot = {page->ref.begin(extent_), page->ref.extent(extent_), page};
      return page;
    }

   private:
    static constexpr std::size_t kSlots = 1024;
    struct Hint {
      std::uint64_t begin = 0;
      std::uint64_t size = 0;
      std::weak_ptr<const Page> page;
    };
    typename Page::Extent extent_;
    unsigned shift_;
    std::vector<Hint> slots_;
  };

  /// A range of the text, and where in the output it goes.
  struct Transfer {
    TextPosition begin;
    TextPosition end;
    bool reversed;
    std::uint64_t at;

    [[nodiscard]] std::uint64_t size() const { return end - begin; }
    [[nodiscard]] Transfer part(TextPosition from, TextPosition to) const {
      return {from, to, reversed, at + (reversed ? end - to : from - begin)};
    }
  };
  std::shared_ptr<const FactorPage> factor_page(TextPosition position);
  RuleText& rules();
  void fill(Transfer request, unsigned depth);
  void fill_from_factors(const Transfer& request, unsigned depth);
  void fill_from_literals(std::uint64_t literal, const Transfer& request);

  PageReader& pages_;
  const symbols::Alphabet alphabet_;
  const std::uint64_t size_;
  const TextPosition rules_end_;
  std::shared_ptr<RuleText> rules_;
  Hints<FactorPage> factor_pages_{FactorExtent::kSymbols, 15};
  Hints<LiteralPage> literal_pages_{LiteralExtent::kLiterals, 16};
  std::shared_ptr<const LiteralPage> literal_page_;
  const KeptText* kept_ = nullptr;
  symbols::PackedBuffer kept_buffer_;

  // The read under way.
  std::uint8_t* out_ = nullptr;
  TextPosition out_start_;
  std::uint64_t work_ = 0;
};

}  // namespace slpack::archive
