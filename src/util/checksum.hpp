#pragma once

#include <cstdint>
#include <memory>

#include "util/units.hpp"

struct XXH3_state_s;

namespace slpack {

/// XXH3-64.
std::uint64_t checksum_of(Bytes bytes, std::uint64_t seed = 0);

/// XXH3-64 of bytes that come in parts.
class RunningChecksum {
 public:
  RunningChecksum();

  void add(Bytes bytes);
  /// The checksum of all that was added since the last call.
  std::uint64_t finish();

 private:
  struct FreeState {
    void operator()(XXH3_state_s* state) const;
  };
  std::unique_ptr<XXH3_state_s, FreeState> state_;
};

}  // namespace slpack
