#pragma once

#include <array>
#include <cstdint>
#include <memory>

namespace slpack::archive {

/// Finds a page in a PageReader's cache by a position in it, without going through the directories. It keeps
/// no page alive. For one thread.
template <typename Page>
class PageHints {
 public:
  /// Positions count along `extent`.
  explicit PageHints(typename Page::Extent extent) : extent_(extent) {}

  /// The page that holds `position`, which `load` gives if no hint does.
  template <typename Load>
  std::shared_ptr<const Page> get(std::uint64_t position, const Load& load) {
    Hint& wide = wide_[(position >> kWideBits) % kSlots];
    Hint& narrow = narrow_[(position >> kNarrowBits) % kSlots];
    if (const Hint& hint = wide.covers(position) ? wide : narrow; hint.covers(position)) {
      if (std::shared_ptr<const Page> page = hint.page.lock()) return page;
    }
    std::shared_ptr<const Page> page = load();
    const Hint hint{page->ref.begin(extent_), page->ref.extent(extent_), page};
    // Two pages that meet in a wide slot would otherwise drive each other out.
    narrow = hint;
    if (hint.size >> kWideBits != 0) wide = hint;
    return page;
  }

 private:
  // A page of new text holds thousands of positions, and a page of long copies millions, so there are slots
  // for 2^16 positions each and slots for 2^21.
  static constexpr unsigned kNarrowBits = 16;
  static constexpr unsigned kWideBits = 21;
  static constexpr std::size_t kSlots = 1024;

  struct Hint {
    std::uint64_t begin = 0;
    std::uint64_t size = 0;
    std::weak_ptr<const Page> page;

    [[nodiscard]] bool covers(std::uint64_t position) const { return position - begin < size; }
  };

  typename Page::Extent extent_;
  std::array<Hint, kSlots> wide_;
  std::array<Hint, kSlots> narrow_;
};

}  // namespace slpack::archive
