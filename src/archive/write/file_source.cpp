#include "archive/write/file_source.hpp"

#include <algorithm>

#include "archive/write/memory_plan.hpp"
#include "text/fasta/sniff.hpp"

namespace slpack::archive {

static_assert(FileSource::kStep == fasta::kSniffBytes);

/// A batch of proteins ends with the step that brings it to this many residues. Their copies are short, and
/// the parser takes only so many from one block.
constexpr std::uint64_t kResiduesInBatch = parse::kMaxCopiesInBlock;

FileSource::FileSource(Operation& operation, InputList& inputs, const Trailer& trailer, const Mode& mode)
    : operation_(operation),
      inputs_(inputs),
      hides_bases_(mode.hides_bases),
      memory_(operation.budget(), kMemory, "reading the inputs"),
      input_(operation, inputs, decoder_memory(operation.budget().total())),
      record_names_(operation.workspace()),
      catalogue_(operation.workspace(), trailer,
                 mode.best && affords_best_catalogue(operation.budget().total()),
                 [this](std::string_view name) { record_names_.add(name); }),
      splitter_(catalogue_),
      bases_end_{text_size(trailer, symbols::Alphabet::kBases)},
      bytes_end_{text_size(trailer, symbols::Alphabet::kBytes)},
      buffer_(kStep) {}

bool FileSource::fill(Batch& batch) {
  if (finished_) return false;
  if (batch.has_hidden) std::fill_n(batch.hidden.data(), batch.hidden.bytes(), 0);
  const std::uint64_t hidden_before = splitter_.hidden_bases();
  std::uint64_t size = 0;
  bool is_protein = false;
  while (size < (is_protein ? kResiduesInBatch : Outline::kSymbols) &&
         catalogue_.outbox().bytes() < Batch::kPageBytes) {
    if (!is_open_ && !open_next()) {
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
    if (step_.size() == buffer_.size() && stats_.input_bytes + sample_.bytes < inputs_.byte_limit) {
      read_step();
    } else {
      close_sample();
    }
  }
  TextPosition& end = batch.alphabet == symbols::Alphabet::kBases ? bases_end_ : bytes_end_;
  batch.text.passages = {{end, end + size, false, {batch.text.packed.data(), end, size}, is_protein}};
  end += size;
  batch.has_hidden = splitter_.hidden_bases() != hidden_before;
  batch.pages = std::exchange(catalogue_.outbox(), {});
  operation_.report(input_.progress());
  return true;
}

bool FileSource::open_next() {
  if (stats_.input_bytes >= inputs_.byte_limit || !input_.next()) return false;
  is_open_ = true;
  read_step();
  const fasta::InputKind kind = fasta::sniff(step_, input_.names().file_name);
  sample_ = {.name = input_.names().name,
             .file_name = input_.names().file_name,
             .is_fasta = kind != fasta::InputKind::kBytes,
             .is_protein = kind == fasta::InputKind::kProteins};
  catalogue_.start_sample(alphabet_of(sample_));
  doubts_.inspect(input_, sample_, step_);
  earlier_records_ = catalogue_.records();
  earlier_residues_ = splitter_.residues();
  return true;
}

void FileSource::read_step() { step_ = Bytes(buffer_).first(input_.read(buffer_)); }

std::uint64_t FileSource::use_step(Batch& batch, std::uint64_t size) {
  checksum_.add(step_);
  sample_.bytes += step_.size();
  symbols::PackedBuffer& packed = batch.text.packed;
  packed.grow_to(symbols::packed_size(batch.alphabet, Outline::kSymbols + kStep));
  if (sample_.is_protein) {
    const std::uint64_t residues = splitter_.feed_proteins(step_, packed.data() + size);
    sample_.bases += residues;
    return residues;
  }
  if (has_records(sample_)) {
    if (hides_bases_) batch.hidden.grow_to(symbols::packed_size(batch.alphabet, Outline::kSymbols + kStep));
    return splitter_.feed(step_, packed.data(), size, hides_bases_ ? batch.hidden.data() : nullptr);
  }
  std::ranges::copy(step_, packed.data() + size);
  return step_.size();
}

void FileSource::close_sample() {
  if (has_records(sample_)) {
    splitter_.finish_sample();
  } else {
    catalogue_.add_plain(sample_.bytes);
  }
  sample_.records = catalogue_.records() - earlier_records_;
  if (!sample_.is_protein) sample_.bases = splitter_.residues() - earlier_residues_;
  sample_.checksum = checksum_.finish();
  catalogue_.add_sample(sample_);
  stats_.input_bytes += sample_.bytes;
  ++stats_.samples;
  if (const auto name = record_names_.finish()) doubts_.add_repeated_name(input_, *name);
  is_open_ = false;
}

}  // namespace slpack::archive
