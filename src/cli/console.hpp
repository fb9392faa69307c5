#pragma once

#include <chrono>
#include <cstddef>
#include <mutex>
#include <string_view>

#include "slpack/options.hpp"

namespace slpack::cli {

/// Standard error: lines of text, and below them a progress bar that is wiped on destruction. A failure to
/// write there is ignored, since there is nowhere left to report it. Safe to share between threads.
class Console {
 public:
  Console() = default;
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { wipe_bar(); }

  /// Writes "slpack: TEXT" as one printable line.
  void line(std::string_view text);

  /// Redraws the bar, a few times a second at most. Only for a terminal.
  void show(const Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  void wipe_bar() noexcept;

  std::mutex mutex_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_ = start_;
  std::size_t bar_width_ = 0;
  std::uint64_t last_done_ = 0;
};

}  // namespace slpack::cli
