#include "archive/read/outline.hpp"

#include <algorithm>

#include "archive/container/totals.hpp"

namespace slpack::archive {
namespace {

/// A copy is judged with the others of its group.
constexpr std::size_t kCopiesInGroup = 64;

Outliner::Criteria with_whole_bytes(Outliner::Criteria criteria) {
  criteria.margin = divide_up(criteria.margin, 4) * 4;
  return criteria;
}

}  // namespace

Outliner::Outliner(Readers& readers, symbols::Alphabet alphabet, const Criteria& criteria)
    : readers_(readers),
      alphabet_(alphabet),
      criteria_(with_whole_bytes(criteria)),
      size_{readers[0].text(alphabet).size()} {
  const bool has_proteins = protein_residues(readers[0].pages.container().trailer()) != 0;
  if (alphabet == symbols::Alphabet::kBases || !has_proteins) kind_end_ = size_;
}

bool Outliner::next(unsigned worker, Outline& outline) {
  if (finished_ || size_.value == 0) return false;
  outline.passages.clear();
  outline.long_copies.clear();
  outline.all_copies.clear();
  symbols_ = 0;
  for (; has_copy(worker); ++next_copy_) {
    const Copy& copy = copies_[next_copy_];
    if (std::max(outline.long_copies.size(), outline.all_copies.size()) == Outline::kItems) return true;
    if (is_long(next_copy_)) {
      if (!cover(worker, copy.target, follows_copy_, outline)) return true;
      outline.long_copies.push_back(copy);
      covered_ = copy.end();
      follows_copy_ = true;
    } else if (copy.target - std::min(copy.target, covered_) >= criteria_.symbols) {
      cover(worker, copy.target, false, outline);
      return true;
    }
    if (criteria_.lists_all_copies) outline.all_copies.push_back(copy);
  }
  finished_ = cover(worker, size_, follows_copy_, outline);
  return true;
}

bool Outliner::has_copy(unsigned worker) {
  while (next_copy_ == copies_.size() && listed_ < size_) {
    copies_.clear();
    next_copy_ = 0;
    listed_ = readers_[worker].text(alphabet_).list_copies(listed_, copies_);
    group_lengths_.assign(divide_up(copies_.size(), kCopiesInGroup), 0);
    for (std::size_t i = 0; i < copies_.size(); ++i) group_lengths_[i / kCopiesInGroup] += copies_[i].length;
  }
  return next_copy_ != copies_.size();
}

bool Outliner::is_long(std::size_t copy) const {
  if (copies_[copy].length < criteria_.shortest) return false;
  const std::size_t first = copy - copy % kCopiesInGroup;
  const std::size_t count = std::min(kCopiesInGroup, copies_.size() - first);
  // A copy as long as a whole dense group is worth sparing wherever it lies.
  if (copies_[copy].length >= kCopiesInGroup * criteria_.sparse) return true;
  const std::uint64_t span = copies_[first + count - 1].end() - copies_[first].target;
  if (span < count * criteria_.sparse) return false;
  if (!criteria_.needs_few_literals) return true;
  return group_lengths_[copy / kCopiesInGroup] > span - group_lengths_[copy / kCopiesInGroup];
}

void Outliner::find_kind(unsigned worker) {
  for (; next_sample_ < readers_[worker].samples.total(SampleExtent::kSamples); ++next_sample_) {
    const PlacedSample sample = readers_[worker].sample_at(SampleExtent::kSamples, next_sample_);
    if (byte_symbols_of(sample) == 0) continue;
    if (kind_end_ > covered_ && sample.is_protein != is_protein_) return;
    is_protein_ = sample.is_protein;
    kind_end_ += byte_symbols_of(sample);
  }
  require(kind_end_ == size_, "the samples disagree with the layout");
}

bool Outliner::cover(unsigned worker, TextPosition stop, bool even_if_empty, Outline& outline) {
  if (covered_ == stop && !even_if_empty) return true;
  if (symbols_ >= criteria_.symbols) return false;
  if (kind_end_ <= covered_ && kind_end_ < size_) find_kind(worker);
  const TextPosition end = std::min({stop, kind_end_, covered_ + (criteria_.symbols - symbols_)});
  const TextPosition start = covered_ - std::min(criteria_.margin, covered_.value / 4 * 4);
  const std::uint64_t size = end + std::min(criteria_.margin, size_ - end) - start;
  outline.passages.push_back({covered_, end, follows_copy_, {nullptr, start, size}, is_protein_});
  symbols_ += size + symbols::kBasesInWord;
  covered_ = end;
  follows_copy_ = false;
  return end == stop;
}

void Outliner::fill(unsigned worker, Outline& outline) {
  std::uint64_t bytes = 0;
  for (const Passage& passage : outline.passages)
    bytes += symbols::packed_size(alphabet_, passage.around.size);
  outline.packed.grow_to(bytes);
  std::uint8_t* at = outline.packed.data();
  TextReader& text = readers_[worker].text(alphabet_);
  for (Passage& passage : outline.passages) {
    if (passage.around.size > Snippet::kLongest) text.read(passage.around.start, passage.around.size, at);
    passage.around.packed = at;
    at += symbols::packed_size(alphabet_, passage.around.size);
  }
  if (outline.passages.empty()) return;
  text.start_snippets(outline.passages.back().around.end(), outline.packed.data());
  for (const Passage& passage : outline.passages) {
    const auto before = static_cast<std::uint64_t>(passage.around.packed - outline.packed.data());
    if (passage.around.size != 0 && passage.around.size <= Snippet::kLongest)
      text.add_snippet(passage.around.start, passage.around.size, symbols::in_symbols(alphabet_, 4 * before));
  }
  text.finish_snippets();
}

void Outliner::keep(const Outline& outline) {
  constexpr std::uint64_t kWorthKeeping = 4096;
  for (const Passage& passage : outline.passages) {
    if (passage.end - passage.begin >= kWorthKeeping) readers_.kept(alphabet_).add(passage.block(alphabet_));
  }
}

}  // namespace slpack::archive
