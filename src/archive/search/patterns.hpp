#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "storage/paged_array.hpp"
#include "storage/string_spool.hpp"
#include "text/fasta/characters.hpp"

namespace slpack::search {

/// Whether all its characters could be on a sequence line.
inline bool is_residues(std::string_view pattern) {
  return std::ranges::all_of(bytes_of(pattern), fasta::is_residue);
}

/// Any number of patterns, each with its count of hits.
class Patterns {
 public:
  static constexpr std::uint64_t kMaxLength = 256 * kKiB;
  static constexpr std::uint64_t kMaxCount = std::uint64_t{1} << 31;

  explicit Patterns(storage::Workspace& workspace) : texts_(workspace), entries_(workspace) {}

  [[nodiscard]] std::uint64_t size() const { return entries_.size(); }
  /// An empty `name` takes the letters.
  void add(std::string_view name, std::string_view letters);

  std::string letters(std::uint64_t index);
  std::string name(std::uint64_t index);
  std::uint64_t length(std::uint64_t index) { return entries_.view(index).length; }
  std::uint64_t& hits(std::uint64_t index) { return entries_.edit(index).hits; }

 private:
  struct PatternEntry {
    std::uint64_t letters;
    std::uint64_t name;
    std::uint64_t length;
    std::uint64_t hits;
  };
  storage::StringSpool texts_;
  storage::PagedArray<PatternEntry> entries_;
};

}  // namespace slpack::search
