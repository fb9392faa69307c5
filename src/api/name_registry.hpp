#pragma once

#include <string>

#include "archive/container.hpp"
#include "storage/paged_array.hpp"
#include "storage/string_spool.hpp"

namespace slpack::api {

/// Refuses two samples with one name, or that would be restored to one file.
class NameRegistry {
 public:
  /// For at most `samples` samples.
  NameRegistry(storage::Workspace& workspace, std::uint64_t samples);

  /// `origin` says where the sample comes from, in an error. Its file has one of the two names given.
  void add(const std::string& origin, const std::string& name, const std::string& file_name,
           const std::string& other_file_name);

  void add_samples_of(const archive::Container& container);

 private:
  struct Slot {
    std::uint64_t hash;
    /// One more than the place of the key in the spool, where its origin follows it. 0 for an empty slot.
    std::uint64_t place;
  };
  void add_key(const std::string& origin, const std::string& key);

  storage::Workspace& workspace_;
  storage::PagedArray<Slot> slots_;
  storage::StringSpool keys_;
};

}  // namespace slpack::api
