#pragma once

#include <memory>

#include "storage/file.hpp"

namespace slpack::io {

/// Packs bytes on their way to a file, as one gzip member or as BGZF blocks.
class Deflater {
 public:
  static constexpr std::uint64_t kMemory = kMiB;

  explicit Deflater(bool bgzf);
  ~Deflater();

  void write(Bytes bytes, storage::File& file);
  /// Ends the file's stream. The next write starts another.
  void finish(storage::File& file);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace slpack::io
