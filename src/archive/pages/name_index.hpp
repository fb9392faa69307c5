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

class NameIndexWriter {
 public:
  void add(std::string_view name);
  void close_page(Outbox& out);

 private:
  std::vector<std::uint64_t> hashes_;
  std::string least_;
  std::string greatest_;
  std::string previous_greatest_;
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
};

}  // namespace slpack::archive
