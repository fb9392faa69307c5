#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <utility>

#include "archive/container/page_reader.hpp"

namespace slpack::archive {

/// One thread's pins on the pages of a table that it has used lately, by position. Using such a page again
/// goes through no directory, and writes to nothing that other threads read.
template <typename Page>
class PagePins {
  struct PinnedPage {
    std::uint64_t begin = 0;
    std::uint64_t size = 0;
    Pinned<Page> page;
    unsigned uses = 0;

    [[nodiscard]] bool covers(std::uint64_t position) const { return position - begin < size; }
  };

 public:
  /// Keeps a page pinned. The PagePins must outlive it.
  class Use {
   public:
    Use() = default;
    explicit Use(PinnedPage& entry) : entry_(&entry), page_(&*entry.page) { ++entry.uses; }
    Use(Use&& other) noexcept : entry_(std::exchange(other.entry_, nullptr)), page_(other.page_) {}
    Use& operator=(Use&& other) noexcept {
      std::swap(entry_, other.entry_);
      std::swap(page_, other.page_);
      return *this;
    }
    ~Use() {
      if (entry_ != nullptr) --entry_->uses;
    }

    explicit operator bool() const { return entry_ != nullptr; }
    const Page& operator*() const { return *page_; }
    const Page* operator->() const { return page_; }

   private:
    PinnedPage* entry_ = nullptr;
    const Page* page_ = nullptr;
  };

  /// Positions count along `extent`.
  PagePins(typename Page::Extent extent, const PageReader& pages) : extent_(extent), pages_(pages) {
    forget_hints();
  }
  PagePins(const PagePins&) = delete;
  PagePins& operator=(const PagePins&) = delete;

  /// The page that holds `position`, which `load` gives unless it is pinned.
  template <typename Load>
  Use get(std::uint64_t position, const Load& load) {
    PinnedPage*& wide = wide_[(position >> kWideBits) % kHints];
    PinnedPage*& narrow = narrow_[(position >> kNarrowBits) % kHints];
    if (PinnedPage& entry = wide->covers(position) ? *wide : *narrow; entry.covers(position))
      return Use(entry);
    const auto found = by_end_.upper_bound(position);
    PinnedPage& entry =
        found != by_end_.end() && found->second.covers(position) ? found->second : add(load());
    // Two pages that meet in a wide hint would otherwise drive each other out.
    narrow = &entry;
    if (entry.size >> kWideBits != 0) wide = &entry;
    return Use(entry);
  }

 private:
  // A page of new text holds thousands of positions, and a page of long copies millions, so there are hints
  // for 2^15 positions each and hints for 2^21.
  static constexpr unsigned kNarrowBits = 15;
  static constexpr unsigned kWideBits = 21;
  static constexpr std::size_t kHints = 2048;

  PinnedPage& add(Pinned<Page> page) {
    // A text has factors and literals.
    if (pinned_bytes_ > pages_.pin_allowance() / 2) {
      std::erase_if(by_end_, [](const auto& pair) { return pair.second.uses == 0; });
      forget_hints();
      pinned_bytes_ = 0;
    }
    pinned_bytes_ += page->memory() + sizeof(Page);
    const auto& ref = page->ref;
    return by_end_
        .try_emplace(ref.end(extent_), PinnedPage{ref.begin(extent_), ref.extent(extent_), std::move(page)})
        .first->second;
  }

  void forget_hints() {
    wide_.fill(&none_);
    narrow_.fill(&none_);
  }

  const typename Page::Extent extent_;
  const PageReader& pages_;
  std::uint64_t pinned_bytes_ = 0;
  std::map<std::uint64_t, PinnedPage> by_end_;
  PinnedPage none_;
  std::array<PinnedPage*, kHints> wide_;
  std::array<PinnedPage*, kHints> narrow_;
};

}  // namespace slpack::archive
