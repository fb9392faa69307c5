#pragma once

#include <atomic>
#include <string>

#include "slpack/error.hpp"
#include "storage/file.hpp"

namespace slpack::storage {

/// What all kinds of scratch file have in common. They only grow.
class ScratchFile : public File {
 public:
  explicit ScratchFile(const std::string& folder) : name_("scratch folder " + folder) {}

  [[nodiscard]] const std::string& name() const final { return name_; }
  [[nodiscard]] std::optional<std::uint64_t> size() final { return size_.load(); }

  std::size_t read(MutableBytes into) final {
    into = into.first(std::min<std::uint64_t>(into.size(), size_ - next_read_.value));
    read_at(next_read_, into);
    next_read_ += into.size();
    return into.size();
  }
  void write(Bytes bytes) final {
    write_at(next_write_, bytes);
    next_write_ += bytes.size();
  }
  void truncate(std::uint64_t /*size*/) final { throw Error(name_, "a scratch file cannot be cut"); }
  /// A file without a name cannot be found after a crash, so there is nothing to make durable.
  void sync() final {}

 protected:
  void check_readable(FileOffset at, std::uint64_t count) const {
    const std::uint64_t size = size_;
    if (count != 0 && (at.value > size || count > size - at.value))
      throw Error(name_, "a scratch file ends before byte " + std::to_string(at.value + count));
  }
  void note_written(FileOffset end) {
    for (std::uint64_t size = size_; size < end.value && !size_.compare_exchange_weak(size, end.value);) {
    }
  }

 private:
  std::string name_;
  std::atomic<std::uint64_t> size_ = 0;
  FileOffset next_read_;
  FileOffset next_write_;
};

}  // namespace slpack::storage
