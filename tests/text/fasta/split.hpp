#pragma once

// Runs the splitter, and checks it against the naive join.

#include <algorithm>
#include <stdexcept>

#include "tests/text/fasta/model.hpp"
#include "text/fasta/splitter.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::fasta::model {

inline constexpr std::size_t kUncut = 0;

/// Whether each piece goes through PackedLines first.
enum class Packing { kBySplitter, kAhead };

/// Feeds each file in pieces of 1 to `longest_piece` bytes, each piece in an allocation of its own.
inline Parts split_files(const std::vector<std::string>& files, std::size_t longest_piece = kUncut,
                         Packing packing = Packing::kBySplitter) {
  Parts parts;
  Recorder recorder(parts);
  Splitter splitter(recorder);
  std::mt19937_64 random(longest_piece);
  symbols::PackedBuffer packed;
  std::uint64_t bases = 0;
  for (const std::string& file : files) {
    packed.grow_to(symbols::packed_size(symbols::Alphabet::kBases, bases + file.size()));
    for (std::string_view rest = file; !rest.empty();) {
      const std::string_view cut =
          longest_piece == kUncut ? rest : rest.substr(0, 1 + random() % longest_piece);
      const std::vector<std::uint8_t> piece(cut.begin(), cut.end());
      if (packing == Packing::kAhead) {
        PackedLines lines(piece.size(), false);
        lines.pack(piece);
        bases += splitter.feed(lines, packed.data(), bases, nullptr);
      } else {
        bases += splitter.feed(piece, packed.data(), bases);
      }
      rest.remove_prefix(cut.size());
    }
    splitter.finish_sample();
  }
  for (std::uint64_t i = 0; i < bases; ++i)
    parts.bases += "ACGT"[(packed.data()[i / 4] >> (2 * (i % 4))) & 3];
  if (splitter.residues() != residues_of(parts).size()) throw std::logic_error("the residues are miscounted");
  return parts;
}

inline Parts split(const std::string& file, std::size_t longest_piece = kUncut) {
  return split_files({file}, longest_piece);
}

inline bool in_order(const std::vector<KeptRun>& runs) {
  std::uint64_t end = 0;
  for (const KeptRun& run : runs) {
    if (run.first < end || run.count == 0) return false;
    end = run.first + run.count;
  }
  return true;
}

inline bool within_limits(const KeptStretch& stretch) {
  return stretch.text.size() <= kMaxStretchText && stretch.line_end.size() <= kMaxLineEnd &&
         (stretch.residues != 0 || !stretch.text.empty()) &&
         (!stretch.starts_record || stretch.text.starts_with('>'));
}

/// What is wrong with the way in which `file` is split, if anything.
inline std::string fault_in_split(const std::string& file,
                                  const std::vector<std::size_t>& longest_pieces = {1, 7, 200, 20000}) {
  const Parts whole = split(file);
  if (join(whole) != file) return "it does not join again";
  if (!std::ranges::all_of(whole.stretches, within_limits)) return "a stretch breaks its limits";
  if (!in_order(whole.lower_case) || !in_order(whole.uracil) || !in_order(whole.other)) return "runs overlap";
  for (const std::size_t longest_piece : longest_pieces) {
    if (split(file, longest_piece) != whole) return "it depends on the cuts";
  }
  for (const std::size_t longest_piece : {kUncut, std::size_t{700}}) {
    if (split_files({file}, longest_piece, Packing::kAhead) != whole) return "packing ahead changes it";
  }
  return "";
}

}  // namespace slpack::fasta::model
