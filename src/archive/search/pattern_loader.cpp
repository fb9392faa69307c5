#include "archive/search/pattern_loader.hpp"

#include <fmt/format.h>

#include "archive/container/totals.hpp"
#include "archive/pages/name_index.hpp"
#include "archive/search/batch.hpp"
#include "archive/search/pattern_table.hpp"
#include "slpack/error.hpp"
#include "text/fasta/characters.hpp"
#include "util/ascii.hpp"

namespace slpack::search {
namespace {

/// Collects patterns, and refuses those that could never match.
class PatternLoader {
 public:
  PatternLoader(Patterns& patterns, const HitRules& rules, Searched searched)
      : patterns_(patterns), rules_(rules), searched_(searched) {}

  /// `from` is the file that was last read from, if it comes from one.
  void add(std::string_view name, std::string_view letters, const PreviewedLines* from = nullptr) {
    // Any sign may be a residue of a protein.
    check(name, letters, searched_.plain_bytes || searched_.proteins, from);
    patterns_.add(name, letters);
  }

  void add_pair(const PrimerPair& pair, const PreviewedLines* from = nullptr) {
    const std::string name = pair.name.empty() ? pair.forward + "_" + pair.reverse : pair.name;
    for (const std::string& letters : {pair.forward, pair.reverse}) {
      check({}, letters, false, from);
      patterns_.add(name, letters);
    }
  }

  void add_pairs(Operation& operation, PreviewedLines& lines) {
    const std::uint64_t before = patterns_.size();
    if (const std::optional<TableLayout> layout = find_table_layout(lines.preview(), searched_))
      read_primer_table(operation, lines, *layout, [&](const PrimerPair& pair) { add_pair(pair, &lines); });
    if (patterns_.size() == before)
      throw Error(lines.name(),
                  "has no pair of primers; give a name, a forward and a reverse primer in each row");
  }

  void add_file(Operation& operation, PreviewedLines& lines) {
    const std::uint64_t before = patterns_.size();
    if (const std::optional<TableLayout> layout = find_table_layout(lines.preview(), searched_)) {
      read_pattern_table(operation, lines, *layout, [&](std::string_view name, std::string_view letters) {
        check(name, letters, searched_.proteins && fasta::is_peptide(letters), &lines);
        patterns_.add(name, letters);
      });
    } else {
      add_lines(lines);
    }
    if (patterns_.size() == before) throw Error(lines.name(), "has no pattern");
  }

 private:
  /// FASTA, or one pattern on a line.
  void add_lines(PreviewedLines& lines) {
    std::optional<std::string> name;
    std::string letters;
    const auto close = [&] { add(name.value_or(""), std::exchange(letters, {}), &lines); };
    for (std::string line; lines.next(line);) {
      const std::string_view text = ascii::trim(line);
      if (text.empty() || text[0] == '#' || (text[0] == ';' && !searched_.plain_bytes)) continue;
      if (text[0] == '>') {
        if (name) close();
        name = archive::record_name(text);
      } else {
        letters += text;
        if (!name || letters.size() > Patterns::kMaxLength) close();
      }
    }
    if (name) close();
  }

  void check(std::string_view name, std::string_view letters, bool any_byte,
             const PreviewedLines* from) const {
    const std::string fault = fault_of(name, letters, any_byte);
    if (fault.empty()) return;
    if (from != nullptr) from->fail(fault);
    throw Error(fault);
  }

  [[nodiscard]] std::string fault_of(std::string_view name, std::string_view letters, bool any_byte) const {
    const std::string pattern = fmt::format("pattern '{:.60}'", name.empty() ? letters : name);
    if (letters.empty()) return pattern + " is empty";
    if (letters.size() > Patterns::kMaxLength) {
      return fmt::format("{} has more than {} letters", pattern, Patterns::kMaxLength);
    }
    const unsigned errors = rules_.tolerance.errors;
    const bool has_indels = rules_.tolerance.has_indels;
    if (letters.size() <= errors)
      return fmt::format("{} would match anywhere with {} {}", pattern, errors,
                         has_indels ? "edits" : "mismatches");
    if (has_indels && letters.size() > PatternBatch::kLongestProbe && errors > letters.size() / 2)
      return fmt::format("{} would match almost anywhere with {} edits; allow at most {}", pattern, errors,
                         letters.size() / 2);
    if (rules_.literal && is_residues(letters)) return {};
    if (!any_byte && searched_.proteins) return pattern + " is neither bases nor a peptide";
    for (std::size_t i = 0; i < letters.size() && !any_byte; ++i) {
      if (bases_in_pattern(letters[i]) == 0)
        return fmt::format("{} has '{}', which is no IUPAC code", pattern, letters[i]);
    }
    return {};
  }

  Patterns& patterns_;
  const HitRules& rules_;
  Searched searched_;
};

template <typename Read>
void for_each_file(Operation& operation, const std::vector<std::string>& paths, const Read& read) {
  for (const std::string& path : paths) {
    storage::Reservation decoder_memory(operation.budget());
    const storage::Reservation memory(operation.budget(), 2 * kMiB, "reading patterns");
    PreviewedLines lines(operation.files().open(path), decoder_memory);
    read(lines);
  }
}

}  // namespace

void load_patterns(Operation& operation, const archive::Container& archive, const HitRules& rules,
                   const std::vector<std::string>& listed, const std::vector<std::string>& files,
                   Patterns& patterns) {
  PatternLoader loader(patterns, rules,
                       {.proteins = archive::protein_residues(archive.trailer()) != 0,
                        .plain_bytes = archive::plain_bytes(archive.trailer()) != 0});
  for (const std::string& pattern : listed) loader.add({}, pattern);
  for_each_file(operation, files, [&](PreviewedLines& lines) { loader.add_file(operation, lines); });
}

void load_primers(Operation& operation, const HitRules& rules, const AmpliconRequest& request,
                  Patterns& patterns) {
  PatternLoader loader(patterns, rules, {});
  for (const PrimerPair& pair : request.primers) loader.add_pair(pair);
  for_each_file(operation, request.primer_files,
                [&](PreviewedLines& lines) { loader.add_pairs(operation, lines); });
}

}  // namespace slpack::search
