#include "archive/write/catalogue_writer.hpp"

namespace slpack::archive {

CatalogueWriter::CatalogueWriter(storage::Workspace& workspace, const Trailer& trailer, bool best,
                                 std::function<void(std::string_view)> on_record)
    : on_record_(std::move(on_record)),
      earlier_residues_(trailer.total(table::kLayout, LayoutExtent::kResidues)),
      layout_memory_(workspace.budget, LayoutWriter::memory(best), "coding headers"),
      layout_(best),
      lower_case_(workspace, trailer, table::kLowerCase, best),
      uracil_(workspace, trailer, table::kUracil, best),
      others_(workspace, trailer, table::kOthers, best) {}

void CatalogueWriter::take_up(PageReader& pages) {
  for (RunWriter* runs : {&lower_case_, &uracil_, &others_}) runs->take_up(pages);
}

void CatalogueWriter::start_record(std::uint64_t residue) {
  for (RunWriter* runs : {&lower_case_, &uracil_, &others_}) runs->start_record(earlier_residues_ + residue);
}

void CatalogueWriter::add_stretch(const fasta::Stretch& stretch) {
  if (stretch.starts_record) ++records_;
  if (stretch.starts_record && on_record_) on_record_(record_name(stretch.text));
  layout_.add(stretch, alphabet_, out_);
}

void CatalogueWriter::add_lower_case(std::uint64_t first_residue, std::uint64_t count) {
  lower_case_.add({earlier_residues_ + first_residue, earlier_residues_ + first_residue + count, 0}, out_);
}

void CatalogueWriter::add_uracil(std::uint64_t first_residue, std::uint64_t count) {
  uracil_.add({earlier_residues_ + first_residue, earlier_residues_ + first_residue + count, 0}, out_);
}

void CatalogueWriter::add_other(std::uint64_t first_residue, std::uint64_t count, std::uint8_t letter) {
  others_.add({earlier_residues_ + first_residue, earlier_residues_ + first_residue + count, letter}, out_);
}

void CatalogueWriter::finish() {
  layout_.finish(out_);
  for (RunWriter* runs : {&lower_case_, &uracil_, &others_}) runs->finish(out_);
  samples_.finish(out_);
}

}  // namespace slpack::archive
