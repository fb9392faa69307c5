#include "archive/inputs/read_ahead.hpp"

#include <algorithm>
#include <utility>

#include "util/pipeline.hpp"
#include "util/process_limits.hpp"
#include "util/stopwatch.hpp"

namespace slpack::archive {
namespace {

/// Working ahead may take one part in this many of the free budget.
constexpr std::uint64_t kPartsPerSpare = 8;
/// Enough for a thread to unpack a bacterial genome, and for the window of its decoder.
constexpr std::uint64_t kMostForThread = 16 * kMiB;
/// About a batch. Plain files are read no further ahead, so that they are still in the processor's cache.
constexpr std::size_t kStepsForThread = 5;

/// How many files may be open at once.
std::size_t most_open_files(const InputList& inputs, unsigned threads) {
  // What follows a pipe may not be written yet, and how many samples or bytes a file has is not known ahead.
  if (inputs.has_pipe() || inputs.inputs().members || inputs.byte_limit != InputList::kNoLimit) return 1;
  constexpr unsigned kLeftForScratch = 64;
  return std::max(spare_descriptors(kLeftForScratch + threads), kLeftForScratch + 1) - kLeftForScratch;
}

/// Runs `job` without the lock, and returns what it throws.
template <typename Job>
std::exception_ptr without(std::unique_lock<std::mutex>& lock, const Job& job) {
  std::exception_ptr error;
  lock.unlock();
  try {
    job();
  } catch (...) {
    error = std::current_exception();
  }
  lock.lock();
  return error;
}

}  // namespace

ReadAhead::ReadAhead(Operation& operation, InputList& inputs, std::uint64_t decoders, bool hides_bases)
    : operation_(operation),
      inputs_(inputs),
      hides_bases_(hides_bases),
      allowance_(operation.budget(), decoders, "unpacking inputs"),
      step_memory_(operation.budget(), InputStep::kMemory, "reading the inputs") {
  allowance_.touch_only(0);
  idle_readers_.push_back(&readers_.emplace_back(operation, inputs));
  free_steps_.push_back(&steps_.emplace_back(hides_bases));
}

void ReadAhead::share_among(unsigned threads) {
  is_shared_ = threads > 1;
  if (!is_shared_) return;
  // Even with little to spare, each thread should have a step to work on while another is being used.
  spare_ = std::clamp(operation_.budget().available() / kPartsPerSpare, 2 * threads * InputStep::kMemory,
                      threads * kMostForThread);
  spare_ = std::min(spare_, operation_.budget().unreserved() / 2);
  // The earliest sample gets up to a half, and the other readers up to a quarter.
  const std::uint64_t half = spare_ / 2;
  while (kept_steps_ < threads * kStepsForThread && step_memory_.bytes() <= half && add_step()) ++kept_steps_;
  const std::size_t readers =
      std::min(most_open_files(inputs_, threads), 1 + half / 2 / io::InputStream::kBufferMemory);
  for (; readers_.size() < readers; spare_ -= io::InputStream::kBufferMemory)
    idle_readers_.push_back(&readers_.emplace_back(operation_, inputs_));
}

void ReadAhead::work() {
  Lock lock(mutex_);
  while (is_shared_ && do_job(lock)) {
  }
}

const InputStep* ReadAhead::next() {
  Lock lock(mutex_);
  if (std::exchange(first_step_is_out_, false)) drop_first_step();
  const Stopwatch stopwatch;
  double waiting = 0;
  while (!first_step_is_out_) {
    if (samples_.empty() && has_opened_all_) return nullptr;
    if (!samples_.empty()) {
      const QueuedSample& sample = samples_.front();
      if (sample.steps.empty() && sample.error) std::rethrow_exception(sample.error);
      first_step_is_out_ = !sample.steps.empty() && sample.steps.front().is_ready;
    }
    if (first_step_is_out_ || do_job(lock)) continue;
    const Stopwatch wait;
    changed_.wait(lock);
    waiting += wait.seconds();
  }
  note_out_of_turn(stopwatch.seconds() - waiting - std::exchange(seconds_in_turn_, 0), waiting);
  const QueuedStep& first = samples_.front().steps.front();
  if (first.error) std::rethrow_exception(first.error);
  InputStep& step = *first.step;
  lock.unlock();
  checksum_.add(step.bytes);
  step.checksum = step.is_last ? std::optional(checksum_.finish()) : std::nullopt;
  return &step;
}

bool ReadAhead::do_job(Lock& lock) {
  bool leads = true;
  for (QueuedSample& sample : samples_) {
    if (sample.error) return false;
    if (sample.reader == nullptr) continue;
    if (!sample.is_busy && find_room(sample, leads)) {
      read_step(lock, sample, leads);
      return true;
    }
    leads = false;
  }
  if (is_opening_ || has_opened_all_ || idle_readers_.empty()) return false;
  open_sample(lock, leads);
  return true;
}

template <typename Job>
std::exception_ptr ReadAhead::run(Lock& lock, StepReader& reader, bool leads, bool is_in_turn,
                                  const Job& job) {
  if (leads) std::swap(allowance_, reader.decoder_memory());
  const Stopwatch stopwatch;
  std::exception_ptr error = without(lock, job);
  if (leads) std::swap(allowance_, reader.decoder_memory());
  if (is_in_turn) seconds_in_turn_ += stopwatch.seconds();
  changed_.notify_all();
  return error;
}

void ReadAhead::open_sample(Lock& lock, bool leads) {
  StepReader& reader = *idle_readers_.back();
  QueuedSample& sample = samples_.emplace_back(QueuedSample{.reader = &reader, .is_busy = true});
  idle_readers_.pop_back();
  is_opening_ = true;
  bool is_open = false;
  sample.error = run(lock, reader, leads, true, [&] { is_open = reader.open(); });
  is_opening_ = sample.is_busy = false;
  has_opened_all_ = !is_open;
  if (!is_open && !sample.error) samples_.pop_back();
}

void ReadAhead::read_step(Lock& lock, QueuedSample& sample, bool leads) {
  InputStep& step = *free_steps_.back();
  QueuedStep& queued = sample.steps.emplace_back(QueuedStep{&step});
  free_steps_.pop_back();
  queued_bytes_ += InputStep::kBytes;
  sample.is_busy = true;
  StepReader& reader = *sample.reader;
  sample.error = run(lock, reader, leads, leads && !reader.is_plain(), [&] { reader.read(step); });
  sample.is_busy = false;
  if (sample.error) {
    sample.steps.pop_back();
    return;
  }
  queued_bytes_ -= InputStep::kBytes - step.bytes.size();
  if (step.is_last) idle_readers_.push_back(std::exchange(sample.reader, nullptr));
  queued.error = without(lock, [&] { reader.finish(step); });
  queued.is_ready = true;
  changed_.notify_all();
}

/// Whether the sample's next step may be read now. There are always as many free steps as the earliest sample
/// is owed.
bool ReadAhead::find_room(const QueuedSample& sample, bool leads) {
  if (sample.reader->needs_steps_finished() && !std::ranges::all_of(sample.steps, &QueuedStep::is_ready))
    return false;
  const std::size_t owed = kept_steps_ - std::min(kept_steps_, samples_.front().steps.size());
  if (&sample == &samples_.front()) return owed != 0;
  StepReader& reader = *sample.reader;
  if (!reader.is_compressed() && queued_bytes_ >= kept_steps_ * InputStep::kBytes) return false;
  if (free_steps_.size() <= owed && !add_step()) return false;
  return leads || draw(reader.decoder_memory(), reader.decoder_shortfall());
}

bool ReadAhead::add_step() {
  if (!draw(step_memory_, InputStep::kMemory)) return false;
  free_steps_.push_back(&steps_.emplace_back(hides_bases_));
  return true;
}

bool ReadAhead::draw(storage::Reservation& memory, std::uint64_t bytes) {
  if (bytes > spare_ || (bytes != 0 && !memory.try_grow(bytes))) return false;
  spare_ -= bytes;
  return true;
}

void ReadAhead::drop_first_step() {
  QueuedSample& sample = samples_.front();
  InputStep& step = *sample.steps.front().step;
  sample.steps.pop_front();
  free_steps_.push_back(&step);
  queued_bytes_ -= step.bytes.size();
  if (step.is_last) samples_.pop_front();
}

}  // namespace slpack::archive
