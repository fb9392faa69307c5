#pragma once

#include <cstdint>
#include <optional>

#include "text/fasta/residue_span.hpp"
#include "text/fasta/side_streams.hpp"
#include "util/units.hpp"

namespace slpack::fasta {

/// Splits a stream of residues into packed bases and runs of lower case, uracil and other letters.
/// A run stays open until a residue contradicts it, which makes the runs as few as they can be.
class ResidueSplitter {
 public:
  explicit ResidueSplitter(SideSink& sink) : sink_(sink) {}

  /// Packs the bases among `residues` from base `at` on, and returns their count. With a `hidden` mask,
  /// any other letter takes the place of a base too, as an A there and a T in the mask.
  std::uint64_t feed(Bytes residues, std::uint8_t* packed, std::uint64_t at, std::uint8_t* hidden);
  /// The same for a span whose bases have been packed elsewhere.
  std::uint64_t pass(const ResidueSpan& span, std::uint64_t at, std::uint8_t* hidden);
  void close_runs();

  /// Whether the last T or U was a U.
  [[nodiscard]] bool is_uracil() const { return uracil_from_.has_value(); }
  [[nodiscard]] std::uint64_t hidden_bases() const { return hidden_bases_; }
  [[nodiscard]] std::uint64_t residues() const { return position_; }

 private:
  void set_lower_case(bool lower_case);
  void set_uracil(bool uracil);
  void set_other(std::uint8_t letter);

  static constexpr std::uint8_t kNoLetter = 0;

  SideSink& sink_;
  std::uint64_t position_ = 0;
  std::uint64_t hidden_bases_ = 0;
  std::optional<std::uint64_t> lower_case_from_;
  std::optional<std::uint64_t> uracil_from_;
  std::uint64_t other_from_ = 0;
  std::uint8_t other_letter_ = kNoLetter;
};

}  // namespace slpack::fasta
