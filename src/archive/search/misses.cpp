#include "archive/search/misses.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "archive/read/regions.hpp"
#include "util/ascii.hpp"
#include "util/name_tally.hpp"

namespace slpack::search {
namespace {

bool may_be_protein(std::string_view pattern) {
  return std::ranges::all_of(
      pattern, [](char code) { return code == '*' || ascii::lower(code) != ascii::upper(code); });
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

void warn_of_misses(Operation& operation, archive::OpenArchive& archive, Patterns& patterns) {
  const auto total = [&](archive::LayoutExtent extent) {
    return archive.container().total(archive::table::kLayout, extent);
  };
  if (total(archive::LayoutExtent::kByteSymbols) == 0) return;

  NameTally not_iupac;
  bool seeks_protein = false;
  for (std::uint64_t i = 0; i < patterns.size(); ++i) {
    const std::string letters = patterns.letters(i);
    const auto odd = std::ranges::find(letters, 0U, bases_of);
    if (odd == letters.end()) continue;
    not_iupac.add(fmt::format("'{:.60}' has '{}'", patterns.name(i), *odd));
    seeks_protein = seeks_protein || may_be_protein(letters);
  }
  if (not_iupac.count() != 0 && total(archive::LayoutExtent::kResidues) != 0) {
    operation.warn(fmt::format(
        "a pattern with a character that is no IUPAC code is sought only in the samples that are not "
        "FASTA; correct it if it is meant as bases: {}",
        not_iupac.names()));
  }

  const bool seeks_bases = not_iupac.count() != patterns.size();
  if (!seeks_bases && !seeks_protein) return;
  NameTally samples;
  const archive::OpenArchive::Lease cursor = archive.borrow();
  cursor->for_each_sample([&](const archive::PlacedSample& sample) {
    if (!archive::has_records(sample) && sample.bytes != 0 &&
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
          : "spans lines; put each sequence on one line, as seqkit seq -w 0 does, and compress that"));
}

}  // namespace slpack::search
