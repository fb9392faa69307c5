#include "archive/write/catalogue_writer.hpp"

#include <algorithm>

namespace slpack::archive {

CatalogueWriter::CatalogueWriter(storage::Workspace& workspace, const Trailer& trailer, bool best,
                                 std::function<void(std::string_view)> on_record)
    : on_record_(std::move(on_record)),
      earlier_residues_(trailer.total(table::kLayout, LayoutExtent::kResidues)),
      layout_memory_(workspace.budget, LayoutWriter::memory(best), "coding headers"),
      layout_(best),
      runs_(make_run_writers(workspace, trailer, best)) {}

void CatalogueWriter::take_up(PageReader& pages) {
  for (RunWriter& runs : runs_) runs.take_up(pages);
}

void CatalogueWriter::start_record(std::uint64_t residue) {
  for (RunWriter& runs : runs_) runs.start_record(earlier_residues_ + residue);
}

void CatalogueWriter::add_stretch(const fasta::Stretch& stretch) {
  if (stretch.starts_record) ++records_;
  if (stretch.starts_record && on_record_) on_record_(record_name(stretch.text));
  layout_.add(stretch, alphabet_, out_);
}

void CatalogueWriter::add_run(TableOf<RunExtent> table, std::uint64_t first_residue, std::uint64_t count,
                              std::uint8_t mark) {
  const std::uint64_t begin = earlier_residues_ + first_residue;
  runs_[std::ranges::find(kRunTables, table) - kRunTables.begin()].add({begin, begin + count, mark}, out_);
}

void CatalogueWriter::finish() {
  layout_.finish(out_);
  for (RunWriter& runs : runs_) runs.finish(out_);
  samples_.finish(out_);
}

}  // namespace slpack::archive
