#include "archive/regions/region_resolver.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/lookup/name_lookup.hpp"
#include "archive/lookup/records.hpp"
#include "archive/lookup/request_lists.hpp"

namespace slpack::archive {
namespace {

std::string suffix_of(const Interval& interval) {
  return fmt::format(":{}-{}", interval.begin + 1, interval.end);
}

}  // namespace

std::uint64_t WantedRegion::letters() const {
  std::uint64_t count = region && blocks.empty() ? region->end - region->begin : 0;
  for (const Interval& block : blocks) count += block.end - block.begin;
  return count;
}

RegionResolver::RegionResolver(Cursor& cursor, NameLookup& names, const ExtractRequest& request)
    : cursor_(cursor),
      request_(request),
      names_(names),
      records_(cursor, names, find_named_samples()),
      hits_(cursor, records_, {request.flank, request.circular}) {}

std::optional<PlacedSample> RegionResolver::find_named_samples() {
  std::optional<PlacedSample> sample;
  for (std::string& name : joined(request_.sample, request_.samples)) {
    sample = names_.find_sample(cursor_, name);
    if (sample_numbers_.insert(sample->number).second) samples_.push_back(std::move(name));
  }
  return samples_.size() == 1 ? sample : std::nullopt;
}

bool RegionResolver::names_a_record(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  return records_.has(text) || (colon != std::string_view::npos && records_.has(text.substr(0, colon)));
}

void RegionResolver::start(std::string_view text) {
  text_ = text;
  bed_.reset();
  has_more_ = true;
  samples_tried_ = 0;
  lacking_ = {};
}

void RegionResolver::start(BedLine line) {
  start(line.record);
  bed_ = std::move(line);
}

std::string RegionResolver::asked() const { return bed_ ? text_ + suffix_of(bed_->interval) : text_; }

std::optional<WantedRegion> RegionResolver::next() {
  if (!std::exchange(has_more_, false)) return std::nullopt;
  try {
    return resolve();
  } catch (const NotFound& error) {
    if (!request_.keep_going) throw;
    return WantedRegion{.label = bed_ && request_.bed_names && !bed_->name.empty() ? bed_->name : asked(),
                        .reverse = (bed_ && bed_->reverse) != request_.reverse_complement,
                        .warning = error.what()};
  }
}

std::optional<WantedRegion> RegionResolver::resolve() {
  if (bed_ && samples_tried_ == 0) {
    if (std::optional<WantedRegion> hit; resolve_hit(*bed_, hit)) return hit;
    if (std::string name = unescaped(text_); name != text_ && !records_.has(text_)) text_ = std::move(name);
  }
  if (!has_several_samples()) return by_name_alone();
  if (std::optional<WantedRegion> wanted = in_next_sample()) {
    has_more_ = true;
    return wanted;
  }
  if (lacking_.count() == samples_tried_) return by_name_alone();
  if (lacking_.count() != 0) incomplete_.add(fmt::format("{} (not in {})", asked(), lacking_.names()));
  return std::nullopt;
}

bool RegionResolver::resolve_hit(const BedLine& line, std::optional<WantedRegion>& wanted) {
  if (!line.hit) return false;
  const std::optional<PlacedSample> sample = hits_.sample_of(*line.hit);
  if (!sample) return false;
  const std::optional<HitFinder::Target> target = hits_.target_of(line, *sample);
  const bool is_wanted = samples_.empty() || sample_numbers_.contains(sample->number);
  if (!target || (!is_wanted && line.hit->may_be_thick_start)) {
    if (target || !line.hit->may_be_thick_start)
      columns_ignored_.add(fmt::format("{} ({})", asked(), sample->name));
    return false;
  }
  if (is_wanted) {
    text_ = target->name;
    wanted = labelled(region_for(hits_.record_of(line, *target, *sample), {}), {target->name},
                      has_several_samples() || (samples_.empty() && target->is_in_several_samples));
  } else {
    hits_elsewhere_.add(fmt::format("{} ({})", asked(), sample->name));
  }
  return true;
}

std::optional<WantedRegion> RegionResolver::in_next_sample() {
  const std::uint64_t count =
      request_.all_samples ? cursor_.samples.total(SampleExtent::kSamples) : samples_.size();
  while (samples_tried_ < count) {
    const PlacedSample sample = request_.all_samples
                                    ? cursor_.sample_at(SampleExtent::kSamples, samples_tried_)
                                    : names_.find_sample(cursor_, samples_[samples_tried_]);
    ++samples_tried_;
    if (std::optional<WantedRegion> wanted = in_sample(sample)) return wanted;
    lacking_.add(sample.name);
    if (request_.all_samples && lacking_.is_full()) skip_lacking(sample);
  }
  return std::nullopt;
}

void RegionResolver::skip_lacking(const PlacedSample& sample) {
  // Whichever names a sample has, the name in the text is one of these.
  const std::string least = parts_among([&](std::string_view name) { return name != text_; }).name;
  std::uint64_t next = records_.next_sample_with(least, sample);
  if (least != text_) next = std::min(next, records_.next_sample_with(text_, sample));
  lacking_.add_unshown(next - std::exchange(samples_tried_, next));
}

std::optional<WantedRegion> RegionResolver::in_sample(const PlacedSample& sample) {
  const RegionParts parts =
      parts_among([&](std::string_view name) { return records_.find_in(name, sample).has_value(); });
  if (std::optional<Record> record = records_.find_in(parts.name, sample)) {
    // The name means the record, in whichever samples have one.
    if (is_protein_file(*record) && records_.has_entry(parts.name)) return std::nullopt;
    return labelled(region_for(*std::move(record), parts), parts, true);
  }
  // A range alone is of the samples of bytes or proteins that were named, unless it is a chromosome such
  // as 1.
  if (bed_ || request_.all_samples || alphabet_of(sample) == symbols::Alphabet::kBases ||
      !parse_range(text_, request_.circular) || records_.has(text_))
    return std::nullopt;
  return labelled(region_in(records_.archive_name(), as_record(cursor_, sample), text_, request_.circular),
                  parts, true);
}

WantedRegion RegionResolver::by_name_alone() {
  if (!has_several_samples()) {
    const RegionParts parts =
        parts_among([&](std::string_view name) { return records_.find(name).has_value(); });
    return labelled(bed_ ? region_for(records_.get(text_), parts)
                         : find_region(records_, text_, parts, request_.circular),
                    parts, false);
  }
  const RegionParts parts = parts_among([&](std::string_view name) { return records_.has(name); });
  std::optional<Record> record = records_.find_qualified(parts.name);
  if (!record && records_.has(parts.name)) {
    throw NotFound(records_.archive_name(),
                   fmt::format("has no record '{}' in samples {}", parts.name, lacking_.names()));
  }
  return labelled(region_for(record ? *std::move(record) : records_.get(parts.name), parts), parts, false);
}

RegionParts RegionResolver::parts_among(const std::function<bool(std::string_view)>& is_name) {
  return bed_ ? RegionParts{text_} : split_region(records_.archive_name(), text_, is_name);
}

Region RegionResolver::region_for(Record record, const RegionParts& parts) const {
  return bed_ ? region_of(std::move(record), bed_->interval, request_.circular)
              : region_in(records_.archive_name(), std::move(record), parts.range(), request_.circular);
}

WantedRegion RegionResolver::labelled(const Region& region, const RegionParts& parts, bool shows_sample) {
  const Record& record = region.record;
  WantedRegion wanted{.reverse = (bed_ && bed_->reverse) != request_.reverse_complement};
  if (wanted.reverse && alphabet_of(record) != symbols::Alphabet::kBases) {
    throw BadRegion(records_.archive_name(), lack_of_other_strand(record));
  }
  std::string name = text_.substr(0, text_.size() - parts.suffix.size());
  const std::string at_sample = "@" + record.sample;
  bool has_sample_in_name = parts.name != record.name && parts.name.ends_with(at_sample);
  if (request_.full_header && has_records(record)) {
    const std::string header = header_at(cursor_, record.number);
    if (header.size() == kLongestHeader)
      wanted.warning = fmt::format("the header of {} is cut to 1 MiB", record.name);
    wanted.description = header.substr(std::min(record.name.size(), header.size()));
    shows_sample = shows_sample || (parts.name != record.name && parts.name != header);
    name = record.name;
    has_sample_in_name = false;
  }
  if (shows_sample || (request_.name_samples && !has_sample_in_name)) name += at_sample;
  const std::string place = name + place_in(wanted, region, parts);
  wanted.label = place;
  if (bed_ && request_.bed_names && !bed_->name.empty())
    wanted.label = bed_->name + (shows_sample || request_.name_samples ? at_sample : "");

  if (const bool is_empty = wanted.region && wanted.region->begin == wanted.region->end;
      is_empty || region.clipped) {
    if (has_several_samples()) {
      clipped_.add(fmt::format("{} (of {} letters)", place, record.length));
    } else {
      wanted.warning +=
          fmt::format("{}{} is {}: {} has {} letters, counted from 1", wanted.warning.empty() ? "" : "; ",
                      place, is_empty ? "empty" : "clipped", record.name, record.length);
      if (bed_ && bed_->hit && !is_empty && !request_.circular)
        wanted.warning += "; if the search was circular, add --circular";
    }
  }
  return wanted;
}

std::string RegionResolver::place_in(WantedRegion& wanted, Region region, const RegionParts& parts) {
  const Interval asked_for{region.begin, region.end};
  // Only BED can mean the place between two letters.
  const Flanks flanks = add_flanks(region, bed_ || region.begin != region.end ? request_.flank : 0);
  if (bed_ && !bed_->blocks.empty()) {
    // A flank that passes the start of a circular record moves everything on by one turn.
    const std::uint64_t turn = region.begin + flanks.before - asked_for.begin;
    wanted.blocks.push_back({region.begin, asked_for.begin + turn});
    for (const Interval& block : bed_->blocks) {
      wanted.blocks.push_back(
          {std::min(block.begin, asked_for.end) + turn, std::min(block.end, asked_for.end) + turn});
    }
    wanted.blocks.push_back({asked_for.end + turn, region.end});
  }
  const bool has_flanks = request_.flank != 0 && region.begin != region.end;
  const Interval shown = has_flanks ? Interval{region.begin, region.end} : bed_ ? bed_->interval : asked_for;
  wanted.region = std::move(region);
  if (has_flanks && std::min(flanks.before, flanks.after) < request_.flank) short_flanks_.add(asked());
  return has_flanks || bed_ ? suffix_of(shown) : std::string(parts.suffix);
}

std::vector<std::string> RegionResolver::summaries() const {
  std::vector<std::string> lines;
  const auto add = [&](const NameTally& tally, std::string_view what) {
    if (tally.count() != 0) lines.push_back(fmt::format("{}: {}", what, tally.names()));
  };
  add(incomplete_, "samples that have no record of the name are missing from the output");
  add(clipped_, "regions are clipped or empty, because their records end before them");
  add(short_flanks_, "flanks are shorter than was asked for, because their records have no more letters");
  add(hits_elsewhere_,
      "hits in samples that -s does not name are passed over; keep only six columns to use their positions");
  add(columns_ignored_,
      "the seventh column is ignored where its sample lacks the record, or -s names another");
  return lines;
}

}  // namespace slpack::archive
