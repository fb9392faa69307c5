#include "archive/regions/hit_finder.hpp"

#include "util/ascii.hpp"

namespace slpack::archive {

std::optional<PlacedSample> HitFinder::sample_of(const HitColumns& hit) {
  if (auto sample = records_.sample_named(hit.sample)) return sample;
  std::string name = unescaped(hit.sample);
  if (auto sample = name != hit.sample ? records_.sample_named(name) : std::nullopt) return sample;
  const std::string_view trimmed = ascii::trim(hit.sample);
  return trimmed != hit.sample ? records_.sample_named(unescaped(trimmed)) : std::nullopt;
}

std::optional<HitFinder::Target> HitFinder::target_of(const BedLine& line, const PlacedSample& sample) {
  for (std::string name : {line.record, unescaped(line.record)}) {
    if (!has_records(sample) && name == ascii::trim(sample.name)) name = sample.name;
    if (last_ && last_->name == name && last_->record.sample == sample.name) return last_;
    if (const std::optional<Record> record = records_.find_in(name, sample)) {
      last_ =
          Target{name, *record, has_records(*record) && records_.find_from(name, record->number + 1, sample),
                 records_.is_in_several_samples(name)};
      return last_;
    }
  }
  return std::nullopt;
}

Record HitFinder::record_of(const BedLine& line, const Target& target, const PlacedSample& sample) {
  if (!target.has_namesake) return target.record;
  if (!namesakes_) namesakes_.emplace(cursor_, records_, options_);
  return namesakes_->choose(line, target.name, sample);
}

}  // namespace slpack::archive
