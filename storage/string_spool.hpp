#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "storage/paged_array.hpp"

namespace slpack::storage {

/// Strings one after another, in a paged array. For one thread.
class StringSpool {
 public:
  explicit StringSpool(Workspace& workspace) : bytes_(workspace) {}

  /// The place of the next string to be added.
  [[nodiscard]] std::uint64_t end() const { return bytes_.size(); }

  void clear() { bytes_.clear(); }

  void add(std::string_view text) {
    for (std::uint64_t size = text.size();; size >>= 7) {
      bytes_.push_back(static_cast<char>(size < 0x80 ? size : size | 0x80));
      if (size < 0x80) break;
    }
    bytes_.append(text);
  }

  /// The string at `place`, which moves on to the next.
  std::string read(std::uint64_t& place) {
    std::uint64_t size = 0;
    for (unsigned shift = 0;; shift += 7) {
      const auto byte = static_cast<std::uint8_t>(bytes_.get(place++));
      size |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    std::string text(size, '\0');
    bytes_.read(place, text);
    place += size;
    return text;
  }

 private:
  PagedArray<char> bytes_;
};

}  // namespace slpack::storage
