#include "archive/write/file_source.hpp"

#include <algorithm>

#include "archive/write/memory_plan.hpp"

namespace slpack::archive {

/// A batch of proteins ends with the step that brings it to this many residues. Their copies are short, and
/// the parser takes only so many from one block.
constexpr std::uint64_t kResiduesInBatch = parse::kMaxCopiesInBlock;

static_assert(InputStep::kBytes <= Batch::kExcessSymbols);

FileSource::FileSource(Operation& operation, InputList& inputs, const Trailer& trailer, const Mode& mode)
    : operation_(operation),
      hides_bases_(mode.hides_bases),
      batch_symbols_(batch_symbols(operation.budget().total())),
      memory_(operation.budget(), CatalogueWriter::kMemory, "reading the inputs"),
      steps_(operation, inputs, decoder_memory(operation.budget().total()), mode.hides_bases),
      record_names_(operation.workspace()),
      catalogue_(operation.workspace(), trailer,
                 mode.best && affords_best_catalogue(operation.budget().total()),
                 [this](std::string_view name) { record_names_.add(name); }),
      splitter_(catalogue_),
      bases_end_{text_size(trailer, symbols::Alphabet::kBases)},
      bytes_end_{text_size(trailer, symbols::Alphabet::kBytes)},
      progress_{0, inputs.file_bytes()} {}

bool FileSource::fill(Batch& batch) {
  if (finished_) return false;
  if (batch.has_hidden) std::fill_n(batch.hidden.data(), batch.hidden.bytes(), 0);
  const std::uint64_t hidden_before = splitter_.hidden_bases();
  std::uint64_t size = 0;
  bool is_protein = false;
  while (size < (is_protein ? kResiduesInBatch : batch_symbols_) &&
         catalogue_.outbox().bytes() < Batch::kPageBytes) {
    if (step_ == nullptr && !take_step()) {
      catalogue_.finish();
      doubts_.report(operation_);
      finished_ = true;
      break;
    }
    const auto alphabet = alphabet_of(sample_);
    if (size != 0 && (batch.alphabet != alphabet || is_protein != sample_.is_protein)) break;
    batch.alphabet = alphabet;
    is_protein = sample_.is_protein;
    size += use_step(batch, size);
    if (step_->checksum) close_sample(*step_->checksum);
    step_ = nullptr;
  }
  TextPosition& end = batch.alphabet == symbols::Alphabet::kBases ? bases_end_ : bytes_end_;
  batch.text.passages = {{end, end + size, false, {batch.text.packed.data(), end, size}, is_protein}};
  end += size;
  batch.has_hidden = splitter_.hidden_bases() != hidden_before;
  batch.pages = std::exchange(catalogue_.outbox(), {});
  operation_.report(progress_);
  return true;
}

bool FileSource::take_step() {
  step_ = steps_.next();
  if (step_ == nullptr) return false;
  progress_.done += step_->file_bytes;
  if (step_->label) open_sample(*step_->label);
  doubts_.inspect(label_, sample_, *step_);
  return true;
}

void FileSource::open_sample(const InputLabel& label) {
  label_ = label;
  sample_ = {.name = label.names.name,
             .file_name = label.names.file_name,
             .is_fasta = step_->kind != fasta::InputKind::kBytes,
             .is_protein = step_->kind == fasta::InputKind::kProteins};
  catalogue_.start_sample(alphabet_of(sample_));
  earlier_records_ = catalogue_.records();
  earlier_residues_ = splitter_.residues();
}

std::uint64_t FileSource::use_step(Batch& batch, std::uint64_t size) {
  sample_.bytes += step_->bytes.size();
  symbols::PackedBuffer& packed = batch.text.packed;
  packed.grow_to(symbols::packed_size(batch.alphabet, batch_symbols_ + Batch::kExcessSymbols));
  if (sample_.is_protein) {
    const std::uint64_t residues = splitter_.feed_proteins(step_->bytes, packed.data() + size);
    sample_.bases += residues;
    return residues;
  }
  if (has_records(sample_)) {
    if (hides_bases_)
      batch.hidden.grow_to(symbols::packed_size(batch.alphabet, batch_symbols_ + Batch::kExcessSymbols));
    return splitter_.feed(step_->lines, packed.data(), size, hides_bases_ ? batch.hidden.data() : nullptr);
  }
  std::ranges::copy(step_->bytes, packed.data() + size);
  return step_->bytes.size();
}

void FileSource::close_sample(std::uint64_t checksum) {
  if (has_records(sample_)) {
    splitter_.finish_sample();
  } else {
    catalogue_.add_plain(sample_.bytes);
  }
  sample_.records = catalogue_.records() - earlier_records_;
  if (!sample_.is_protein) sample_.bases = splitter_.residues() - earlier_residues_;
  sample_.checksum = checksum;
  catalogue_.add_sample(sample_);
  stats_.input_bytes += sample_.bytes;
  ++stats_.samples;
  if (const auto name = record_names_.finish()) doubts_.add_repeated_name(label_, *name);
}

}  // namespace slpack::archive
