#pragma once

#include <memory>

#include "io/encoder.hpp"

namespace slpack::io {

/// Packs bytes on their way to a file, as one gzip member or as BGZF blocks.
class Deflater final : public Encoder {
 public:
  static constexpr std::uint64_t kMemory = kMiB;

  explicit Deflater(bool bgzf);
  ~Deflater() override;

  void write(Bytes bytes, storage::File& file) override;
  void finish(storage::File& file) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace slpack::io
