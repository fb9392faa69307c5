#include "archive/search/pattern_loader.hpp"

#include <fmt/core.h>

#include "archive/pages/name_index.hpp"
#include "io/line_reader.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::search {
namespace {

/// Collects patterns, and refuses those that could never match.
class PatternLoader {
 public:
  PatternLoader(Patterns& patterns, unsigned mismatches, bool allows_any_byte)
      : patterns_(patterns), mismatches_(mismatches), allows_any_byte_(allows_any_byte) {}

  void add(std::string_view name, std::string_view letters) {
    const std::string fault = fault_of(name, letters);
    if (!fault.empty()) throw Error(fault);
    patterns_.add(name, letters);
  }

  /// FASTA, or one pattern on a line.
  void add_file(io::LineReader& lines) {
    std::optional<std::string> name;
    std::string letters;
    const auto close = [&] {
      const std::string fault = fault_of(name.value_or(""), letters);
      if (!fault.empty()) lines.fail(fault);
      patterns_.add(name.value_or(""), std::exchange(letters, {}));
    };
    for (std::string line; lines.next(line);) {
      const std::string_view text = ascii::trim(line);
      if (text.empty() || text[0] == '#' || (text[0] == ';' && !allows_any_byte_)) continue;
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

 private:
  [[nodiscard]] std::string fault_of(std::string_view name, std::string_view letters) const {
    const std::string pattern = fmt::format("pattern '{:.60}'", name.empty() ? letters : name);
    if (letters.empty()) return pattern + " is empty";
    if (letters.size() > Patterns::kMaxLength) {
      return fmt::format("{} has more than {} letters", pattern, Patterns::kMaxLength);
    }
    if (letters.size() <= mismatches_)
      return fmt::format("{} would match anywhere with {} mismatches", pattern, mismatches_);
    for (std::size_t i = 0; i < letters.size() && !allows_any_byte_; ++i) {
      if (bases_of(letters[i]) == 0)
        return fmt::format("{} has '{}', which is no IUPAC code", pattern, letters[i]);
    }
    return {};
  }

  Patterns& patterns_;
  unsigned mismatches_;
  bool allows_any_byte_;
};

}  // namespace

void load_patterns(Operation& operation, const SearchRequest& request, bool allows_any_byte,
                   Patterns& patterns) {
  PatternLoader loader(patterns, request.mismatches, allows_any_byte);
  for (const std::string& pattern : request.patterns) loader.add({}, pattern);
  if (request.pattern_file.empty()) return;
  storage::Reservation decoder_memory(operation.budget());
  io::LineReader lines(operation.files().open(request.pattern_file), decoder_memory);
  loader.add_file(lines);
  if (patterns.size() == 0) throw Error(lines.name(), "has no pattern");
}

}  // namespace slpack::search
