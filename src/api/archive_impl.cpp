#include "api/archive_impl.hpp"

#include <fmt/format.h>

#include "slpack/error.hpp"

namespace slpack {

using archive::PlacedSample;
using archive::SampleExtent;

std::optional<PlacedSample> Archive::Impl::look_up_sample(archive::Cursor& cursor,
                                                          std::string_view name) const {
  if (name.empty() && cursor.samples.total(SampleExtent::kSamples) == 1)
    return cursor.sample_at(SampleExtent::kSamples, 0);
  return names().look_up_sample(cursor, name);
}

PlacedSample Archive::Impl::find_sample(archive::Cursor& cursor, std::string_view name) const {
  if (!name.empty()) return names().find_sample(cursor, name);
  if (std::optional<PlacedSample> sample = look_up_sample(cursor, name)) return *std::move(sample);
  throw NotFound(file.archive().name(), fmt::format("has {} samples, so one must be named",
                                                    cursor.samples.total(SampleExtent::kSamples)));
}

archive::RecordFinder Archive::Impl::records_of(archive::Cursor& cursor, std::string_view sample) const {
  return {cursor, names(), sample.empty() ? std::nullopt : std::optional(find_sample(cursor, sample))};
}

PlacedSample Archive::Impl::place(archive::Cursor& cursor, const Sample& sample) const {
  if (sample.number < cursor.samples.total(SampleExtent::kSamples)) {
    PlacedSample placed = cursor.sample_at(SampleExtent::kSamples, sample.number);
    if (placed.name == sample.name) return placed;
  }
  throw NotFound(file.archive().name(), fmt::format("has no sample '{}' at {}", sample.name, sample.number));
}

}  // namespace slpack
