#include "archive/inputs/step_reader.hpp"

#include <algorithm>
#include <utility>

namespace slpack::archive {

StepReader::StepReader(Operation& operation, InputList& inputs)
    : decoder_memory_(operation.budget()),
      input_(operation, inputs, decoder_memory_),
      bytes_left_(inputs.byte_limit) {}

bool StepReader::open() {
  if (bytes_left_ == 0 || !input_.next()) return false;
  format_ = input_.stream().format();
  sample_bytes_ = 0;
  // The system's own files, as in /proc, are short and give a wrong size.
  plain_size_ = input_.plain_size() > InputStep::kBytes ? input_.plain_size().value_or(0) : 0;
  return true;
}

void StepReader::read(InputStep& step) {
  const MutableBytes buffer = step.buffer;
  step.unread.reset();
  if (plain_size_ == 0) {
    step.bytes = buffer.first(input_.read(buffer));
  } else if (sample_bytes_ == 0 || needs_steps_finished()) {
    step.bytes = buffer.first(std::min(buffer.size(), plain_size_ - sample_bytes_));
    input_.read_at({sample_bytes_}, buffer.first(step.bytes.size()));
  } else {
    step.bytes = buffer;
    step.unread = {sample_bytes_};
  }
  step.label.reset();
  if (sample_bytes_ == 0) {
    step.label = input_.label();
    kind_ = fasta::sniff(step.bytes, step.label->names.file_name);
  }
  step.kind = kind_;
  sample_bytes_ += step.bytes.size();
  bytes_left_ -= std::min<std::uint64_t>(bytes_left_, step.bytes.size());
  const bool has_ended = step.bytes.size() < buffer.size();
  if (has_ended) input_.end_sample();
  step.is_last = has_ended || bytes_left_ == 0;
  const std::uint64_t earlier = std::exchange(file_bytes_, input_.progress().done);
  step.file_bytes = plain_size_ != 0 ? step.bytes.size() : file_bytes_ - earlier;
}

void StepReader::finish(InputStep& step) const {
  if (step.unread) input_.read_at(*step.unread, step.buffer);
  if (step.kind == fasta::InputKind::kNucleotides) step.lines.pack(step.bytes);
}

std::uint64_t StepReader::decoder_shortfall() {
  const std::uint64_t most =
      input_.stream().most_memory(sample_bytes_ + InputStep::kBytes).value_or(~std::uint64_t{0});
  return most - std::min(most, decoder_memory_.bytes());
}

}  // namespace slpack::archive
