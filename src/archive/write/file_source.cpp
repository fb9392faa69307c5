#include "archive/write/file_source.hpp"

#include <algorithm>

#include "archive/write/memory_plan.hpp"
#include "io/sample_names.hpp"
#include "slpack/error.hpp"
#include "text/fasta/sniff.hpp"

namespace slpack::archive {

static_assert(FileSource::kStep == fasta::kSniffBytes);

FileSource::FileSource(Operation& operation, InputList& inputs, const Trailer& trailer)
    : operation_(operation),
      inputs_(inputs),
      memory_(operation.budget(), kMemory, "reading the inputs"),
      decoder_memory_(operation.budget(), decoder_memory(operation.budget().total()), "unpacking inputs"),
      catalogue_(trailer),
      splitter_(catalogue_),
      bases_end_{text_size(trailer, symbols::Alphabet::kBases)},
      bytes_end_{text_size(trailer, symbols::Alphabet::kBytes)},
      buffer_(kStep) {}

bool FileSource::fill(Batch& batch) {
  if (finished_) return false;
  std::uint64_t size = 0;
  while (size < Outline::kSymbols && catalogue_.outbox().bytes() < Batch::kPageBytes) {
    if (!stream_ && !open_next()) {
      catalogue_.finish();
      finished_ = true;
      break;
    }
    const auto alphabet = alphabet_of(sample_);
    if (size != 0 && batch.alphabet != alphabet) break;
    batch.alphabet = alphabet;
    size += use_step(batch, size);
    if (step_.size() == buffer_.size() && input_bytes_ + sample_.bytes < inputs_.byte_limit) {
      read_step();
    } else {
      close_sample();
    }
  }
  TextPosition& end = batch.alphabet == symbols::Alphabet::kBases ? bases_end_ : bytes_end_;
  batch.text.passages = {{end, end + size, false, {batch.text.packed.data(), end, size}}};
  end += size;
  batch.pages = std::exchange(catalogue_.outbox(), {});
  operation_.report({earlier_file_bytes_ + (stream_ ? stream_->file_bytes_read() : 0), inputs_.file_bytes()});
  return true;
}

bool FileSource::open_next() {
  const std::optional<std::string> path = inputs_.next();
  if (!path || input_bytes_ >= inputs_.byte_limit) return false;
  path_ = *path;
  status_ = path_ == "-" ? storage::FileStatus{} : operation_.files().status(path_);
  stream_.emplace(operation_.files().open(path_), decoder_memory_);
  read_step();
  const io::SampleNames names = io::sample_names(path_, stream_->was_compressed());
  sample_ = {.name = names.name,
             .file_name = names.file_name,
             .is_fasta = fasta::looks_like_nucleotide_fasta(step_)};
  if (!has_records(sample_) && fasta::looks_like_utf16_fasta(step_)) {
    operation_.warn(stream_->name() + ": is in UTF-16, so it is stored exactly but not read as FASTA");
  }
  earlier_records_ = catalogue_.records();
  earlier_residues_ = splitter_.residues();
  return true;
}

void FileSource::read_step() { step_ = Bytes(buffer_).first(stream_->read(buffer_)); }

std::uint64_t FileSource::use_step(Batch& batch, std::uint64_t size) {
  checksum_.add(step_);
  sample_.bytes += step_.size();
  symbols::PackedBuffer& packed = batch.text.packed;
  packed.grow_to(symbols::packed_size(batch.alphabet, Outline::kSymbols + kStep));
  if (has_records(sample_)) return splitter_.feed(step_, packed.data(), size);
  std::ranges::copy(step_, packed.data() + size);
  return step_.size();
}

void FileSource::close_sample() {
  if (status_.kind == storage::FileKind::kRegular && operation_.files().status(path_) != status_) {
    throw Error(path_, "changed while it was being read");
  }
  if (has_records(sample_)) {
    splitter_.finish_sample();
  } else {
    catalogue_.add_plain(sample_.bytes);
  }
  sample_.records = catalogue_.records() - earlier_records_;
  sample_.bases = splitter_.residues() - earlier_residues_;
  sample_.checksum = checksum_.finish();
  catalogue_.add_sample(sample_);
  input_bytes_ += sample_.bytes;
  earlier_file_bytes_ += stream_->file_bytes_read();
  stream_.reset();
}

}  // namespace slpack::archive
