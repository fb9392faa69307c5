#pragma once

#include <vector>

#include "archive/pages/factor_page.hpp"
#include "archive/pages/literal_page.hpp"
#include "archive/read/rule_text.hpp"
#include "archive/read/text.hpp"

namespace slpack::archive {

/// A text stored as copies and literals. A range is read by following its copies down to literals, or to text
/// that is at hand: the part of the range that is done, or a kept stretch. The text may start with a part
/// that is stored as rules, or be all rules.
class CopyText final : public Text {
 public:
  CopyText(PageReader& pages, symbols::Alphabet alphabet);

  [[nodiscard]] std::uint64_t size() const override { return size_; }
  bool read(TextPosition from, std::uint64_t count, std::uint8_t* packed) override;
  void read_into(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                 std::uint64_t at) override;
  TextPosition list_copies(TextPosition from, std::vector<Copy>& copies) override;

 private:
  /// Finds a cached page by position without going through the directory.
  template <typename Page>
  class Hints {
   public:
    explicit Hints(unsigned shift) : shift_(shift), slots_(kSlots) {}

    template <typename Load>
    std::shared_ptr<const Page> get(std::uint64_t position, const Load& load) {
      Slot& slot = slots_[(position >> shift_) % kSlots];
      if (position - slot.begin < slot.size) {
        if (std::shared_ptr<const Page> page = slot.page.lock()) return page;
      }
      std::shared_ptr<const Page> page = load();
      slot = {page->ref.begin[0], page->ref.extent(0), page};
      return page;
    }

   private:
    static constexpr std::size_t kSlots = 1024;
    struct Slot {
      std::uint64_t begin = 0;
      std::uint64_t size = 0;
      std::weak_ptr<const Page> page;
    };
    unsigned shift_;
    std::vector<Slot> slots_;
  };

  /// A range of the text, and where in the output it goes.
  struct Request {
    TextPosition begin;
    TextPosition end;
    bool reversed;
    std::uint64_t at;

    [[nodiscard]] std::uint64_t size() const { return end - begin; }
    [[nodiscard]] Request part(TextPosition from, TextPosition to) const {
      return {from, to, reversed, at + (reversed ? end - to : from - begin)};
    }
  };
  std::shared_ptr<const FactorPage> factor_page(TextPosition position);
  RuleText& rules();
  void fill(Request request, unsigned depth);
  void fill_from_factors(const Request& request, unsigned depth);
  void fill_from_literals(std::uint64_t literal, const Request& request);

  PageReader& pages_;
  const symbols::Alphabet alphabet_;
  const std::uint64_t size_;
  const TextPosition rules_end_;
  std::shared_ptr<RuleText> rules_;
  Hints<FactorPage> factor_pages_{15};
  Hints<LiteralPage> literal_pages_{16};
  std::shared_ptr<const LiteralPage> literal_page_;
  symbols::PackedBuffer kept_buffer_;

  // The read under way.
  std::uint8_t* out_ = nullptr;
  TextPosition out_start_;
  std::uint64_t work_ = 0;
};

}  // namespace slpack::archive
