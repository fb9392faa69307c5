#include "archive/search/misses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "archive/container/totals.hpp"
#include "archive/read/regions.hpp"
#include "text/fasta/characters.hpp"
#include "util/iupac.hpp"
#include "util/name_tally.hpp"

namespace slpack::search {
namespace {

/// Many a peptide is all IUPAC codes, but seldom mostly bases.
bool is_mostly_bases(std::string_view pattern) {
  const auto is_base = [](char code) {
    return std::has_single_bit(iupac::bases_of(code)) || ascii::upper(code) == 'N';
  };
  return 2 * std::ranges::count_if(pattern, is_base) > std::ssize(pattern);
}

/// Whether one of its first lines starts as a FASTA header does.
bool shows_a_header(archive::Cursor& cursor, const archive::PlacedSample& sample) {
  constexpr std::uint64_t kHeadBytes = 256;
  std::string head = "\n";
  archive::LetterReader(cursor).read(archive::region_of(archive::as_record(cursor, sample), {0, kHeadBytes}),
                                     false, [&](std::string_view part) { head += part; });
  return head.find("\n>") != std::string::npos || head.starts_with("\n\xef\xbb\xbf>");
}

}  // namespace

void warn_of_misses(Operation& operation, archive::OpenArchive& archive, Patterns& patterns,
                    const HitRules& rules, const SampleFilter& chosen) {
  const archive::Trailer& trailer = archive.container().trailer();
  const bool has_bases = trailer.total(archive::table::kLayout, archive::LayoutExtent::kResidues) != 0;
  const bool has_proteins = archive::protein_residues(trailer) != 0;
  const bool has_plain = archive::plain_bytes(trailer) != 0;
  if (!has_proteins && !has_plain) return;

  NameTally no_sequence;
  bool seeks_bases = false;
  bool seeks_protein = false;
  for (std::uint64_t i = 0; i < patterns.size(); ++i) {
    const std::string letters = patterns.letters(i);
    const auto odd = std::ranges::find(letters, 0U, iupac::bases_of);
    const bool is_peptide = fasta::is_peptide(letters);
    seeks_protein = seeks_protein || is_peptide;
    if (odd == letters.end() || (rules.literal && is_residues(letters))) {
      seeks_bases = seeks_bases || !has_proteins || is_mostly_bases(letters);
    } else if (!has_proteins) {
      no_sequence.add(fmt::format("'{:.60}' has '{}'", patterns.name(i), *odd));
    } else if (!is_peptide && letters.find_first_not_of(fasta::kPeptideSigns) != std::string::npos) {
      no_sequence.add(fmt::format("'{:.60}'", patterns.name(i)));
    }
  }
  if (no_sequence.count() != 0 && has_proteins) {
    operation.warn(fmt::format(
        "a pattern is neither bases nor a peptide, and the headers of FASTA samples are not searched: {}",
        no_sequence.names()));
  } else if (no_sequence.count() != 0 && has_bases) {
    operation.warn(fmt::format(
        "a pattern with a character that is no IUPAC code is sought only in the samples that are not "
        "FASTA; correct it if it is meant as bases: {}",
        no_sequence.names()));
  }

  if (!has_plain || (!seeks_bases && !seeks_protein)) return;
  NameTally samples;
  const archive::OpenArchive::Lease cursor = archive.borrow();
  cursor->for_each_sample([&](const archive::PlacedSample& sample) {
    if (chosen.has(sample.number) && !archive::has_records(sample) && sample.bytes != 0 &&
        (seeks_bases || shows_a_header(*cursor, sample)))
      samples.add(sample.name);
  });
  if (samples.count() == 0) return;
  operation.warn(fmt::format(
      "{}: {} {} {} stored as bytes, not FASTA, so the search misses a sequence there that {}",
      archive.name(), samples.count() == 1 ? "sample" : "samples", samples.names(),
      samples.count() == 1 ? "is" : "are",
      seeks_bases
          ? "spans lines, lies on the other strand or needs an IUPAC code; convert such files to nucleotide "
            "FASTA, and compress that"
          : "spans lines; restore it, check that it has only sequence between its '>' lines, and compress it "
            "again"));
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
