#include "archive/parse/base_parser.hpp"

#include <algorithm>

#include "archive/parse/leads.hpp"
#include "archive/parse/round_lengths.hpp"

namespace slpack::parse {
namespace {

/// The end of a shorter copy than this is more likely chance than a variant.
constexpr std::uint64_t kShortestBeforeVariant = 12;
/// In bases. Diverged repeats give shorter matches.
constexpr std::int64_t kLongRepeat = 128;
/// A common variant is in more genomes than the index keeps. With these many bases on one side of it, a word
/// finds the genomes that have its neighbours too.
constexpr std::array<std::int64_t, 2> kLongFlanks = {128, 1024};

}  // namespace

BaseParser::BaseParser(grammar::Store& store, const grammar::Roots& history, storage::PageSet& spelled,
                       KmerIndex& index, const Settings::Parser& settings, bool best)
    : history_(store, history, spelled),
      index_(index),
      sampler_(settings.kmer, settings.sampling),
      chooser_(settings.diagonals),
      candidates_(settings.candidates),
      best_ratio_(best) {}

void BaseParser::index(const symbols::Block& block) {
  SeedStream seeds(sampler_, index_, block);
  while (const auto* seed = seeds.next(block.size)) {
    index_.find_and_add(seed->hash, {block.start + seed->at, seed->flipped});
  }
}

void BaseParser::index_variant(const symbols::Block& block, TextPosition at) {
  const std::optional<KmerSampler::Kmer> word = sampler_.word_across(block, at);
  if (word && index_.wants(word->hash))
    index_.find_and_add(word->hash, {at - sampler_.flank(), word->flipped});
}

void BaseParser::parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
                       std::vector<Copy>& copies) {
  block_ = block;
  pass_ = Pass::kParse;
  const EarlierText earlier{&history_, block.start};
  cover(earlier, hidden, copies);
  history_.keep(block, copies);
  if (best_ratio_) round_lengths(earlier, block, chooser_.aligner(), copies);
}

void BaseParser::draft(Epoch& epoch, unsigned number, const symbols::Block& block,
                       const symbols::HiddenBases& hidden) {
  block_ = block;
  pass_ = Pass::kDraft;
  log_ = &epoch.words_of(number);
  log_->clear(block.start);
  cover(epoch.text(history_, 0), hidden, draft_);
  history_.keep(block, draft_);
  epoch.show(number, block, trend());
}

void BaseParser::cover(const EarlierText& earlier, const symbols::HiddenBases& hidden,
                       std::vector<Copy>& copies) {
  chooser_.start(earlier, block_, hidden, copies);
  SeedStream seeds(sampler_, index_, block_, history_.is_on_disk() ? &history_ : nullptr);
  while (chooser_.open_choice()) {
    try_near_candidates(copies);
    // In a text so large that the index has thinned, the seeds beside a lone variant mostly lead to repeats,
    // and each of those costs a page.
    if (index_.thinning() == 1 || !chooser_.is_at_lone_variant()) try_seeds(seeds);
    if (!chooser_.has_candidate()) break;
    chooser_.take_best();
    if (!copies.empty()) history_.follow(copies.back());
  }
  chooser_.finish();
}

void BaseParser::revise(Epoch& epoch, unsigned number, std::vector<Copy>& copies) {
  pass_ = Pass::kRevise;
  const EarlierText earlier = epoch.text(history_, number);
  if (number == 0) {
    copies.swap(draft_);
  } else {
    trend() = epoch.trend_before(number);
    chooser_.start(earlier, block_, {}, copies);
    for (Leads leads(epoch, number, draft_); chooser_.open_choice();) {
      if (!leads.follows_draft(copies)) {
        try_near_candidates(copies);
      } else {
        leads.skip_to_lead(chooser_);
      }
      if (!leads.take_next(chooser_)) break;
    }
    drop_words_of_repeats(copies);
  }
  log_->sort_by_part(index_);
  if (best_ratio_) round_lengths(earlier, block_, chooser_.aligner(), copies);
}

