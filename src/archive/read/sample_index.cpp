#include "archive/read/sample_index.hpp"

#include <algorithm>
#include <limits>

namespace slpack::archive {
namespace {

std::uint32_t short_hash_of(std::string_view name) {
  return static_cast<std::uint32_t>(NamePage::hash_of(name));
}

}  // namespace

SampleIndex::SampleIndex(Cursor& cursor, storage::MemoryBudget* budget) : cursor_(cursor) {
  if (budget != nullptr) memory_.emplace(*budget);
}

std::optional<PlacedSample> SampleIndex::find(std::string_view name) {
  if (++look_ups_ == 2) try_to_build();
  if (by_hash_.empty()) return scan(name);
  const std::uint32_t hash = short_hash_of(name);
  for (auto entry = std::ranges::lower_bound(by_hash_, std::pair(hash, std::uint32_t{0}));
       entry != by_hash_.end() && entry->first == hash; ++entry) {
    PlacedSample sample = cursor_.sample_at(SampleExtent::kSamples, entry->second);
    if (sample.name == name) return sample;
  }
  return std::nullopt;
}

void SampleIndex::try_to_build() {
  const std::uint64_t count = cursor_.samples.total(SampleExtent::kSamples);
  if (!memory_ || count > std::numeric_limits<std::uint32_t>::max() ||
      !memory_->try_grow(count * sizeof(by_hash_[0])))
    return;
  by_hash_.reserve(count);
  cursor_.for_each_sample([&](const PlacedSample& sample) {
    by_hash_.emplace_back(short_hash_of(sample.name), static_cast<std::uint32_t>(sample.index()));
  });
  std::ranges::sort(by_hash_);
}

std::optional<PlacedSample> SampleIndex::scan(std::string_view name) {
  const std::uint64_t count = cursor_.samples.total(SampleExtent::kSamples);
  for (std::uint64_t step = 0; step < count; ++step) {
    const std::uint64_t index = (last_found_ + step) % count;
    const SamplePage& page = *cursor_.samples.page(SampleExtent::kSamples, index);
    if (const PlacedSample& sample = page.sample_at(SampleExtent::kSamples, index); sample.name == name) {
      last_found_ = index;
      return sample;
    }
  }
  return std::nullopt;
}

}  // namespace slpack::archive
