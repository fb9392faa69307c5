#include "text/fasta/residue_splitter.hpp"

#include "text/fasta/characters.hpp"
#include "text/symbols/letters.hpp"
#include "text/symbols/packed.hpp"
#include "util/ascii.hpp"

namespace slpack::fasta {
namespace {

constexpr std::uint32_t letter_bit(std::uint8_t letter) { return 1U << (letter % 32); }

constexpr std::uint32_t kBaseLetters =
    letter_bit('A') | letter_bit('C') | letter_bit('G') | letter_bit('T') | letter_bit('U');

}  // namespace

std::uint64_t ResidueSplitter::feed(Bytes residues, std::uint8_t* packed, std::uint64_t at,
                                    std::uint8_t* hidden) {
  std::uint64_t bases = 0;
  while (!residues.empty()) {
    const std::uint8_t first = residues.front();
    const std::uint8_t upper = ascii::upper(first);
    const bool is_letter = upper >= 'A' && upper <= 'Z';
    if (is_letter) set_lower_case(first != upper);
    std::size_t count = 0;
    if (is_letter && (letter_bit(upper) & kBaseLetters) != 0) {
      set_other(kNoLetter);
      if (uracil_from_ ? upper == 'T' : upper == 'U') set_uracil(upper == 'U');
      const symbols::Spelling spelling = {.lower_case = first != upper, .uracil = uracil_from_.has_value()};
      count = symbols::pack_letters(residues, spelling, packed, at + bases);
      bases += count;
    } else {
      const bool hides = hidden != nullptr && (is_letter || first == '?');
      set_other(hides ? upper | kHidesBases : upper);
      count = symbols::prefix_in_range(residues, first, first);
      if (hides) {
        symbols::fill_bases(packed, at + bases, count, 0);
        symbols::fill_bases(hidden, at + bases, count, 3);
        bases += count;
        hidden_bases_ += count;
      }
    }
    position_ += count;
    residues = residues.subspan(count);
  }
  return bases;
}

void ResidueSplitter::close_runs() {
  set_lower_case(false);
  set_uracil(false);
  set_other(kNoLetter);
}

void ResidueSplitter::set_lower_case(bool lower_case) {
  if (lower_case_from_ && !lower_case) {
    sink_.add_lower_case(*lower_case_from_, position_ - *lower_case_from_);
    lower_case_from_.reset();
  } else if (!lower_case_from_ && lower_case) {
    lower_case_from_ = position_;
  }
}

void ResidueSplitter::set_uracil(bool uracil) {
  if (uracil_from_ && !uracil) {
    sink_.add_uracil(*uracil_from_, position_ - *uracil_from_);
    uracil_from_.reset();
  } else if (!uracil_from_ && uracil) {
    uracil_from_ = position_;
  }
}

void ResidueSplitter::set_other(std::uint8_t letter) {
  if (letter == other_letter_) return;
  if (other_letter_ != kNoLetter) sink_.add_other(other_from_, position_ - other_from_, other_letter_);
  other_letter_ = letter;
  other_from_ = position_;
}

}  // namespace slpack::fasta
