#include "archive/search/misses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "archive/container/totals.hpp"
#include "archive/regions/regions.hpp"
#include "text/fasta/characters.hpp"
#include "util/iupac.hpp"
#include "util/name_tally.hpp"

namespace slpack::search {
namespace {

/// What the patterns could be meant as.
struct Sought {
  bool bases = false;
  /// Not a peptide that happens to be all IUPAC codes.
  bool likely_bases = false;
  bool peptides = false;
};

/// Warns of the patterns that are not sought in FASTA samples which they may be meant for.
Sought survey(Operation& operation, const archive::Trailer& trailer, Patterns& patterns, bool is_literal) {
  const bool has_bases = trailer.total(archive::table::kLayout, archive::LayoutExtent::kResidues) != 0;
  const bool has_proteins = archive::protein_residues(trailer) != 0;
  const bool has_bytes = has_proteins || archive::plain_bytes(trailer) != 0;
  Sought sought;
  NameTally no_bases;
  NameTally no_sequence;
  for (std::uint64_t i = 0; i < patterns.size(); ++i) {
    const std::string letters = patterns.letters(i);
    const bool is_peptide = fasta::is_peptide(letters);
    const bool looks_like_bases = is_mostly_bases(letters);
    sought.peptides = sought.peptides || (is_peptide && !looks_like_bases);
    if (!has_bytes || reads_as_bases(letters) || (is_literal && is_residues(letters))) {
      sought.likely_bases = sought.likely_bases || !has_proteins || looks_like_bases;
      sought.bases = sought.bases || sought.likely_bases || reads_as_bases(letters);
    } else if (has_proteins && !is_peptide &&
               letters.find_first_not_of(fasta::kPeptideSigns) != std::string::npos) {
      no_sequence.add(fmt::format("'{:.60}'", patterns.name(i)));
    } else if (!has_proteins || looks_like_bases || std::ranges::all_of(letters, bases_in_pattern)) {
      auto odd = std::ranges::find(letters, 0U, bases_in_pattern);
      if (odd == letters.end()) odd = std::ranges::find(letters, 0U, iupac::bases_of);
      no_bases.add(fmt::format("'{:.60}' has '{}'", patterns.name(i), *odd));
      sought.peptides = sought.peptides || is_peptide;
    }
  }
  if (no_sequence.count() != 0) {
    operation.warn(
        "a pattern is neither bases nor a peptide, and the headers of FASTA samples are not searched: " +
        no_sequence.names());
  }
  if (no_bases.count() != 0 && has_bases) {
    operation.warn(
        "a pattern with a character that is no IUPAC code is sought only in the samples that are not "
        "nucleotide FASTA; correct it if it is meant as bases: " +
        no_bases.names());
  }
  return sought;
}

constexpr bool is_only_amino_acid(char letter) {
  const char upper = ascii::upper(letter);
  return upper == 'E' || upper == 'F' || upper == 'I' || upper == 'L' || upper == 'P' || upper == 'Q';
}

std::string start_of(archive::LetterReader& reader, const Record& record, std::uint64_t letters = 4 * kKiB) {
  std::string start;
  reader.read(archive::region_of(record, {0, letters}), false, [&](std::string_view part) { start += part; });
  return start;
}

/// Whether the start of a file has a FASTA header, or is that of GenBank, EMBL, UniProt, GFF or an alignment.
bool shows_sequence(std::string_view start) {
  for (const std::string_view mark :
       {">", "\xef\xbb\xbf>", "LOCUS ", "ID   ", "##gff", "# STOCKHOLM", "CLUSTAL", "#NEXUS"}) {
    if (start.starts_with(mark)) return true;
  }
  return start.find("\n>") != std::string_view::npos;
}

/// About a quarter of a protein is A, C, G, T and N, and a third is letters that are no IUPAC code.
bool looks_like_nucleotides(std::string residues) {
  constexpr std::size_t kFewest = 8;
  std::erase_if(residues, [](char sign) { return sign == '-' || sign == '.'; });
  const std::size_t bases = std::ranges::count_if(residues, [](char letter) {
    return std::string_view("ACGTUN").find(ascii::upper(letter)) != std::string_view::npos;
  });
  return bases >= kFewest && (5 * bases >= 4 * residues.size() || iupac::is_nucleotide(residues));
}

bool has_nucleotides(archive::Cursor& cursor, archive::LetterReader& reader, const Sample& sample) {
  // So few letters rule out nearly every protein.
  constexpr std::int64_t kFirstLetters = 32;
  for (std::uint64_t i = 0; i < sample.records; ++i) {
    const Record record = archive::record_at(cursor, sample.first_record + i);
    if (8 * std::ranges::count_if(start_of(reader, record, kFirstLetters), is_only_amino_acid) <=
            kFirstLetters &&
        looks_like_nucleotides(start_of(reader, record)))
      return true;
  }
  return false;
}

/// The samples of nucleotides that have letters which only a protein would.
NameTally samples_with_amino_acids(archive::Cursor& cursor, const SampleFilter& chosen) {
  NameTally samples;
  RecordLocator at(cursor);
  std::optional<std::uint64_t> last;
  archive::RunReader runs(cursor.pages, archive::table::kOthers);
  runs.for_each(0, cursor.layout.total(archive::LayoutExtent::kResidues),
                [&](const archive::ResidueRun& run) {
                  if (!is_only_amino_acid(static_cast<char>(run.letter())) ||
                      !at.move_to(symbols::Alphabet::kBases, run.begin))
                    return;
                  if (at.place().sample != last && chosen.has(at.place().sample))
                    samples.add(at.record().sample);
                  last = at.place().sample;
                });
  return samples;
}

}  // namespace

void warn_of_misses(Operation& operation, archive::OpenArchive& archive, Patterns& patterns,
                    const HitRules& rules, const SampleFilter& chosen) {
  const auto warn = [&](const NameTally& samples, std::string_view how) {
    if (samples.count() == 0) return;
    operation.warn(fmt::format("{}: {} {} {} stored as {}", archive.name(),
                               samples.count() == 1 ? "sample" : "samples", samples.names(),
                               samples.count() == 1 ? "is" : "are", how));
  };
  const Sought sought = survey(operation, archive.container().trailer(), patterns, rules.literal);
  if (!sought.bases && !sought.peptides) return;
  const archive::OpenArchive::Lease cursor = archive.borrow();
  if (sought.peptides && !rules.literal) {
    warn(samples_with_amino_acids(*cursor, chosen),
         "nucleotides, though some letters are those of proteins, so only a literal search finds a peptide "
         "there");
  }
  if (cursor->layout.total(archive::LayoutExtent::kByteSymbols) == 0) return;

  NameTally plain;
  NameTally proteins;
  archive::LetterReader reader(*cursor);
  cursor->for_each_sample([&](const archive::PlacedSample& sample) {
    if (!chosen.has(sample.number) || archive::byte_symbols_of(sample) == 0) return;
    if (sample.is_protein) {
      if (sought.bases && has_nucleotides(*cursor, reader, sample)) proteins.add(sample.name);
      return;
    }
    const std::string start =
        sought.likely_bases ? "" : start_of(reader, archive::as_record(*cursor, sample));
    if (sought.likely_bases || shows_sequence(start) || (sought.bases && start.starts_with('@')))
      plain.add(sample.name);
  });
  warn(proteins,
       "protein, though a record looks like DNA or RNA, so the search misses a sequence there that lies on "
       "the "
       "other strand or needs an IUPAC code; put the nucleotides in a file of their own, and compress that");
  warn(plain, sought.bases
                  ? "bytes, not FASTA, so the search misses a sequence there that spans lines, lies on "
                    "the other strand or needs an IUPAC code; convert such files to nucleotide FASTA, and "
                    "compress that"
                  : "bytes, not FASTA, so the search misses a sequence there that spans lines; restore it, "
                    "check that it has only sequence between its '>' lines, and compress it again");
}

void warn_of_samples_without_bases(Operation& operation, archive::OpenArchive& archive,
                                   const SampleFilter& chosen) {
  if (archive.container().total(archive::table::kLayout, archive::LayoutExtent::kByteSymbols) == 0) return;
  NameTally samples;
  archive.borrow()->for_each_sample([&](const Sample& sample) {
    if (chosen.has(sample.number) && archive::byte_symbols_of(sample) != 0) samples.add(sample.name);
  });
  if (samples.count() != 0)
    operation.warn(archive.name() +
                   ": samples that are not nucleotide FASTA are passed over: " + samples.names());
}

}  // namespace slpack::search
