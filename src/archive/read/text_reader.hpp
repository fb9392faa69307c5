#pragma once

#include <span>
#include <vector>

#include "archive/container/page_pins.hpp"
#include "archive/pages/factor_page.hpp"
#include "archive/pages/literal_page.hpp"
#include "archive/read/kept_text.hpp"
#include "archive/read/rule_text.hpp"
#include "archive/read/snippet_queue.hpp"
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

  // Many short ranges before `end` are read together, each as by `read_into`, with no other read in between.
  // They follow their copies in one sweep towards the text's start, so a page is needed about once however
  // small the buffer pool is. That takes SnippetQueue::kMemory.
  void start_snippets(TextPosition end, std::uint8_t* packed);
  void add_snippet(TextPosition from, std::uint64_t count, std::uint64_t at);
  void finish_snippets();

  /// Adds some of the copies from `from` on, in order, and returns where to go on. The first call is from 0.
  TextPosition list_copies(TextPosition from, std::vector<Copy>& copies);
  /// Text before this is stored as rules, and has no factors.
  [[nodiscard]] TextPosition rules_end() const { return rules_end_; }
  PagePins<FactorPage>::Use factor_page(TextPosition position);
  /// Lets reads draw on `kept`, which may be null, and must outlive the reader.
  void use(KeptText* kept);

 private:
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
  /// A kept range, or a part of a page in which nothing is kept. It is neither where the text is rules.
  struct HeldPart {
    TextPosition begin;
    std::uint64_t size;
    PagePins<FactorPage>::Use page;
    const KeptText::KeptRange* range;
  };
  /// A snippet, and where it starts.
  struct Located {
    const Snippet* snippet;
    const HeldPart* part;
    /// Of the page's rows.
    std::size_t group;
  };
  RuleText& rules();
  void fill(const Transfer& request, unsigned depth);
  /// Goes to the factors for what is not kept.
  void fill_from_kept(const Transfer& request, unsigned depth);
  void fill_from_factors(const Transfer& request, unsigned depth);
  void fill_from_literals(std::uint64_t literal, const Transfer& request);
  /// Fills the request at once if the queue cannot take it.
  void queue(const Transfer& request, unsigned depth);
  /// Fills what is kept or literal, and queues the sources of the rest.
  void advance(const Located& located);
  /// Lists the first snippets in `located_`, prefetches what they will read, and returns their number.
  std::size_t locate(std::span<const Snippet> snippets);
  HeldPart part_at(TextPosition position);
  /// From `row` on, fills the request's literals and gives each source to `follow`. Returns where the page
  /// or the request ends.
  template <typename Follow>
  TextPosition fill_from_page(const FactorPage& page, std::size_t row, const Transfer& request,
                              const Follow& follow);

  PageReader& pages_;
  const symbols::Alphabet alphabet_;
  const std::uint64_t size_;
  const TextPosition rules_end_;
  std::shared_ptr<RuleText> rules_;
  PagePins<FactorPage> factor_pages_{FactorExtent::kSymbols, pages_};
  PagePins<LiteralPage> literal_pages_{LiteralExtent::kLiterals, pages_};
  PagePins<LiteralPage>::Use literal_page_;
  KeptText* kept_ = nullptr;
  std::optional<storage::PageCursor> kept_pages_;

  // The read under way.
  std::uint8_t* out_ = nullptr;
  TextPosition out_start_;
  std::uint64_t work_ = 0;
  std::unique_ptr<SnippetQueue> snippets_;
  std::vector<HeldPart> held_;
  std::vector<Located> located_;
};

}  // namespace slpack::archive
