#pragma once

#include <algorithm>

#include "archive/lookup/archive_file.hpp"
#include "archive/regions/regions.hpp"
#include "queries/readable_text.hpp"
#include "queries/work.hpp"
#include "slpack/query.hpp"

namespace slpack::queries {

/// Which letters a query takes as equal. Each joins all that those before it do.
enum class Folding : std::uint8_t {
  kNone,
  kCase,
  /// And U is T.
  kNucleotides,
};

using LetterMap = std::uint8_t (*)(std::uint8_t);
/// Null for none.
LetterMap letter_map_of(Folding folding);

/// The text of a query's operand: some of an archive's residues of nucleotides, and then some of its byte
/// text; or a part of a file of proteins.
class OpenOperand {
 public:
  OpenOperand(Operation& operation, const Operand& operand);

  [[nodiscard]] std::uint64_t length() const { return residues_.length + bytes_.length; }
  /// What its own letters call for, until it is told to fold more.
  [[nodiscard]] Folding folding() const { return folding_; }
  void fold(Folding folding) { folding_ = std::max(folding_, folding); }
  [[nodiscard]] bool has_proteins() const { return has_proteins_; }

  /// About how many rules its grammar will have.
  [[nodiscard]] double rules() const;
  /// Whether reading it through is quicker than getting its grammar.
  [[nodiscard]] bool is_quick_to_scan() const;

  void read(std::uint64_t from, MutableBytes letters);
  /// It must not outlive the operand.
  [[nodiscard]] ReadableText readable();
  /// Adds it to `slp`, as balanced pairs.
  BalancedText load(slp::Slp& slp);

  /// Calls `visit` with the offset of each occurrence of a pattern of A, C, G and T, in order. The operand is
  /// all nucleotides.
  void search(std::string_view pattern, const std::function<void(std::uint64_t)>& visit);
  [[nodiscard]] bool is_all_nucleotides() const { return bytes_.length == 0; }

 private:
  void take_all(const std::string& path);
  void take_region(const std::string& name);
  slp::Symbol load_part(slp::Slp& slp, symbols::Alphabet alphabet);
  slp::Symbol load_residues(slp::Slp& slp);

  Operation& operation_;
  archive::ArchiveFile file_;
  archive::Cursor cursor_;
  Record residues_;
  Record bytes_{.is_fasta = false};
  bool has_proteins_ = false;
  Folding folding_ = Folding::kNone;
};

}  // namespace slpack::queries
