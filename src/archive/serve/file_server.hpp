#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>

#include "archive/lookup/open_archive.hpp"
#include "archive/read/preload.hpp"

namespace slpack::archive {

/// Reads any bytes of the samples' files, for any number of threads.
///
/// It cannot know how far a reader means to go. So it counts the bases that are read, expects
/// several times as many again, and preloads whatever text would pay for that many.
class FileServer {
 public:
  /// `archive` must outlive it.
  explicit FileServer(OpenArchive& archive);
  ~FileServer();

  /// `from` counts bytes across all the samples.
  void read(Cursor& cursor, FileOffset from, MutableBytes out);
  /// Says that `cursor` is about to read these bases, and lets it draw on the preloaded text from now on.
  void will_read(Cursor& cursor, TextPosition begin, TextPosition end);

 private:
  /// So many readers in sequence are told apart.
  static constexpr std::size_t kStreams = 16;

  /// Bases that have been read in one manner.
  struct Demand {
    std::uint64_t bases = 0;
    std::uint64_t next_survey = 0;
  };
  /// What to do before a read.
  struct Outlook {
    bool is_in_sequence = false;
    std::uint64_t bases = 0;
    bool is_survey_due = false;
    std::array<TextRange, kStreams> latest{};
  };

  Outlook count(TextRange read);
  void preload_for(Cursor& cursor, TextPosition at, const Outlook& outlook);
  void preload_to(Cursor& cursor, TextPosition end, Costly costly);

  OpenArchive& archive_;

  std::mutex streams_mutex_;
  /// The last read of each of the latest streams, the latest first.
  std::array<TextRange, kStreams> latest_{};
  Demand in_sequence_;
  Demand scattered_;

  /// Held by the one thread that plans and preloads. The others read on meanwhile.
  std::mutex preload_mutex_;
  TextPosition preloaded_end_;
  std::unique_ptr<KeptText> preloaded_;
  std::atomic<KeptText*> kept_ = nullptr;
};

}  // namespace slpack::archive
