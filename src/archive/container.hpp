#pragma once

#include <string>

#include "archive/format.hpp"
#include "storage/file.hpp"

namespace slpack::archive {

/// An archive as it stood when it was opened: its trailer, and checked reads of its pages. Safe to share
/// between threads. The file must outlive it.
class Container {
 public:
  /// `name` is for messages.
  Container(storage::File& file, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Trailer& trailer() const { return trailer_; }
  [[nodiscard]] std::uint64_t total(Table table, unsigned key = key::kFirst) const {
    return trailer_[table].totals()[key];
  }
  /// Where the archive ends. An interrupted append may have left bytes after that.
  [[nodiscard]] FileOffset end() const { return end_; }
  [[nodiscard]] std::uint64_t trailer_size() const { return trailer_size_; }

  /// The body of a page, in `buffer`. Throws Malformed if it fails its checksum.
  Bytes read(const PageRef& page, ByteVector& buffer) const;

 private:
  void find_end();
  void read_trailer();

  storage::File& file_;
  std::string name_;
  FileOffset end_;
  std::uint64_t trailer_size_ = 0;
  Trailer trailer_;
};

}  // namespace slpack::archive
