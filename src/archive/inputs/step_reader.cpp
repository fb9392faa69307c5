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
  return true;
}

void StepReader::read(InputStep& step) {
  step.bytes = Bytes(step.buffer).first(input_.read(step.buffer));
  step.label.reset();
  step.checksum.reset();
  if (sample_bytes_ == 0) {
    step.label = input_.label();
    kind_ = fasta::sniff(step.bytes, step.label->names.file_name);
  }
  step.kind = kind_;
  checksum_.add(step.bytes);
  sample_bytes_ += step.bytes.size();
  bytes_left_ -= std::min<std::uint64_t>(bytes_left_, step.bytes.size());

  const bool has_ended = step.bytes.size() < step.buffer.size();
  if (has_ended) input_.end_sample();
  if (has_ended || bytes_left_ == 0) step.checksum = checksum_.finish();
  const std::uint64_t earlier = std::exchange(file_bytes_, input_.progress().done);
  step.file_bytes = file_bytes_ - earlier;
}

std::uint64_t StepReader::decoder_shortfall() {
  const std::uint64_t most =
      input_.stream().most_memory(sample_bytes_ + InputStep::kBytes).value_or(~std::uint64_t{0});
  return most - std::min(most, decoder_memory_.bytes());
}

}  // namespace slpack::archive
