#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "storage/paged_table.hpp"
#include "storage/string_spool.hpp"
#include "util/checksum.hpp"

namespace slpack::storage {

/// Strings by strings, in paged arrays. Keys are compared whole. For one thread.
class StringMap {
 public:
  explicit StringMap(Workspace& workspace) : places_(workspace), texts_(workspace) {}

  [[nodiscard]] std::optional<std::string> find(std::string_view key) {
    std::uint64_t number = 0;
    return find(key, checksum_of(bytes_of(key)), number);
  }

  /// Adds a key, unless it is there. Then it returns the value that it has.
  std::optional<std::string> add(std::string_view key, std::string_view value = {}) {
    const std::uint64_t hash = checksum_of(bytes_of(key));
    std::uint64_t number = 0;
    if (std::optional<std::string> known = find(key, hash, number)) return known;
    places_.insert({hash, number, texts_.end(), true});
    texts_.add(key);
    texts_.add(value);
    return std::nullopt;
  }

 private:
  /// Moves `number` past the other keys with this hash.
  std::optional<std::string> find(std::string_view key, std::uint64_t hash, std::uint64_t& number) {
    for (auto known = places_.find({hash, 0}); !known.empty(); known = places_.find({hash, ++number})) {
      if (texts_.read(known.value) == key) return texts_.read(known.value);
    }
    return std::nullopt;
  }

  /// By a key's hash and its number among those with that hash: its place in `texts_`, where its value
  /// follows it.
  PagedTable<KeyedEntry<std::uint64_t>> places_;
  StringSpool texts_;
};

}  // namespace slpack::storage
