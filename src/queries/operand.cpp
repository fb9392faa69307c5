#include "queries/operand.hpp"

#include "archive/container/totals.hpp"
#include "archive/search/base_locator.hpp"
#include "archive/search/text_search.hpp"
#include "grammar/methods/lca.hpp"
#include "grammar/slp/walk.hpp"
#include "tools/load_grammar.hpp"
#include "util/ascii.hpp"

namespace slpack::queries {
namespace {

using symbols::Alphabet;

/// About how many rules the grammar of a whole text has.
double rules_of_text(const archive::Container& container, Alphabet alphabet) {
  const archive::TextTables tables = archive::tables_of(alphabet);
  const auto total = [&](auto table, auto extent) {
    return static_cast<double>(container.total(table, extent));
  };
  return total(tables.rules, archive::RuleExtent::kRules) +
         8 * total(tables.factors, archive::FactorExtent::kCopies) +
         total(tables.factors, archive::FactorExtent::kLiterals) / (alphabet == Alphabet::kBases ? 8 : 3);
}

std::uint8_t folded_nucleotide(std::uint8_t letter) {
  letter = ascii::upper(letter);
  return letter == 'U' ? 'T' : letter;
}

}  // namespace

LetterMap letter_map_of(Folding folding) {
  if (folding == Folding::kNone) return nullptr;
  return folding == Folding::kCase ? ascii::upper<std::uint8_t> : folded_nucleotide;
}

OpenOperand::OpenOperand(Operation& operation, const Operand& operand)
    : operation_(operation),
      file_(operation, operand.archive),
      cursor_(file_.archive().container(), operation.workspace()) {
  if (operand.region.empty()) {
    take_all(operand.archive);
  } else {
    take_region(operand.region);
  }
  if (has_proteins_) fold(Folding::kCase);
  if (residues_.length != 0) fold(Folding::kNucleotides);
}

void OpenOperand::take_all(const std::string& path) {
  const archive::Container& container = file_.archive().container();
  residues_.length = container.total(archive::table::kLayout, archive::LayoutExtent::kResidues);
  bytes_.length = container.total(archive::table::kLayout, archive::LayoutExtent::kByteSymbols);
  if (length() > slp::kMaxLength) throw Error(path, "its text has 2^63 letters or more");
  has_proteins_ = archive::protein_residues(container.trailer()) != 0;
}

void OpenOperand::take_region(const std::string& name) {
  const Region region = file_.guard([&] {
    archive::RecordFinder records(cursor_, file_.archive().names(), {});
    return archive::find_region(records, name);
  });
  if (region.clipped) operation_.warn(name + " is clipped to the end of " + region.record.name);
  Record& part = archive::alphabet_of(region.record) == Alphabet::kBases ? residues_ : bytes_;
  part.offset = region.record.offset + region.begin;
  part.length = region.end - region.begin;
  part.is_protein = archive::is_protein_file(region.record);
  has_proteins_ = region.record.is_protein && archive::has_records(region.record);
}

double OpenOperand::rules() const {
  if (archive::is_protein_file(bytes_)) return static_cast<double>(length());
  const archive::Container& container = file_.archive().container();
  const auto of_part = [&](const Record& part, Alphabet alphabet) {
    return std::min(static_cast<double>(part.length), rules_of_text(container, alphabet));
  };
  return of_part(residues_, Alphabet::kBases) + of_part(bytes_, Alphabet::kBytes);
}

bool OpenOperand::is_quick_to_scan() const {
  // A rule costs as much to load and to fingerprint as this many letters do to read.
  constexpr double kLettersPerRule = 64;
  return static_cast<double>(length()) <= kLettersPerRule * rules();
}

void OpenOperand::read(std::uint64_t from, MutableBytes letters) {
  file_.guard([&] {
    for (const Record* part : {&residues_, &bytes_}) {
      const std::uint64_t begin = std::min(from, part->length);
      const std::uint64_t count = std::min<std::uint64_t>(letters.size(), part->length - begin);
      archive::LetterReader(cursor_).read({*part, begin, begin + count}, false, [&](std::string_view text) {
        std::copy(text.begin(), text.end(), letters.begin());
        const MutableBytes written = letters.first(text.size());
        if (folding_ == Folding::kNucleotides) {
          for (std::uint8_t& letter : written) letter = folded_nucleotide(letter);
        } else if (folding_ == Folding::kCase) {
          for (std::uint8_t& letter : written) letter = ascii::upper(letter);
        }
        letters = letters.subspan(text.size());
      });
      from -= begin;
    }
  });
}

ReadableText OpenOperand::readable() {
  return {length(), [this](std::uint64_t from, MutableBytes letters) { read(from, letters); }};
}

BalancedText OpenOperand::load(slp::Slp& slp) {
  const slp::Symbol first = slp.end();
  // A short region is quicker to read and compress again than to cut out of the whole grammar, which
  // does not derive a file of proteins at all.
  const archive::Container& container = file_.archive().container();
  if (archive::is_protein_file(bytes_) ||
      2 * static_cast<double>(length()) <=
          rules_of_text(container, Alphabet::kBases) + rules_of_text(container, Alphabet::kBytes)) {
    methods::LcaBuilder builder(slp);
    ByteVector letters;
    for (std::uint64_t done = 0; done < length(); done += letters.size()) {
      letters.resize(std::min(length() - done, 256 * kKiB));
      read(done, letters);
      builder.add(letters);
      operation_.report({done, length()});
    }
    return {first, builder.finish()};
  }
  const slp::Symbol residues =
      residues_.length != 0 ? file_.guard([&] { return load_residues(slp); }) : slp::kEmpty;
  if (bytes_.length == 0) return {first, residues};
  const slp::Symbol all = load_part(slp, Alphabet::kBytes);
  return {first, slp.pair(residues, slp::substring(slp, all, bytes_.offset, bytes_.offset + bytes_.length))};
}

slp::Symbol OpenOperand::load_part(slp::Slp& slp, Alphabet alphabet) {
  return tools::load_balanced_pairs(operation_, file_.archive().container(), alphabet, slp,
                                    letter_map_of(folding_));
}

/// The base text, with the runs of other letters put back.
slp::Symbol OpenOperand::load_residues(slp::Slp& slp) {
  const slp::Symbol bases = load_part(slp, Alphabet::kBases);
  slp::Sequence parts(slp);
  std::uint64_t done = residues_.offset;
  std::uint64_t base = cursor_.bases_before(done).value;
  const auto add_bases_up_to = [&](std::uint64_t residue) {
    require(base + (residue - done) <= slp.length(bases), "the runs disagree with the bases");
    parts.add(slp::substring(slp, bases, base, base + (residue - done)));
    base += residue - done;
  };
  const std::uint64_t end = residues_.offset + residues_.length;
  cursor_.others.for_each(done, end, [&](const archive::ResidueRun& run) {
    add_bases_up_to(run.begin);
    parts.add(slp::power(slp, run.letter(), run.end - run.begin));
    base += run.end - run.begin - run.counted();
    done = run.end;
  });
  add_bases_up_to(end);
  return parts.finish();
}

void OpenOperand::search(std::string_view pattern, const std::function<void(std::uint64_t)>& visit) {
  file_.guard([&] {
    search::Matcher matcher(Alphabet::kBases, {});
    matcher.add(search::codes_of_iupac(pattern));
    matcher.prepare();
    search::BaseLocator locator(cursor_.pages);
    archive::Readers readers(
        file_.archive().container(), operation_.workspace(),
        {operation_.threads(), operation_.budget().available() / 4, search::memory_for_each_reader()});
    const storage::Reservation buffers(
        operation_.budget(),
        readers.size() * search::memory_for_each_reader() + matcher.memory_with(pattern.size()), "searching");
    const search::Visit among_residues = [&](const search::Occurrence& found) {
      const std::uint64_t residue = locator.residue_of(found.start);
      if (found.variant == 0 && !locator.meets_other_letters(residue, pattern.size()) &&
          residue >= residues_.offset && residue - residues_.offset + pattern.size() <= residues_.length)
        visit(residue - residues_.offset);
    };
    search::search_text(readers, matcher, cursor_.bases_before(residues_.offset + residues_.length),
                        operation_.options().progress, among_residues);
  });
}

}  // namespace slpack::queries
