#pragma once

#include <span>
#include <vector>

#include "archive/parse/epoch.hpp"

namespace slpack::parse {

/// The candidates of a revision, in the order of the text: the draft's copies, and the leads that its words
/// have into earlier blocks of the epoch. Where there is no lead, the draft stands and no base is compared.
class Leads {
 public:
  Leads(Epoch& epoch, unsigned number, std::span<const Copy> draft)
      : epoch_(epoch), number_(number), entries_(epoch.words_of(number).entries().size()), draft_(draft) {}

  /// Whether `copies` end as one of the draft's does, so that the draft has tried the ways to go on from
  /// there.
  [[nodiscard]] bool follows_draft(std::span<const Copy> copies);
  /// If so, takes the draft's copies without a look, up to the few before the next lead.
  void skip_to_lead(CopyChooser& chooser);
  /// Takes the best of the chooser's candidates and these. False if there is none.
  bool take_next(CopyChooser& chooser);

 private:
  /// Moves on to the next word that has leads and ends after `from`. False if none starts before `horizon`.
  bool find_word(std::int64_t from, std::int64_t horizon);

  Epoch& epoch_;
  const unsigned number_;
  const std::size_t entries_;
  std::size_t next_entry_ = 0;
  std::vector<Lead> leads_;
  /// What is left of it.
  std::span<const Copy> draft_;
};

}  // namespace slpack::parse
