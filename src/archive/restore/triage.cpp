#include "archive/restore/triage.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace slpack::archive {
namespace {

constexpr std::uint64_t kMostInLine = 10;

struct CountingSink final : SampleSink {
  void deliver(const SamplePart& part) override {
    if (!part.is_last()) return;
    ++samples;
    bytes += part.sample.bytes;
  }

  std::uint64_t samples = 0;
  std::uint64_t bytes = 0;
};

}  // namespace

void Triage::check(SampleRange range) {
  std::uint64_t first = range.first;
  for (std::uint64_t at = first; at < range.end; ++at) {
    std::optional<PlacedSample> sample;
    attempt([&] { sample = archive_.borrow()->sample_at(SampleExtent::kSamples, at); });
    if (sample && sample->checksum) continue;
    decode({first, at});
    if (sample) {
      on_sound_({at, at + 1});
    } else {
      const auto page = archive_.borrow()->pages.find_readable(table::kSamples, SampleExtent::kSamples, at);
      const std::uint64_t end = std::min(range.end, page.end(SampleExtent::kSamples));
      add_hurt(fmt::format("numbers {} to {} (their names are lost)", at + 1, end));
      at = end - 1;
    }
    first = at + 1;
  }
  decode({first, range.end});
}

void Triage::attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const Malformed& fault) {
    if (cause_.empty()) cause_ = fault.what();
  }
}

/// Threads decode ahead, so a failure may belong to a later sample. The one that it stopped at is tried
/// alone.
void Triage::decode(SampleRange range) {
  while ((range.first += count_sound(range)) != range.end) {
    if (count_sound({range.first, range.first + 1}) == 0) {
      const std::string name = archive_.borrow()->sample_at(SampleExtent::kSamples, range.first).name;
      add_hurt(name);
    }
    ++range.first;
  }
}

std::uint64_t Triage::count_sound(SampleRange range) {
  if (range.first == range.end) return 0;
  CountingSink sink;
  attempt([&] { restore(archive_, {&range, 1}, sink, operation_.options().progress); });
  on_sound_({range.first, range.first + sink.samples});
  decoded_bytes_ += sink.bytes;
  return sink.samples;
}

void Triage::add_hurt(const std::string& name) {
  if (++hurt_ > kMostInLine) return operation_.warn("hurt sample: " + name);
  hurt_names_ += (hurt_ == 1 ? "" : ", ") + name;
}

void Triage::throw_if_damaged() const {
  if (cause_.empty()) return;
  if (hurt_ == 0) throw Malformed(cause_ + "; no sample failed its checksum");
  throw Malformed(cause_ + "; hurt samples: " + hurt_names_ +
                  (hurt_ > kMostInLine ? ", and those above" : ""));
}

}  // namespace slpack::archive
