#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "archive/container/format.hpp"
#include "slpack/error.hpp"
#include "storage/buffer_pool.hpp"
#include "storage/file.hpp"

namespace slpack::archive {

class RuleText;

/// A text's rules, while any reader has them loaded.
struct SharedRules {
  std::mutex mutex;
  std::weak_ptr<RuleText> text;
};

/// An archive as it stood when it was opened: its trailer, and checked reads of its pages. Safe to share
/// between threads. The file must outlive it.
class Container {
 public:
  /// `name` is for messages. With an `end`, it is the archive as it stood when it ended there.
  Container(storage::File& file, std::string name, std::optional<FileOffset> end = std::nullopt);

  /// Whether a sound trailer is found from `end`, whatever the header says.
  static bool has_trailer(storage::File& file, FileOffset end);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Trailer& trailer() const { return ending_.trailer; }
  [[nodiscard]] unsigned version() const { return version_; }
  template <typename Extent>
  [[nodiscard]] std::uint64_t total(TableOf<Extent> table, Extent extent) const {
    return ending_.trailer.total(table, extent);
  }
  /// Where the archive ends. An interrupted append may have left bytes after that.
  [[nodiscard]] FileOffset end() const { return end_; }
  /// Only padding and parity follow it.
  [[nodiscard]] FileOffset footer_end() const { return ending_.footer_end; }
  /// Of the last parity block, or 0 for none.
  [[nodiscard]] unsigned parity_percent() const { return ending_.parity_percent; }

  [[nodiscard]] storage::File& file() const { return file_; }

  /// By their offsets. All callers name one pool, which must outlive the container.
  [[nodiscard]] storage::PageSet& decoded_pages(storage::BufferPool& pool) const;

  /// How many PageReaders there are on it.
  [[nodiscard]] std::atomic<std::uint64_t>& readers() const { return readers_; }

  [[nodiscard]] SharedRules& shared_rules(symbols::Alphabet alphabet) const {
    return shared_rules_[symbols::index_of(alphabet)];
  }

  /// Runs `work`, and reports the damage that it meets as this archive's.
  template <typename Work>
  auto guard(const Work& work) const {
    try {
      return work();
    } catch (const Malformed& fault) {
      throw DamagedArchive(name_, fault.what());
    }
  }

  /// The body of a page, in `buffer`. Throws Malformed if it fails its checksum.
  Bytes read(const PageRef& page, ByteVector& buffer) const;

 private:
  struct Ending {
    Trailer trailer;
    FileOffset footer_end;
    unsigned parity_percent = 0;
  };

  void find_end();
  static Ending read_ending(storage::File& file, FileOffset end);

  storage::File& file_;
  std::string name_;
  unsigned version_ = 0;
  FileOffset end_;
  Ending ending_;
  mutable std::once_flag has_decoded_pages_;
  mutable std::optional<storage::PageSet> decoded_pages_;
  mutable std::atomic<std::uint64_t> readers_ = 0;
  mutable std::array<SharedRules, 2> shared_rules_;
};

}  // namespace slpack::archive
