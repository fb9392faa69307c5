#pragma once

#include <string>
#include <vector>

#include "archive/read/restore.hpp"

namespace slpack::archive {

/// Which samples of a damaged archive can still be restored.
struct Triage {
  std::vector<SampleRange> sound;
  std::uint64_t sound_bytes = 0;
  /// The first fault that was met. Empty if there was none.
  std::string cause;
};

/// Decodes `ranges` and drops the bytes. `on_hurt` gets the name of each sample that fails, in order. A
/// sample without a checksum is too long to decode, and counts as sound.
Triage triage(OpenArchive& archive, std::span<const SampleRange> ranges,
              const std::function<void(const std::string&)>& on_hurt,
              const std::function<void(const Progress&)>& progress);

}  // namespace slpack::archive
