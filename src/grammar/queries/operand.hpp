#pragma once

#include <optional>

#include "archive/read/archive_file.hpp"
#include "archive/read/regions.hpp"
#include "grammar/queries/work.hpp"
#include "slpack/query.hpp"

namespace slpack::queries {

/// Upper case, with U as T.
std::uint8_t folded_letter(std::uint8_t letter);

/// The text of a query's operand: some of an archive's residues, and then some of its plain bytes.
class OpenOperand {
 public:
  OpenOperand(Operation& operation, const Operand& operand);

  [[nodiscard]] std::uint64_t length() const { return residues_.length + bytes_.length; }
  [[nodiscard]] bool has_fasta() const { return residues_.length != 0; }
  /// Makes it ignore case in plain bytes too.
  void fold_bytes() { folds_bytes_ = true; }

  /// About how many rules its grammar will have.
  [[nodiscard]] double rules() const;
  /// Whether reading it through is quicker than getting its grammar.
  [[nodiscard]] bool is_quick_to_scan() const;

  void read(std::uint64_t from, MutableBytes letters);
  /// Adds it to `slp`, as balanced pairs.
  BalancedText load(slp::Slp& slp);

  /// Calls `visit` with the offset of each occurrence of a pattern of A, C, G and T, in order. The operand is
  /// all FASTA.
  void search(std::string_view pattern, const std::function<void(std::uint64_t)>& visit);
  [[nodiscard]] bool is_all_fasta() const { return bytes_.length == 0; }

 private:
  archive::Cursor& cursor();
  slp::Symbol load_part(slp::Slp& slp, symbols::Alphabet alphabet);
  slp::Symbol load_residues(slp::Slp& slp);

  Operation& operation_;
  archive::ArchiveFile file_;
  Record residues_;
  Record bytes_{.is_fasta = false};
  bool folds_bytes_ = false;
  /// Dropped while the grammar is loaded, which needs the memory.
  std::optional<archive::Cursor> cursor_;
};

}  // namespace slpack::queries
