#include "util/checksum.hpp"

#include <xxhash.h>
#ifdef SLPACK_XXHASH_DISPATCHES
#include <xxh_x86dispatch.h>
#endif

#include <new>

namespace slpack {

std::uint64_t checksum_of(Bytes bytes, std::uint64_t seed) {
  // The library picks its vector code at the first call, with no lock of its own.
  [[maybe_unused]] static const std::uint64_t kDispatched = XXH3_64bits("", 0);
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

RunningChecksum::RunningChecksum() : state_(XXH3_createState()) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void RunningChecksum::add(Bytes bytes) { XXH3_64bits_update(state_.get(), bytes.data(), bytes.size()); }

std::uint64_t RunningChecksum::finish() {
  const std::uint64_t sum = XXH3_64bits_digest(state_.get());
  XXH3_64bits_reset(state_.get());
  return sum;
}

void RunningChecksum::FreeState::operator()(XXH3_state_s* state) const { XXH3_freeState(state); }

}  // namespace slpack
