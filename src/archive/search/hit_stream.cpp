#include "archive/search/hit_stream.hpp"

namespace slpack::search {

HitStream::HitStream(archive::Cursor& cursor, std::uint64_t memory, const HitRules& rules,
                     const SampleFilter& samples, const HitVisitor& visit)
    : workspace_(cursor.pages.workspace()),
      memory_(memory),
      rules_(rules),
      samples_(samples),
      visit_(visit),
      records_(cursor) {}

void HitStream::expect_disorder() {
  if (!sorter_ && (rules_.needs_order || rules_.max_hits != HitRules().max_hits))
    sorter_.emplace(workspace_, memory_);
}

void HitStream::start_pass(bool is_ordered) {
  is_ordered_ = is_ordered;
  in_pass_ = 0;
}

void HitStream::add_in_text(symbols::Alphabet alphabet, PatternMatch match) {
  if (!records_.move_to(alphabet, match.begin)) return;
  const RecordPlace place = records_.place();
  match.begin -= place.offset;
  if (match.begin + match.length <= place.length) add(place, match);
}

void HitStream::add(const RecordPlace& place, PatternMatch match) {
  if ((match.is_reverse() && rules_.forward_only) || !samples_.has(place.sample)) return;
  match.begin += place.offset;
  if (sorter_) {
    sorter_->add({place.sample, match.begin, std::uint64_t{match.variant} << 32 | match.length,
                  std::uint64_t{match.errors} << 32 | symbols::index_of(place.alphabet)});
  } else {
    emit(place.alphabet, match);
  }
  if (is_ordered_ && ++in_pass_ >= rules_.max_hits) throw Enough();
}

void HitStream::emit(symbols::Alphabet alphabet, PatternMatch match) {
  ++emitted_;
  require(records_.move_to(alphabet, match.begin), "a sample disagrees with the layout");
  match.begin -= records_.place().offset;
  visit_(records_, match);
}

std::uint64_t HitStream::finish() {
  if (!sorter_) return emitted_;
  sorter_->sort();
  const auto low = [](std::uint64_t word) { return static_cast<std::uint32_t>(word); };
  for (std::optional<storage::WideRecord> record; emitted_ < rules_.max_hits && (record = sorter_->next());) {
    const auto [sample, begin, which, how] = *record;
    emit(symbols::kAlphabets[low(how)], {begin, low(which), low(which >> 32), low(how >> 32)});
  }
  return emitted_;
}

}  // namespace slpack::search
