#include "archive/read/file_reader.hpp"

#include <algorithm>

#include "text/fasta/lines.hpp"

namespace slpack::archive {
namespace {

/// Letters are spelled and laid out in steps that stay in the first-level cache.
constexpr std::uint64_t kStep = 16 * kKiB;

/// For a row that is not plain: whether it is of a protein, and has residues.
bool draws_on_bytes(const LayoutPage& page, std::size_t row) {
  return page.extent(row, LayoutExtent::kByteSymbols) != 0;
}

}  // namespace

FileReader::FileReader(Cursor& cursor) : cursor_(cursor), letters_(kStep + symbols::kSlack) {}

void FileReader::read(FileOffset from, MutableBytes out) {
  const Extents<LayoutExtent> begin = totals_at(from);
  const Extents<LayoutExtent> end = totals_at(from + out.size());
  decode(symbols::Alphabet::kBases, cursor_.bases_before(begin[LayoutExtent::kResidues]),
         cursor_.bases_before(end[LayoutExtent::kResidues]), bases_);
  decode(symbols::Alphabet::kBytes, {begin[LayoutExtent::kByteSymbols]}, {end[LayoutExtent::kByteSymbols]},
         plain_);

  std::uint64_t residue = begin[LayoutExtent::kResidues];
  for (std::uint64_t done = 0; done < out.size(); done += kStep) {
    const MutableBytes part = out.subspan(done, std::min(kStep, out.size() - done));
    const std::uint64_t next = totals_at(from + done + part.size())[LayoutExtent::kResidues];
    cursor_.spell(residue, bases_.block, MutableBytes(letters_).first(next - residue));
    render(from + done, residue, part);
    residue = next;
  }
}

Extents<LayoutExtent> FileReader::totals_at(FileOffset offset) {
  if (offset.value == cursor_.layout.total(LayoutExtent::kBytes)) {
    return cursor_.pages.container().trailer().totals(table::kLayout);
  }
  const LayoutPage& page = *cursor_.layout.page(LayoutExtent::kBytes, offset.value);
  const std::size_t row = page.row_at(LayoutExtent::kBytes, offset.value);
  Extents<LayoutExtent> totals = page.before(row);
  const std::uint64_t into = offset.value - totals[LayoutExtent::kBytes];
  if (page.is_plain(row)) {
    totals[LayoutExtent::kByteSymbols] += into;
  } else {
    totals[draws_on_bytes(page, row) ? LayoutExtent::kByteSymbols : LayoutExtent::kResidues] +=
        fasta::residues_in(page.stretch(row), 0, into).count;
  }
  return totals;
}

void FileReader::decode(symbols::Alphabet alphabet, TextPosition begin, TextPosition end, Decoded& decoded) {
  require(begin <= end && end - begin <= kMaxRead, "the runs disagree with the layout");
  decoded.buffer.grow_to(symbols::packed_size(alphabet, end - begin));
  decoded.block = {decoded.buffer.data(), begin, end - begin};
  decoded.worth_keeping =
      begin != end && cursor_.text(alphabet).read(begin, end - begin, decoded.buffer.data());
}

void FileReader::render(FileOffset from, std::uint64_t first_residue, MutableBytes out) {
  while (!out.empty()) {
    const LayoutPage& page = *cursor_.layout.page(LayoutExtent::kBytes, from.value);
    for (std::size_t row = page.row_at(LayoutExtent::kBytes, from.value); row < page.size() && !out.empty();
         ++row) {
      const Extents<LayoutExtent>& before = page.before(row);
      const std::uint64_t skip = from.value - before[LayoutExtent::kBytes];
      const MutableBytes part =
          out.first(std::min(out.size(), page.extent(row, LayoutExtent::kBytes) - skip));
      const auto byte_symbols = [&](std::uint64_t skipped) {
        return plain_.block.packed +
               (before[LayoutExtent::kByteSymbols] + skipped - plain_.block.start.value);
      };
      if (page.is_plain(row)) {
        std::copy_n(byte_symbols(skip), part.size(), part.begin());
      } else {
        const fasta::Stretch stretch = page.stretch(row);
        const std::uint64_t earlier = skip == 0 ? 0 : fasta::residues_in(stretch, 0, skip).count;
        fasta::render(stretch, skip,
                      draws_on_bytes(page, row)
                          ? byte_symbols(earlier)
                          : letters_.data() + (before[LayoutExtent::kResidues] + earlier - first_residue),
                      part);
      }
      from += part.size();
      out = out.subspan(part.size());
    }
  }
}

}  // namespace slpack::archive
