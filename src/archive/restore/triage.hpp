#pragma once

#include <string>

#include "archive/restore/restore.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// Finds which samples of a damaged archive can still be restored, and gathers the others for one line of
/// error. Those that the line has no room for go out as warnings.
class Triage {
 public:
  /// `on_sound` gets the samples that come out whole, in order, in ranges that may be empty.
  Triage(Operation& operation, OpenArchive& archive, std::function<void(SampleRange)> on_sound)
      : operation_(operation), archive_(archive), on_sound_(std::move(on_sound)) {}

  /// Decodes `range` and drops the bytes. A sample without a checksum is too long to decode, and counts as
  /// sound.
  void check(SampleRange range);

  /// Runs `work`, and notes the damage that it meets. The first is reported as the cause.
  void attempt(const std::function<void()>& work);

  [[nodiscard]] std::uint64_t decoded_bytes() const { return decoded_bytes_; }
  void throw_if_damaged() const;

 private:
  void decode(SampleRange range);
  /// How many samples from the start of the range come out whole.
  std::uint64_t count_sound(SampleRange range);
  void add_hurt(const std::string& name);

  Operation& operation_;
  OpenArchive& archive_;
  std::function<void(SampleRange)> on_sound_;
  std::uint64_t decoded_bytes_ = 0;
  std::string cause_;
  std::uint64_t hurt_ = 0;
  std::string hurt_names_;
};

}  // namespace slpack::archive
