#include "text/fasta/residue_splitter.hpp"

namespace slpack::fasta {

std::uint64_t ResidueSplitter::feed(Bytes residues, std::uint8_t* packed, std::uint64_t at,
                                    std::uint8_t* hidden) {
  SpanPacker packer{.hides_bases = hidden != nullptr, .uracil = is_uracil()};
  std::uint64_t end = at;
  while (!residues.empty()) {
    const ResidueSpan span = packer.pack(residues, packed, end);
    end += pass(span, end, hidden);
    residues = residues.subspan(span.count);
  }
  return end - at;
}

std::uint64_t ResidueSplitter::pass(const ResidueSpan& span, std::uint64_t at, std::uint8_t* hidden) {
  const std::uint8_t upper = ascii::upper(span.first);
  if (SpanPacker::is_capital(upper)) set_lower_case(span.first != upper);
  switch (span.makeup) {
    case ResidueSpan::Makeup::kBases:
      set_other(kNoLetter);
      if (is_uracil() ? upper == 'T' : upper == 'U') set_uracil(upper == 'U');
      break;
    case ResidueSpan::Makeup::kHiddenBases:
      set_other(upper | kHidesBases);
      symbols::fill_bases(hidden, at, span.count, 3);
      hidden_bases_ += span.count;
      break;
    case ResidueSpan::Makeup::kNoBases:
      set_other(upper);
      break;
  }
  position_ += span.count;
  return span.bases();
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
