#pragma once

#include <optional>
#include <string>

#include "storage/paged_array.hpp"
#include "storage/string_spool.hpp"

namespace slpack::archive {

/// Finds a name that occurs twice among any number, in bounded memory and without random access to scratch.
class RepeatedNames {
 public:
  explicit RepeatedNames(storage::Workspace& workspace);

  void add(std::string_view name);
  /// One of the repeated names, if there is any. Forgets all of them.
  std::optional<std::string> finish();

 private:
  std::optional<std::string> find();
  std::optional<std::string> repeated_with_hash(std::uint64_t hash);

  storage::Workspace& workspace_;
  storage::Reservation memory_;
  storage::PagedArray<std::uint64_t> hashes_;
  storage::StringSpool names_;
  /// While each name comes after the last, as numbered names do, none is repeated.
  std::string last_;
  bool ascends_ = true;
};

}  // namespace slpack::archive
