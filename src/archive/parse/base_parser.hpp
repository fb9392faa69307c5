#pragma once

#include <vector>

#include "archive/parse/copy_chooser.hpp"
#include "archive/parse/epoch.hpp"
#include "archive/parse/seed_stream.hpp"
#include "slpack/settings.hpp"

namespace slpack::parse {

/// The sampled parser for bases, on both strands. Each thread needs one of its own.
///
/// Where a copy ends, the candidates for the next are: the same diagonal after substitutions or a small
/// indel, other recent diagonals, and the places where the index has seen the k-mers around the mismatch.
/// Only the k-mers looked up are indexed, so the index grows with what is new in the text and not with its
/// length.
///
/// The word centred on each mismatch is looked up too, whatever the sampling. It finds the genomes that left
/// their own sources at the same variant, so each variant leads on to a nearer relative.
class BaseParser final : public BlockParser {
 public:
  /// The first three are as for SpelledReader.
  BaseParser(grammar::Store& store, const grammar::Roots& history, storage::PageSet& spelled,
             KmerIndex& index, const Settings::Parser& settings, bool best = false);

  /// What `parse` and `draft` go on from, and what they and `revise` leave.
  [[nodiscard]] Trend& trend() { return chooser_.trend(); }

  void parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
             std::vector<Copy>& copies) override;
  void index(const symbols::Block& block) override;
  void index_variant(const symbols::Block& block, TextPosition at) override;
  [[nodiscard]] unsigned word_length() const override { return sampler_.k(); }

  /// The steps of an Epoch, for one of its blocks. Together they do what `parse` does.
  void draft(Epoch& epoch, unsigned number, const symbols::Block& block, const symbols::HiddenBases& hidden);
  void revise(Epoch& epoch, unsigned number, std::vector<Copy>& copies);

  /// As HistoryReader::report.
  void report() { history_.report(); }

 private:
  /// Where the words that are looked up go.
  enum class Pass { kParse, kDraft, kRevise };

  void cover(const EarlierText& earlier, const symbols::HiddenBases& hidden, std::vector<Copy>& copies);
  KmerIndex::KmerSites look_up(const Word& word);
  void try_sites(std::int64_t at, const Word& word, const KmerIndex::KmerSites& sites);
  /// The word across the end of the last copy, if the index wants it.
  [[nodiscard]] std::optional<Word> word_across(const std::vector<Copy>& copies, std::uint64_t before,
                                                std::uint64_t after) const;
  /// The recent diagonals, and the sites of the words across that end.
  void try_near_candidates(const std::vector<Copy>& copies);
  void try_seeds(SeedStream<KmerSampler>& seeds);
  void drop_words_of_repeats(std::span<const Copy> copies);

  SpelledReader history_;
  KmerIndex& index_;
  KmerSampler sampler_;
  CopyChooser chooser_;
  unsigned candidates_;
  bool best_ratio_;

  // The block under way.
  symbols::Block block_;
  Pass pass_ = Pass::kParse;
  WordLog* log_ = nullptr;
  std::vector<Copy> draft_;
};

}  // namespace slpack::parse
