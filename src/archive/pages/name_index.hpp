#pragma once

// For each layout page that starts records, a small page that says which names it cannot hold. A lookup reads
// these, and then only the layout pages that they do not rule out.

#include <string>
#include <string_view>
#include <vector>

#include "archive/container/page_reader.hpp"

namespace slpack::archive {

/// The first word of a header, which starts with '>'.
std::string_view record_name(std::string_view header);

/// A page's filter holds its names less their last few bytes, as many as still tell it from the earlier
/// pages. So names that come in families, such as a sample's numbered contigs, cost a key for each family.
class NameIndexWriter {
 public:
  /// With `best`, the first names have no filter, since reading them all is quick enough.
  explicit NameIndexWriter(bool best = false);

  void add(std::string_view name);
  void close_page(Outbox& out);

 private:
  static constexpr std::size_t kMostDropped = 32;

  struct NameKeys {
    std::size_t dropped = 0;
    /// Distinct.
    std::vector<std::uint64_t> hashes;
    /// An open hash table, at most half full, of 1 more than the places in `hashes`.
    std::vector<std::uint32_t> slots;

    /// The slot that has `hash`, or else the empty one where it belongs.
    [[nodiscard]] std::size_t slot_of(std::uint64_t hash) const;
    [[nodiscard]] bool has(std::uint64_t hash) const { return slots[slot_of(hash)] != 0; }
  };

  [[nodiscard]] std::string_view name(std::size_t i) const {
    return std::string_view(names_).substr(starts_[i], starts_[i + 1] - starts_[i]);
  }
  [[nodiscard]] NameKeys keys_without(std::size_t dropped) const;
  [[nodiscard]] NameKeys choose_keys() const;
  [[nodiscard]] bool tells_pages_apart(const NameKeys& keys, const NameKeys& whole) const;
  void keep_witnesses();

  std::string names_;
  std::vector<std::uint32_t> starts_{0};
  std::string least_;
  std::string greatest_;
  std::string previous_greatest_;
  std::uint64_t unfiltered_bytes_;
  /// Every `stride_`th name of the earlier pages, on which a filter is tried.
  std::vector<std::string> witnesses_;
  std::size_t witness_bytes_ = 0;
  std::uint64_t stride_ = 1;
  std::uint64_t earlier_names_ = 0;
};

class NamePage : public PageOfRows<NameExtent> {
 public:
  NamePage(const PageOf<NameExtent>& page, const Columns& columns);
  [[nodiscard]] std::size_t memory() const override {
    return least_.size() + greatest_.size() + filter_.size();
  }

  static std::uint64_t hash_of(std::string_view name);
  /// False only if no record of this page has the name.
  [[nodiscard]] bool may_hold(std::string_view name, std::uint64_t hash) const;

 private:
  std::string least_;
  std::string greatest_;
  ByteVector filter_;
  /// The filter holds the names without this many last bytes.
  std::uint64_t dropped_;
};

}  // namespace slpack::archive
