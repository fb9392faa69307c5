#include "storage/eviction_log.hpp"

#include <algorithm>
#include <bit>

namespace slpack::storage {

EvictionLog::EvictionLog(std::uint64_t most_bytes, std::uint64_t entry_bytes)
    : entry_bytes_(entry_bytes), sampling_(std::bit_ceil(2 * (most_bytes / entry_bytes) / kDepartures + 1)) {}

EvictionLog::Departure* EvictionLog::place_of(std::uint64_t key) {
  std::uint64_t hash = (key + 1) * 0x9E3779B97F4A7C15;
  hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93;
  return ((hash >> 20) & (sampling_ - 1)) == 0 ? &departures_[(hash >> 52) % kDepartures] : nullptr;
}

void EvictionLog::evicted(std::uint64_t key) {
  ++evictions_;
  if (Departure* place = place_of(key)) *place = {key, evictions_};
}

void EvictionLog::missed(std::uint64_t key, double seconds) {
  seconds_missed_ += seconds;
  Departure* place = place_of(key);
  if (place == nullptr || place->time == 0 || place->key != key) return;
  const std::uint64_t lacking = (evictions_ - place->time + 1) * entry_bytes_;
  savings_[std::min<std::size_t>(std::bit_width(lacking - 1), savings_.size() - 1)] +=
      seconds * static_cast<double>(sampling_);
  *place = {};
}

double EvictionLog::gain(std::uint64_t step, std::uint64_t reach) const {
  double saved = 0;
  double best = 0;
  for (std::size_t i = 0; i < savings_.size() && (std::uint64_t{1} << i) / 2 < reach; ++i) {
    saved += savings_[i];
    best = std::max(best, saved / static_cast<double>(std::max(step, std::uint64_t{1} << i)));
  }
  return best;
}

void EvictionLog::fade(double factor) {
  for (double& seconds : savings_) seconds *= factor;
}

}  // namespace slpack::storage