/// The draft took for new what only repeats an earlier block of the epoch. The index needs those words once.
void BaseParser::drop_words_of_repeats(std::span<const Copy> copies) {
  std::span<const Copy> drafted = draft_;
  const std::span<const WordLog::Entry> entries = log_->entries();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Word word = log_->word_of(entries[i]);
    const TextPosition end = word.position + word.length;
    while (!copies.empty() && copies.front().end() < end) copies = copies.subspan(1);
    while (!drafted.empty() && drafted.front().end() <= word.position) drafted = drafted.subspan(1);
    if (copies.empty()) break;
    if (copies.front().target <= word.position && (drafted.empty() || end <= drafted.front().target))
      log_->drop(i);
  }
}

KmerIndex::KmerSites BaseParser::look_up(const Word& word) {
  if (pass_ == Pass::kParse) return index_.find_and_add(word.hash, {word.position, word.flipped});
  KmerIndex::KmerSites sites = index_.find(word.hash);
  if (pass_ == Pass::kDraft) {
    log_->find_and_add(word, candidates_, sites);
  } else {
    log_->add(word);
  }
  return sites;
}

void BaseParser::try_sites(std::int64_t at, const Word& word, const KmerIndex::KmerSites& sites) {
  for (const KmerIndex::KmerSite site : sites) chooser_.aligner().prefetch(at + word.diagonal_to(site));
  for (const KmerIndex::KmerSite site : sites) chooser_.try_place(at, word.diagonal_to(site));
}

std::optional<Word> BaseParser::word_across(const std::vector<Copy>& copies, std::uint64_t before,
                                            std::uint64_t after) const {
  if (copies.empty() || copies.back().length < kShortestBeforeVariant) return std::nullopt;
  const TextPosition from = copies.back().end();
  if (from < block_.start + before || from + after >= block_.end()) return std::nullopt;
  const auto length = static_cast<std::uint32_t>(before + 1 + after);
  const KmerSampler::Kmer kmer = KmerSampler::word_at(block_.packed, from - before - block_.start, length);
  if (!index_.wants(kmer.hash)) return std::nullopt;
  return Word{kmer.hash, from - before, length, kmer.flipped};
}

void BaseParser::try_near_candidates(const std::vector<Copy>& copies) {
  const auto try_word = [&](const std::optional<Word>& word) {
    if (word) try_sites(chooser_.covered(), *word, look_up(*word));
  };
  const unsigned flank = sampler_.flank();
  const std::optional<Word> variant = word_across(copies, flank, flank);
  if (variant) {
    index_.prefetch(variant->hash);
    if (pass_ == Pass::kDraft) log_->prefetch(variant->hash);
  }
  chooser_.try_recent_diagonals();
  try_word(variant);
  if (!best_ratio_ || !chooser_.has_close_sources()) return;
  for (const std::int64_t reach : kLongFlanks) {
    try_word(word_across(copies, flank, reach));
    try_word(word_across(copies, reach, flank));
  }
}

void BaseParser::try_seeds(SeedStream<KmerSampler>& seeds) {
  const std::int64_t start = place_of(block_.start);
  const std::int64_t from = chooser_.covered();
  const unsigned k = sampler_.k();
  seeds.skip_to(static_cast<std::uint64_t>(std::max<std::int64_t>(from - start - k + 1, 0)));
  const auto horizon = static_cast<std::uint64_t>(chooser_.horizon() - start);
  while (const auto* seed = seeds.next(horizon)) {
    const std::int64_t at = start + seed->at;
    if (chooser_.aligner().hidden().window_at(at) << (kBitWindow - k) != 0) continue;
    const Word word{seed->hash, block_.start + seed->at, k, seed->flipped};
    const KmerIndex::KmerSites earlier = look_up(word);
    if (earlier.count == 0) continue;
    const bool had_none = !chooser_.has_candidate();
    if (had_none) chooser_.expect_at(at);
    if (had_none && index_.thinning() != 1) {
      // Here too each site costs a page, and the others seldom better one that gives a long match.
      chooser_.try_place(std::max(at, from), word.diagonal_to(earlier.found[0]));
      seeds.note_first_site(chooser_.candidate_length() >= kLongRepeat);
      if (chooser_.candidate_length() >= kLongRepeat) return;
    }
    try_sites(std::max(at, from), word, earlier);
    if (had_none && chooser_.has_candidate()) return;
  }
}

}  // namespace slpack::parse
